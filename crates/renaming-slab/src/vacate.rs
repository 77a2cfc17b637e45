//! Emptying a slot, and giving it back. `ALONE` says that the caller has the slab to itself.

use renaming_core::Renaming;
use renaming_core::memory::Memory;
use renaming_core::memory::Ordering::Relaxed;

use crate::readers::inherited;
use crate::room::Batch;
use crate::slot::{self, FREE, Slot};
use crate::stash::Spare;
use crate::{Slab, SlabKey};

/// A slot that only one thread may touch, on its way to `FREE`.
pub(crate) struct Leaving<'a, T, M: Memory> {
    pub(crate) slot: &'a Slot<T, M>,
    pub(crate) key: SlabKey,
    /// A state that it had in this generation.
    pub(crate) seen: u64,
}

impl<T, R: Renaming, M: Memory> Slab<T, R, M> {
    /// # Safety
    ///
    /// The caller made the slot `LEAVING`, its value is still there, and nobody reads it.
    #[inline(always)]
    pub(crate) unsafe fn move_value<const ALONE: bool>(&self, leaving: Leaving<'_, T, M>) -> T {
        // SAFETY: the value is the caller's, and is read once.
        unsafe {
            let value = leaving.slot.value_mut().read();
            self.vacate::<ALONE>(&leaving);
            value
        }
    }

    /// # Safety
    ///
    /// As [`move_value`](Self::move_value).
    #[inline(always)]
    pub(crate) unsafe fn drop_value<const ALONE: bool>(&self, leaving: Leaving<'_, T, M>) {
        /// Frees the slot even if the value's destructor panics.
        struct Vacate<'a, T, R: Renaming, M: Memory, const ALONE: bool>(
            &'a Slab<T, R, M>,
            Leaving<'a, T, M>,
        );

        impl<T, R: Renaming, M: Memory, const ALONE: bool> Drop for Vacate<'_, T, R, M, ALONE> {
            #[inline(always)]
            fn drop(&mut self) {
                // SAFETY: the value is gone by now.
                unsafe { self.0.vacate::<ALONE>(&self.1) };
            }
        }

        let vacate = Vacate::<T, R, M, ALONE>(self, leaving);
        // SAFETY: the value is the caller's, and is dropped once.
        unsafe { vacate.1.slot.value_mut().drop_in_place() };
    }

    /// # Safety
    ///
    /// The caller made the slot `LEAVING` or `RESERVED`, and it has no value.
    #[inline(always)]
    pub(crate) unsafe fn vacate<const ALONE: bool>(&self, leaving: &Leaving<'_, T, M>) {
        let (slot, index) = (leaving.slot, leaving.key.index());
        let next = leaving.key.generation().wrapping_add(1);
        // Another thread can get the slot only through its name, the room or this thread's number, which
        // publish this.
        slot.state.store(slot::state(next, FREE) | inherited(leaving.seen, next), Relaxed);
        // SAFETY: the slot and any name of it have been the caller's, and a push runs no other code.
        unsafe {
            if let Some(names) = &self.names {
                names.release_index(index);
            } else if self.stashes.with_near(|stash| stash.push(Spare { index, slot }))
                != Some(true)
            {
                self.spill::<ALONE>(index, slot);
            }
        }
    }

    /// Gives a free slot back, for a thread whose stash is full, far or missing.
    ///
    /// # Safety
    ///
    /// `slot` is the slot `index`, in phase `FREE`, and the caller's.
    #[cold]
    #[inline(never)]
    unsafe fn spill<const ALONE: bool>(&self, index: usize, slot: &Slot<T, M>) {
        self.stashes.open();
        // SAFETY: the slots in the stash are the caller's too, and the room runs no other code.
        unsafe {
            let kept = self.stashes.with_mine(|stash| {
                if stash.is_full() {
                    stash.spill(|batch| self.room.give::<ALONE>(batch));
                }
                stash.push(Spare { index, slot })
            });
            if kept != Some(true) {
                self.room.give::<ALONE>(Batch::of(index));
            }
        }
    }
}
