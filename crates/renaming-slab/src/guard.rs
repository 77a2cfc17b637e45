//! Reading a value.

use alloc::sync::Arc;
use core::{fmt, ops::Deref};

use renaming_core::Renaming;
use renaming_core::memory::{Memory, Native};

use crate::readers::{Post, Posted, count_in};
use crate::slot::Slot;
use crate::{Growing, Slab, SlabKey};

impl<T, R: Renaming, M: Memory> Slab<T, R, M> {
    /// The value of `key`, or `None` if the key is stale or was never handed out.
    ///
    /// # Panics
    ///
    /// If the value has about a million guards already.
    #[inline(always)]
    pub fn get(&self, key: SlabKey) -> Option<SlabRef<'_, T, R, M>> {
        let slot = self.segments.slot(key.index())?;
        let guard = |post| SlabRef { slab: self, slot, key, post };
        match self.readers.post(slot, key) {
            Posted::Reading(post) => return Some(guard(Some(post))),
            Posted::TooLate(post) => drop(guard(Some(post))),
            Posted::No => {}
        }
        count_in(slot, key).then(|| guard(None))
    }

    /// As [`get`](Self::get), with a guard that keeps the slab alive, for spawned threads and tasks.
    ///
    /// # Panics
    ///
    /// As [`get`](Self::get).
    #[inline]
    pub fn get_owned(self: &Arc<Self>, key: SlabKey) -> Option<OwnedSlabRef<T, R, M>> {
        let found = count_in(self.segments.slot(key.index())?, key);
        found.then(|| OwnedSlabRef { slab: Arc::clone(self), key })
    }
}

/// A value that is being read, from [`Slab::get`]. It stays where it is, even if it is removed meanwhile.
///
/// ```
/// let slab = renaming_slab::Slab::new();
/// let key = slab.insert(vec![1, 2, 3]);
/// let numbers = slab.get(key).unwrap();
/// assert!(slab.remove(key));
/// assert_eq!(numbers.len(), 3);
/// ```
pub struct SlabRef<'a, T, R: Renaming = Growing, M: Memory = Native> {
    slab: &'a Slab<T, R, M>,
    slot: &'a Slot<T, M>,
    key: SlabKey,
    /// `None` if the reader is counted in.
    post: Option<&'a Post<M>>,
}

impl<T, R: Renaming, M: Memory> Deref for SlabRef<'_, T, R, M> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the value was live when this reader was posted or counted, and stays until it leaves.
        unsafe { self.slot.value() }
    }
}

impl<T, R: Renaming, M: Memory> Drop for SlabRef<'_, T, R, M> {
    #[inline(always)]
    fn drop(&mut self) {
        match self.post {
            Some(post) => self.slab.leave_post(post, self.slot, self.key),
            // SAFETY: the reader counted itself in.
            None => unsafe { self.slab.count_out(self.slot, self.key) },
        }
    }
}

impl<T: fmt::Debug, R: Renaming, M: Memory> fmt::Debug for SlabRef<'_, T, R, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

/// As [`SlabRef`], and it keeps the slab alive, from [`Slab::get_owned`].
///
/// ```
/// let slab = std::sync::Arc::new(renaming_slab::Slab::new());
/// let word = slab.get_owned(slab.insert("hello")).unwrap();
/// drop(slab);
/// assert_eq!(std::thread::spawn(move || word.len()).join().unwrap(), 5);
/// ```
pub struct OwnedSlabRef<T, R: Renaming = Growing, M: Memory = Native> {
    slab: Arc<Slab<T, R, M>>,
    key: SlabKey,
}

impl<T, R: Renaming, M: Memory> OwnedSlabRef<T, R, M> {
    #[inline]
    fn slot(&self) -> &Slot<T, M> {
        self.slab.segments.slot(self.key.index()).expect("a value that is being read has a slot")
    }
}

impl<T, R: Renaming, M: Memory> Deref for OwnedSlabRef<T, R, M> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        // SAFETY: the value was live when this reader was counted, and stays until it leaves.
        unsafe { self.slot().value() }
    }
}

impl<T, R: Renaming, M: Memory> Drop for OwnedSlabRef<T, R, M> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: `get_owned` counted this reader in.
        unsafe { self.slab.count_out(self.slot(), self.key) };
    }
}

impl<T: fmt::Debug, R: Renaming, M: Memory> fmt::Debug for OwnedSlabRef<T, R, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}
