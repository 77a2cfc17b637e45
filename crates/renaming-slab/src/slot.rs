//! One value, and the word that says who may touch it.
//!
//! ```text
//! | generation: 32 | readers: 20 | closed: 1 | stripes: 8 | phase: 3 |
//! ```
//!
//! | Phase | Has a value | Who moves it on |
//! |---|---|---|
//! | `FREE` | no | the insert that has the slot from its stash, or has its name |
//! | `RESERVED` | no | that insert |
//! | `LIVE` | yes | the removal that wins it, to `LEAVING` |
//! | `LEAVING` | until nobody reads it | the same thread: to `FREE` with the next generation, or else to `REMOVED` |
//! | `REMOVED` | yes | the last reader to leave, back to `LEAVING` |
//!
//! Readers, `closed` and the stripes belong to the `readers` module. A key finds a value only in phase
//! `LIVE` of its own generation.

use core::mem::{self, MaybeUninit};

use renaming_core::memory::Ordering::Relaxed;
use renaming_core::memory::{Atomic, Memory, Plain};

use crate::SlabKey;

pub(crate) const FREE: u64 = 0;
pub(crate) const RESERVED: u64 = 1;
pub(crate) const LIVE: u64 = 2;
pub(crate) const REMOVED: u64 = 3;
pub(crate) const LEAVING: u64 = 4;

pub(crate) const PHASE: u64 = 0b111;
pub(crate) const FIRST_STRIPE: u64 = 1 << 3;
pub(crate) const STRIPES: u64 = 0xff * FIRST_STRIPE;
pub(crate) const CLOSED: u64 = 1 << 11;
pub(crate) const READER: u64 = 1 << 12;
pub(crate) const READERS: u64 = (1 << 32) - READER;
pub(crate) const GENERATION: u64 = u64::MAX << 32;

/// The state with no readers and no stripes.
#[inline(always)]
pub(crate) fn state(generation: u32, phase: u64) -> u64 {
    u64::from(generation) << 32 | phase
}

#[inline(always)]
pub(crate) fn generation(state: u64) -> u32 {
    (state >> 32) as u32
}

/// `seen`, with the phase `from` changed to `to`.
#[inline(always)]
pub(crate) fn moved(seen: u64, from: u64, to: u64) -> u64 {
    seen ^ (from ^ to)
}

/// Whether `key` finds the value of a slot that is in the state `seen`.
#[inline(always)]
pub(crate) fn is_live(seen: u64, key: SlabKey) -> bool {
    seen & (GENERATION | PHASE) == state(key.generation(), LIVE)
}

pub(crate) struct Slot<T, M: Memory> {
    pub(crate) state: Atomic<u64, M>,
    value: Plain<MaybeUninit<T>, M>,
}

// SAFETY: the state lets many threads read the value, or one move it in or out.
unsafe impl<T: Send + Sync, M: Memory> Sync for Slot<T, M> {}

impl<T, M: Memory> Slot<T, M> {
    pub(crate) fn free(generation: u32) -> Self {
        Self {
            state: Atomic::new(state(generation, FREE)),
            value: Plain::new(MaybeUninit::uninit()),
        }
    }

    /// The key of the value that is here, if one is.
    #[inline]
    pub(crate) fn key(&self, index: usize) -> Option<SlabKey> {
        let seen = self.state.load(Relaxed);
        (seen & PHASE == LIVE).then(|| SlabKey::new(index, generation(seen)))
    }

    /// # Safety
    ///
    /// The caller has reserved the slot.
    #[inline(always)]
    pub(crate) unsafe fn write(&self, value: T) {
        // SAFETY: nobody else touches a reserved slot.
        self.value.with_mut(|place| unsafe { place.write(MaybeUninit::new(value)) });
    }

    /// # Safety
    ///
    /// There is a value, and it stays for as long as the result is used.
    #[inline(always)]
    pub(crate) unsafe fn value(&self) -> &T {
        // SAFETY: the caller's promise.
        self.value.with(|place| unsafe { &*place.cast::<T>() })
    }

    /// A pointer for the one thread that may change, move or drop the value.
    #[inline(always)]
    pub(crate) fn value_mut(&self) -> *mut T {
        self.value.with_mut(|place| place.cast())
    }
}

impl<T, M: Memory> Drop for Slot<T, M> {
    fn drop(&mut self) {
        // A value is still `REMOVED` here if a reader's guard was forgotten.
        if mem::needs_drop::<T>() && matches!(self.state.load(Relaxed) & PHASE, LIVE | REMOVED) {
            // SAFETY: there is a value in those phases, and no borrow of the slot is left.
            unsafe { self.value_mut().drop_in_place() };
        }
    }
}
