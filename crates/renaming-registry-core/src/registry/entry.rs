//! The guards that hold a slot of a registry.

use alloc::sync::Arc;
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::{fmt, marker::PhantomData, mem::ManuallyDrop, ops::Deref, ptr::NonNull};

use levelarray::LevelArray;
use renaming_core::Renaming;
use renaming_core::memory::{Memory, Native};

use super::Registry;
use crate::slot::Slot;

/// A held slot of a [`Registry`], which derefs to its value. Dropping it, on any thread, gives the
/// slot back. A forgotten entry stays registered, and its value is still dropped with the registry.
///
/// ```
/// use renaming_registry_core::Registry;
/// use std::cell::Cell;
///
/// let registry = Registry::<Cell<u32>>::growing();
/// let entry = registry.register()?;
/// std::thread::scope(|scope| {
///     scope.spawn(move || entry.set(1));
/// });
/// # Ok::<(), renaming_registry_core::Full>(())
/// ```
///
/// It is `Send` if `T` is, and `Sync` only if `T` is that too:
///
/// ```compile_fail,E0277
/// fn share(_: &impl Sync) {}
/// let registry = renaming_registry_core::Registry::<std::cell::Cell<u32>>::growing();
/// share(&registry.register().unwrap());
/// ```
///
/// It can cross a `catch_unwind` if a `&T` can:
///
/// ```compile_fail,E0277
/// let registry = renaming_registry_core::Registry::<std::cell::Cell<u32>>::growing();
/// let entry = registry.register().unwrap();
/// std::panic::catch_unwind(move || entry.set(1));
/// ```
///
/// The holder's reference ends with the entry:
///
/// ```compile_fail,E0505
/// let registry = renaming_registry_core::Registry::<std::cell::Cell<u32>>::growing();
/// let entry = registry.register().unwrap();
/// let value = &*entry;
/// drop(entry);
/// value.set(1);
/// ```
#[must_use = "the slot is given back as soon as its entry is dropped"]
pub struct Entry<'a, T, R: Renaming = LevelArray, M: Memory = Native> {
    registry: &'a Registry<T, R, M>,
    slot: &'a Slot<T, M>,
    index: usize,
    /// Sharing the entry shares the value.
    marker: PhantomData<&'a mut T>,
}

/// An entry gives out only `&T`, so it is as safe across a panic as that is.
impl<T: RefUnwindSafe, R: Renaming, M: Memory> UnwindSafe for Entry<'_, T, R, M> where
    Registry<T, R, M>: RefUnwindSafe
{
}

impl<'a, T, R: Renaming, M: Memory> Entry<'a, T, R, M> {
    /// # Safety
    ///
    /// The caller holds the name `index` of `registry`, nothing else will release it, and `slot` is
    /// its slot and has a value.
    #[inline(always)]
    pub(crate) unsafe fn new(
        registry: &'a Registry<T, R, M>,
        index: usize,
        slot: &'a Slot<T, M>,
    ) -> Self {
        Self { registry, slot, index, marker: PhantomData }
    }

    /// The entry's name: unlike that of every other live entry of its registry.
    #[inline]
    pub fn index(&self) -> usize {
        self.index
    }
}

impl<T, R: Renaming, M: Memory> Deref for Entry<'_, T, R, M> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the value is made, and the slot is held for as long as the entry is borrowed.
        unsafe { self.slot.value() }
    }
}

impl<T, R: Renaming, M: Memory> Drop for Entry<'_, T, R, M> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: this entry is the only holder of the name, and is dropped once.
        unsafe { self.registry.leave(self.index, self.slot, true) }
    }
}

impl<T: fmt::Debug, R: Renaming, M: Memory> fmt::Debug for Entry<'_, T, R, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entry").field("index", &self.index).field("value", &**self).finish()
    }
}

/// An [`Entry`] that keeps its registry alive, for spawned threads, tasks and thread-locals.
///
/// The reference count is a cache line that all holders share, so prefer [`Entry`] on a hot path.
///
/// ```
/// use renaming_registry_core::Registry;
/// use std::sync::{Arc, Mutex};
///
/// let states = Arc::new(Registry::<Mutex<&str>>::growing());
/// let state = states.register_owned()?;
/// std::thread::spawn(move || *state.lock().unwrap() = "working").join().unwrap();
/// assert_eq!(states.iter().count(), 0);
/// # Ok::<(), renaming_registry_core::Full>(())
/// ```
///
/// It is `Send` and `Sync` when an [`Entry`] is, and the algorithm is `Send`:
///
/// ```compile_fail,E0277
/// fn share<T: Sync>() {}
/// share::<renaming_registry_core::OwnedEntry<std::cell::Cell<u32>>>();
/// ```
///
/// ```compile_fail,E0277
/// fn send<T: Send>() {}
/// send::<renaming_registry_core::OwnedEntry<std::rc::Rc<u32>>>();
/// ```
#[must_use = "the slot is given back as soon as its entry is dropped"]
pub struct OwnedEntry<T, R: Renaming = LevelArray, M: Memory = Native> {
    registry: Arc<Registry<T, R, M>>,
    /// On the heap, and owned by `registry`.
    slot: NonNull<Slot<T, M>>,
    index: usize,
}

// SAFETY: it is an `Arc` of the registry, and the holder's access to one value. A `Renaming` is `Sync`.
unsafe impl<T: Send, R: Renaming + Send, M: Memory> Send for OwnedEntry<T, R, M> {}

// SAFETY: likewise, and a shared entry gives out only `&T`.
unsafe impl<T: Send + Sync, R: Renaming + Send, M: Memory> Sync for OwnedEntry<T, R, M> {}

impl<T, R: Renaming, M: Memory> OwnedEntry<T, R, M> {
    /// # Safety
    ///
    /// `entry` is of `registry`.
    #[inline]
    pub(crate) unsafe fn new(registry: Arc<Registry<T, R, M>>, entry: Entry<'_, T, R, M>) -> Self {
        let entry = ManuallyDrop::new(entry);
        Self { registry, slot: NonNull::from(entry.slot), index: entry.index }
    }

    /// The entry's name: unlike that of every other live entry of its registry.
    #[inline]
    pub fn index(&self) -> usize {
        self.index
    }
}

impl<T, R: Renaming, M: Memory> Deref for OwnedEntry<T, R, M> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        // SAFETY: the registry is alive, the value is made, and this entry holds the slot.
        unsafe { self.slot.as_ref().value() }
    }
}

impl<T, R: Renaming, M: Memory> Drop for OwnedEntry<T, R, M> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the registry is alive, and this entry is the only holder of the name.
        unsafe { self.registry.leave(self.index, self.slot.as_ref(), true) }
    }
}

impl<T: fmt::Debug, R: Renaming, M: Memory> fmt::Debug for OwnedEntry<T, R, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OwnedEntry").field("index", &self.index).field("value", &**self).finish()
    }
}
