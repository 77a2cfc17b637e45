//! A value for each name.
//!
//! To register is to acquire a name, prepare the value in that name's slot, and then mark the slot
//! visible. A drop undoes this in reverse. A scan is a collect that keeps the visible slots.

use std::{fmt, mem, sync::Arc};

use levelarray::LevelArray;
use renaming_core::memory::{Inspect, Memory, Native, Visit};
use renaming_core::{Full, Renaming, SizeError};

use crate::fixed::Fixed;
use crate::growing::{Growing, WIDTH};
use crate::slot::{Padded, Place, Slot};
use crate::{Entry, OwnedEntry, RegistryIter};

/// The greatest capacity of [`Registry::new`].
const MAX_CAPACITY: usize = 1 << 24;

/// A value for each holder, on cache lines of its own, which any thread can scan.
///
/// ```
/// use renaming_registry::Registry;
/// use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
///
/// let jobs = Registry::<AtomicU64>::growing();
/// let first = jobs.register_with(|job| job.store(17, Relaxed))?;
/// let second = jobs.register_with(|job| job.store(42, Relaxed))?;
/// drop(first);
/// let running: Vec<_> = jobs.iter().map(|job| job.load(Relaxed)).collect();
/// assert_eq!(running, [42]);
/// # Ok::<(), renaming_registry::Full>(())
/// ```
///
/// | Constructor | Holders | Slots |
/// |---|---|---|
/// | [`growing`](Self::growing) | any number | 64, doubled whenever all are held |
/// | [`new`](Self::new) | at least the capacity n | 3n, named by a [`LevelArray`] |
/// | [`over`](Self::over) | as the algorithm allows | its namespace |
///
/// # Values outlive their holders
///
/// A slot's value is made for its first holder, never moves, and is dropped with the registry. **A new
/// holder finds what the last one left**, and sees all that it wrote. That is why a scanner can keep
/// its `&T` while entries come and go, and why nobody gets a `&mut T`: use atomics, locks or cells.
/// [`register_with`](Self::register_with) resets a value before scans can find it.
///
/// # Threads
///
/// Values pass from thread to thread, so sharing a registry needs `T: Send`:
///
/// ```compile_fail,E0277
/// fn share(_: &impl Sync) {}
/// share(&renaming_registry::Registry::<std::rc::Rc<u8>>::growing());
/// ```
///
/// Only scanning needs `T: Sync`, so a `Registry<RefCell<_>>` can lend out scratch space:
///
/// ```compile_fail,E0277
/// let buffers = renaming_registry::Registry::<std::cell::RefCell<String>>::growing();
/// buffers.iter();
/// ```
///
/// Like a cell, it cannot be passed off as a registry of shorter-lived values:
///
/// ```compile_fail
/// use renaming_registry::Registry;
/// fn shorten<'a>(long: &'a Registry<&'static str>) -> &'a Registry<&'a str> {
///     long
/// }
/// ```
pub struct Registry<T, R = LevelArray, M: Memory = Native> {
    store: Store<T, R, M>,
}

#[repr(u8)] // A tag of its own is quicker to test than a niche.
pub(crate) enum Store<T, R, M: Memory> {
    Fixed(Fixed<T, R, M>),
    Growing(Growing<T, M>),
}

#[track_caller]
fn or_panic<T>(built: Result<T, SizeError>) -> T {
    match built {
        Ok(registry) => registry,
        Err(error) => panic!("cannot make a Registry: {error}"),
    }
}

impl<T> Registry<T> {
    /// A registry with no capacity to guess.
    ///
    /// It starts with 64 slots and, without a lock or moving a value, doubles when it finds all of
    /// them held. It keeps that memory until it is dropped. After a burst new entries take low
    /// indices again, and a scan passes 64 unused slots with one load.
    ///
    /// # Panics
    ///
    /// Where [`try_growing`](Self::try_growing) returns an error.
    #[track_caller]
    pub fn growing() -> Self {
        or_panic(Self::try_growing())
    }

