//! A value for each name, and the scans over them. A scan is a collect that keeps the visible slots.

mod build;
mod entry;
mod register;

use core::{fmt, iter};

use levelarray::LevelArray;
use renaming_core::Renaming;
use renaming_core::memory::{Inspect, Memory, Native, Visit};

use crate::growing::WIDTH;
use crate::store::Store;
use crate::{RegistryIntoIter, RegistryIter, RegistryIterMut};
pub use entry::{Entry, OwnedEntry};

/// A value for each holder, on cache lines of its own, which any thread can scan.
///
/// ```
/// use renaming_registry_core::Registry;
/// use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
///
/// let jobs = Registry::<AtomicU64>::growing();
/// let first = jobs.register_with(|job| job.store(17, Relaxed))?;
/// let second = jobs.register_with(|job| job.store(42, Relaxed))?;
/// drop(first);
/// let running: Vec<_> = jobs.iter().map(|job| job.load(Relaxed)).collect();
/// assert_eq!(running, [42]);
/// # Ok::<(), renaming_registry_core::Full>(())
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
/// its `&T` while entries come and go, and why no holder gets a `&mut T`: use atomics, locks or cells.
/// [`register_with`](Self::register_with) resets a value before scans can find it.
///
/// # Threads
///
/// Values pass from thread to thread, so sharing a registry needs `T: Send`:
///
/// ```compile_fail,E0277
/// fn share(_: &impl Sync) {}
/// share(&renaming_registry_core::Registry::<std::rc::Rc<u8>>::growing());
/// ```
///
/// Only scanning needs `T: Sync`, so a `Registry<RefCell<_>>` can lend out scratch space:
///
/// ```compile_fail,E0277
/// let buffers = renaming_registry_core::Registry::<std::cell::RefCell<String>>::growing();
/// buffers.iter();
/// ```
///
/// Like a cell, it cannot be passed off as a registry of shorter-lived values:
///
/// ```compile_fail
/// use renaming_registry_core::Registry;
/// fn shorten<'a>(long: &'a Registry<&'static str>) -> &'a Registry<&'a str> {
///     long
/// }
/// ```
pub struct Registry<T, R = LevelArray, M: Memory = Native> {
    store: Store<T, R, M>,
}

impl<T, R: Renaming, M: Memory> Registry<T, R, M> {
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
    /// use renaming_registry_core::Registry;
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
        self.store.runs().flatten().filter_map(|slot| slot.if_made())
    }

    /// Every value that was ever made, as [`iter_all`](Self::iter_all) gives them, to change at will.
    /// The exclusive borrow shows that no entry is in use.
    pub fn iter_mut(&mut self) -> RegistryIterMut<'_, T, M> {
        RegistryIterMut::new(&mut self.store)
    }

    /// The value of the entry with this [index](crate::Entry::index), if one is registered. An index
    /// is used again, so this may be a later holder than the one that the caller means.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&T>
    where
        T: Sync,
    {
        self.store.slot(index)?.if_visible()
    }

    /// How many entries a scan finds. It costs what [`iter`](Self::iter) does, and is exact while no
    /// entry comes or goes.
    pub fn len(&self) -> usize {
        let mut scan = RegistryIter::new(&self.store);
        iter::from_fn(|| scan.next_place()).count()
    }

    /// Whether a scan finds no entry.
    pub fn is_empty(&self) -> bool {
        RegistryIter::new(&self.store).next_place().is_none()
    }

    /// How many holders are sure to be served, or `None` for a growing registry.
    pub fn capacity(&self) -> Option<usize> {
        match &self.store {
            Store::Fixed(fixed) => Some(fixed.names.capacity()),
            Store::Growing(_) => None,
        }
    }

    /// How many slots there are, counting the first ones of a growing registry before they are
    /// allocated. The index of every entry so far is below this.
    pub fn namespace(&self) -> usize {
        match &self.store {
            Store::Growing(slots) if slots.table().is_none() => WIDTH,
            store => store.runs().map(<[_]>::len).sum(),
        }
    }
}

/// As [`Registry::iter_mut`].
impl<'a, T, R: Renaming, M: Memory> IntoIterator for &'a mut Registry<T, R, M> {
    type Item = &'a mut T;
    type IntoIter = RegistryIterMut<'a, T, M>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}

/// Every value that was ever made, as [`Registry::iter_all`] gives them.
impl<T, R: Renaming, M: Memory> IntoIterator for Registry<T, R, M> {
    type Item = T;
    type IntoIter = RegistryIntoIter<T, R, M>;

    fn into_iter(self) -> Self::IntoIter {
        RegistryIntoIter::new(self.store)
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
            Store::Growing(slots) => slots.inspect(visit),
        }
    }
}

impl<T, R: Renaming, M: Memory> fmt::Debug for Registry<T, R, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Registry").field("capacity", &self.capacity()).finish_non_exhaustive()
    }
}