    /// As [`growing`](Self::growing), without the panic.
    ///
    /// # Errors
    ///
    /// If the memory for the first slots is refused.
    pub fn try_growing() -> Result<Self, SizeError> {
        Self::try_growing_in(WIDTH, Native)
    }

    /// A registry that serves `capacity` holders, wait-free and with no further allocation.
    ///
    /// Like its [`LevelArray`], it goes on past the capacity for as long as it finds a free slot.
    ///
    /// # Panics
    ///
    /// Where [`try_new`](Self::try_new) returns an error.
    #[track_caller]
    pub fn new(capacity: usize) -> Self {
        or_panic(Self::try_new(capacity))
    }

    /// As [`new`](Self::new), without the panic.
    ///
    /// # Errors
    ///
    /// If `capacity` is 0 or above 2<sup>24</sup>, or the memory is refused.
    pub fn try_new(capacity: usize) -> Result<Self, SizeError> {
        Self::try_new_in(capacity, Native)
    }
}

impl<T, R: Renaming> Registry<T, R> {
    /// A registry with a slot for each name of `names`.
    ///
    /// ```
    /// use moir_anderson::Bitmap;
    /// use renaming_registry::Registry;
    ///
    /// let registry = Registry::<u8, _>::over(Bitmap::new(1));
    /// let only = registry.register()?;
    /// assert!(only.index() == 0 && registry.register().is_err());
    /// # Ok::<(), renaming_registry::Full>(())
    /// ```
    ///
    /// # Panics
    ///
    /// Where [`try_over`](Self::try_over) returns an error.
    #[track_caller]
    pub fn over(names: R) -> Self {
        or_panic(Self::try_over(names))
    }

    /// As [`over`](Self::over), without the panic.
    ///
    /// # Errors
    ///
    /// If the memory is refused.
    pub fn try_over(names: R) -> Result<Self, SizeError> {
        Self::try_over_in(names, Native)
    }
}

impl<T, M: Memory> Registry<T, LevelArray<M>, M> {
    /// As [`try_new`](Registry::try_new), in another memory, such as loom's or the simulator's.
    ///
    /// # Errors
    ///
    /// As [`try_new`](Registry::try_new).
    pub fn try_new_in(capacity: usize, memory: M) -> Result<Self, SizeError> {
        SizeError::check("capacity", capacity, 1..=MAX_CAPACITY)?;
        Self::try_over_in(LevelArray::try_new_in(capacity, memory)?, memory)
    }

    /// As [`growing`](Registry::growing), in another memory and with `block` slots, rounded up to a
    /// power of two, in the place of 64. A small block lets a small model reach the growth.
    ///
    /// # Errors
    ///
    /// If `block` is 0 or above 64, or the memory is refused.
    #[doc(hidden)] // For model checking only.
    pub fn try_growing_in(block: usize, _memory: M) -> Result<Self, SizeError> {
        Ok(Self { store: Store::Growing(Growing::new(block)?) })
    }
}

impl<T: Default, R: Renaming, M: Memory> Registry<T, R, M> {
    /// Takes a slot until the entry is dropped. It has `T::default()`, or what its last holder left.
    ///
    /// # Errors
    ///
    /// [`Full`], if the capacity is exceeded or a growing registry is refused memory.
    #[inline]
    pub fn register(&self) -> Result<Entry<'_, T, R, M>, Full> {
        self.register_with(|_| ())
    }

    /// As [`register`](Self::register), and runs `prepare` on the value before scans can find it.
    ///
    /// A scan that finds the entry sees all that `prepare` wrote. One that found the slot's last
    /// holder may still have a reference to the value, and can watch it change.
    ///
    /// `prepare` may register and scan. If it panics, the slot is given back unseen.
    ///
    /// # Errors
    ///
    /// As [`register`](Self::register), and then `prepare` is not run.
    #[inline]
    pub fn register_with(&self, prepare: impl FnOnce(&T)) -> Result<Entry<'_, T, R, M>, Full> {
        self.register_or_make(T::default, prepare)
    }

    /// As [`register`](Self::register), with an entry that keeps the registry alive.
    ///
    /// # Errors
    ///
    /// As [`register`](Self::register).
    #[inline]
    pub fn register_owned(self: &Arc<Self>) -> Result<OwnedEntry<T, R, M>, Full> {
        self.register_owned_with(|_| ())
    }

    /// As [`register_with`](Self::register_with), with an entry that keeps the registry alive.
    ///
    /// # Errors
    ///
    /// As [`register`](Self::register).
    #[inline]
    pub fn register_owned_with(
        self: &Arc<Self>,
        prepare: impl FnOnce(&T),
    ) -> Result<OwnedEntry<T, R, M>, Full> {
        self.register_owned_or_make(T::default, prepare)
    }
}

impl<T, R: Renaming, M: Memory> Registry<T, R, M> {
    /// As [`try_over`](Registry::try_over), in another memory.
    ///
    /// # Errors
    ///
    /// If the memory is refused.
    pub fn try_over_in(names: R, _memory: M) -> Result<Self, SizeError> {
        Ok(Self { store: Store::Fixed(Fixed::new(names)?) })
    }

    /// As [`register_with`](Self::register_with), for a `T` with no default: `make` runs first if the
    /// slot has no value yet. It too may register, scan or panic.
    ///
    /// ```
    /// use renaming_registry::Registry;
    /// use std::cell::RefCell;
    ///
    /// let buffers = Registry::growing();
    /// let make = || RefCell::new(String::with_capacity(4096));
    /// let buffer = buffers.register_or_make(make, |used| used.borrow_mut().clear())?;
    /// buffer.borrow_mut().push_str("scratch");
    /// # Ok::<(), renaming_registry::Full>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`register`](Self::register), and then neither closure is run.
    #[inline(always)]
    pub fn register_or_make(
        &self,
        make: impl FnOnce() -> T,
        prepare: impl FnOnce(&T),
    ) -> Result<Entry<'_, T, R, M>, Full> {
        let (index, slot) = match &self.store {
            Store::Fixed(fixed) => self.with_value(fixed.acquire()?, make),
            Store::Growing(growing) => match growing.acquire_again() {
                Some(place) => place,
                None => self.with_value(growing.acquire()?, make),
            },
        };
        // SAFETY: the name was acquired just now, and its slot has a value.
        let entry = unsafe { Entry::new(self, index, slot) };
        prepare(&entry);
        // SAFETY: likewise.
        unsafe { slot.publish() };
        Ok(entry)
    }

    /// As [`register_or_make`](Self::register_or_make), with an entry that keeps the registry alive.
    ///
    /// # Errors
    ///
    /// As [`register`](Self::register).
    #[inline]
    pub fn register_owned_or_make(
        self: &Arc<Self>,
        make: impl FnOnce() -> T,
        prepare: impl FnOnce(&T),
    ) -> Result<OwnedEntry<T, R, M>, Full> {
        let entry = self.register_or_make(make, prepare)?;
        // SAFETY: the entry is of this registry.
        Ok(unsafe { OwnedEntry::new(Arc::clone(self), entry) })
    }

    /// The values of the registered entries, in the order of their indices. It takes no lock, and
    /// holds nobody up.
    ///
    /// It yields every entry that is registered throughout the scan, and only entries that are
    /// registered at some time during it. It is no snapshot. Where it misses an entry because that was
    /// dropped, it sees all that the holder did. Memory reclamation also needs the two fences that
    /// [`Renaming::held`] describes.
    #[inline]
    pub fn iter(&self) -> RegistryIter<'_, T, R, M>
    where
        T: Sync,
    {
        RegistryIter::new(&self.store)
    }

    /// Every value that was ever made, registered or not, for totals that outlast their holders. It
    /// reads every slot, and may show a value that is being prepared.
    ///
    /// ```
    /// use renaming_registry::Registry;
    /// use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
    ///
    /// let hits = Registry::<AtomicU64>::growing();
    /// std::thread::scope(|scope| {
    ///     for _ in 0..4 {
    ///         scope.spawn(|| hits.register().unwrap().fetch_add(1, Relaxed));
    ///     }
    /// });
    /// assert_eq!(hits.iter_all().map(|count| count.load(Relaxed)).sum::<u64>(), 4);
    /// ```
    pub fn iter_all(&self) -> impl Iterator<Item = &T>
    where
        T: Sync,
    {
        self.slots().flatten().filter_map(|slot| slot.if_made())
    }

    /// How many holders are sure to be served, or `None` for a growing registry.
    pub fn capacity(&self) -> Option<usize> {
        match &self.store {
            Store::Fixed(fixed) => Some(fixed.names.capacity()),
            Store::Growing(_) => None,
        }
    }

    /// How many slots are allocated. The index of every entry so far is below this.
    pub fn namespace(&self) -> usize {
        self.slots().map(<[_]>::len).sum()
    }

    fn slots(&self) -> impl Iterator<Item = &[Padded<T, M>]> {
        let (fixed, growing) = match &self.store {
            Store::Fixed(fixed) => (Some(&*fixed.slots), None),
            Store::Growing(growing) => (None, Some(growing.slots())),
        };
        fixed.into_iter().chain(growing.into_iter().flatten())
    }

    /// Passes on a place that was acquired just now, once it has a value.
    #[inline(always)]
    fn with_value<'a>(&self, place: Place<'a, T, M>, make: impl FnOnce() -> T) -> Place<'a, T, M> {
        if !place.1.is_made() {
            self.make_value(place, make);
        }
        place
    }

    #[cold]
    fn make_value(&self, place: Place<'_, T, M>, make: impl FnOnce() -> T) {
        struct Undo<'a, T, R: Renaming, M: Memory>(&'a Registry<T, R, M>, Place<'a, T, M>);

        impl<T, R: Renaming, M: Memory> Drop for Undo<'_, T, R, M> {
            fn drop(&mut self) {
                let Self(registry, (index, slot)) = *self;
                // SAFETY: `make` panicked, so the name is held, with no value and no entry.
                unsafe { registry.leave(index, slot, false) }
            }
        }

        let undo = Undo(self, place);
        let value = make();
        mem::forget(undo);
        if let Store::Fixed(fixed) = &self.store {
            fixed.mark_used(place.0);
        }
        // SAFETY: the slot had no value, and `make` cannot have got at a slot that is held.
        unsafe { place.1.make(value) }
    }

    /// # Safety
    ///
    /// The caller holds the name `index` and is done with its `slot`, whose value is `made` or not.
    #[inline(always)]
    pub(crate) unsafe fn leave(&self, index: usize, slot: &Slot<T, M>, made: bool) {
        // SAFETY: the caller's promise is passed on. The slot is hidden first, since afterwards
        // it may be somebody else's.
        unsafe {
            slot.vacate(made);
            match &self.store {
                Store::Fixed(fixed) => fixed.names.release_index(index),
                Store::Growing(growing) => growing.release(index),
            }
        }
    }
}

/// A [`growing`](Registry::growing) registry.
impl<T> Default for Registry<T> {
    fn default() -> Self {
        Self::growing()
    }
}

impl<'a, T: Sync, R: Renaming, M: Memory> IntoIterator for &'a Registry<T, R, M> {
    type Item = &'a T;
    type IntoIter = RegistryIter<'a, T, R, M>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T, R: Renaming + Inspect, M: Memory> Inspect for Registry<T, R, M> {
    fn inspect(&self, visit: &mut Visit<'_>) {
        match &self.store {
            Store::Fixed(fixed) => {
                fixed.names.inspect(visit);
                fixed.inspect(visit);
            }
            Store::Growing(growing) => growing.inspect(visit),
        }
        self.slots().flatten().enumerate().for_each(|(index, slot)| slot.inspect(index, visit));
    }
}

impl<T, R: Renaming, M: Memory> fmt::Debug for Registry<T, R, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Registry").field("capacity", &self.capacity()).finish_non_exhaustive()
    }
}
