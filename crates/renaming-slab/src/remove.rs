//! Taking a value out, beside its readers.

use core::mem;

use renaming_core::Renaming;
use renaming_core::memory::Memory;
use renaming_core::memory::Ordering::{AcqRel, Acquire, Relaxed, Release};

use crate::readers::Post;
use crate::slot::{
    self, CLOSED, GENERATION, LEAVING, LIVE, PHASE, READER, READERS, REMOVED, STRIPES, Slot,
};
use crate::vacate::Leaving;
use crate::{Slab, SlabInUse, SlabKey};

impl<T, R: Renaming, M: Memory> Slab<T, R, M> {
    /// Removes the value, and says whether this call did. It never waits: the key finds nothing from here
    /// on, and the value is dropped now, or else by the last of its readers to leave.
    #[inline(always)]
    pub fn remove(&self, key: SlabKey) -> bool {
        let Some(slot) = self.segments.slot(key.index()) else { return false };
        let Some(leaving) = evict_unread(slot, key) else {
            return self.remove_in_general(slot, key);
        };
        // SAFETY: this call made it `LEAVING`, and nobody reads it.
        unsafe { self.drop_value::<false>(leaving) };
        true
    }

    #[inline(never)]
    fn remove_in_general(&self, slot: &Slot<T, M>, key: SlabKey) -> bool {
        let Some(leaving) = evict(slot, key) else { return false };
        // SAFETY: `evict` made it `LEAVING`.
        unsafe {
            if self.is_read(key, leaving.seen) {
                self.leave_to_readers(leaving.slot, key);
            } else {
                self.drop_value::<false>(leaving);
            }
        }
        true
    }

    /// Removes the value and returns it. Of the calls that race to remove or take it, one succeeds.
    ///
    /// If the value is being read, its key finds nothing from here on, and this **waits** for the guards to
    /// be dropped, spinning and then yielding. So a thread that takes a value of which it holds a guard
    /// itself waits for ever. [`try_take`](Self::try_take) and [`remove`](Self::remove) never wait.
    #[inline(always)]
    pub fn take(&self, key: SlabKey) -> Option<T> {
        let slot = self.segments.slot(key.index())?;
        let Some(leaving) = evict_unread(slot, key) else { return self.take_in_general(slot, key) };
        // SAFETY: this call made it `LEAVING`, and nobody reads it.
        Some(unsafe { self.move_value::<false>(leaving) })
    }

    #[inline(never)]
    fn take_in_general(&self, slot: &Slot<T, M>, key: SlabKey) -> Option<T> {
        let leaving = evict(slot, key)?;
        if self.is_read(key, leaving.seen) {
            self.outwait_readers(leaving.slot, key);
        }
        // SAFETY: `evict` made it `LEAVING`, and nobody reads it.
        Some(unsafe { self.move_value::<false>(leaving) })
    }

    /// As [`take`](Self::take), but it leaves the value where it is rather than wait.
    ///
    /// # Errors
    ///
    /// If another guard, `get` or `try_take` is at the value.
    #[inline]
    pub fn try_take(&self, key: SlabKey) -> Result<Option<T>, SlabInUse> {
        let Some(slot) = self.segments.slot(key.index()) else { return Ok(None) };
        let seen = slot.state.load(Relaxed);
        if !slot::is_live(seen, key) {
            return Ok(None);
        }
        let won = match seen & (READERS | STRIPES) {
            0 => exchange(slot, seen, slot::moved(seen, LIVE, LEAVING)),
            _ => seen & READERS == 0 && self.evict_unless_posted(slot, key, seen),
        };
        if !won {
            return if self.contains(key) { Err(SlabInUse) } else { Ok(None) };
        }
        // SAFETY: this call made it `LEAVING`, and nobody reads it.
        Ok(Some(unsafe { self.move_value::<false>(Leaving { slot, key, seen }) }))
    }

    /// As `evict`, from the state `seen` with no readers counted, and only if nobody has posted either.
    ///
    /// The key has to work while the posts are read. So the value is first `CLOSED`, which makes new readers
    /// count themselves, and the caller counts itself too, which keeps the value there.
    #[inline(never)]
    fn evict_unless_posted(&self, slot: &Slot<T, M>, key: SlabKey, seen: u64) -> bool {
        let closed = (seen | CLOSED) + READER;
        if !exchange(slot, seen, closed) {
            return false;
        }
        let won = !self.readers.has_posted(key, seen)
            && exchange(slot, closed, slot::moved(seen, LIVE, LEAVING));
        if !won {
            // SAFETY: this call counted itself in.
            unsafe { self.count_out(slot, key) };
        }
        won
    }

    /// Whether a value that is no longer live may have readers. `seen` is from the read-modify-write of its
    /// state that came just before, or from a later Acquire load.
    #[inline(always)]
    fn is_read(&self, key: SlabKey, seen: u64) -> bool {
        seen & (READERS | STRIPES) != 0
            && (seen & READERS != 0 || self.readers.has_posted(key, seen))
    }

    #[cold]
    fn outwait_readers(&self, slot: &Slot<T, M>, key: SlabKey) {
        let mut attempt = 0_u32;
        // Acquire pairs with `count_out`.
        while self.is_read(key, slot.state.load(Acquire)) {
            M::pause(attempt);
            attempt = attempt.saturating_add(1);
        }
    }

    /// Makes the slot `REMOVED`, for its last reader to finish with.
    ///
    /// # Safety
    ///
    /// The caller made the slot of `key` `LEAVING`, and its value is still there.
    #[cold]
    unsafe fn leave_to_readers(&self, slot: &Slot<T, M>, key: SlabKey) {
        loop {
            // Release passes on the value, and Acquire pairs with `count_out`.
            let seen = slot.state.fetch_sub(LEAVING - REMOVED, AcqRel);
            // They may have left while it was still `LEAVING`.
            if self.is_read(key, seen) || !claim(slot, key, seen) {
                return;
            }
            if !self.is_read(key, seen) {
                // SAFETY: `claim` made it `LEAVING`, and nobody reads it.
                return unsafe { self.drop_value::<false>(Leaving { slot, key, seen }) };
            }
        }
    }

    /// Drops the value if it is `REMOVED` and nobody reads it. `seen` has the slot's stripes.
    #[cold]
    fn finish_removal(&self, slot: &Slot<T, M>, key: SlabKey, seen: u64) {
        if claim(slot, key, seen) {
            // SAFETY: `claim` made it `LEAVING`.
            unsafe {
                if self.is_read(key, seen & !READERS) {
                    self.leave_to_readers(slot, key);
                } else {
                    self.drop_value::<false>(Leaving { slot, key, seen });
                }
            }
        }
    }

    /// Whether a value's last reader is sure to notice its removal. If not, `sweep` makes up for it.
    #[inline(always)]
    fn is_prompt(&self) -> bool {
        mem::needs_drop::<T>() || self.names.is_some()
    }

    /// Ends a read that was posted, and drops the value if it is removed and this was the last.
    #[inline(always)]
    pub(crate) fn leave_post(&self, post: &Post<M>, slot: &Slot<T, M>, key: SlabKey) {
        post.clear(self.is_prompt());
        let seen = slot.state.load(Relaxed);
        if seen & PHASE == REMOVED {
            self.finish_removal(slot, key, seen);
        }
    }

    /// As `leave_post`, for a read that was counted.
    ///
    /// # Safety
    ///
    /// The caller is counted in at `slot`, which is that of `key`, and is done with the value.
    #[inline(always)]
    pub(crate) unsafe fn count_out(&self, slot: &Slot<T, M>, key: SlabKey) {
        // Release publishes this read.
        let before = slot.state.fetch_sub(READER, Release);
        if before & (READERS | PHASE) == READER | REMOVED {
            self.finish_removal(slot, key, before);
        }
    }

    /// Frees the slots whose last readers missed their removal, and says whether there were any.
    pub(crate) fn sweep(&self) -> bool {
        let mut freed = false;
        for (index, slot) in self.segments.iter().take_while(|_| !self.is_prompt()) {
            let seen = slot.state.load(Relaxed);
            if seen & PHASE == REMOVED {
                let key = SlabKey::new(index, slot::generation(seen));
                self.finish_removal(slot, key, seen);
                freed |= (slot.state.load(Relaxed) ^ seen) & GENERATION != 0;
            }
        }
        freed
    }
}

/// Makes the slot `LEAVING`, if `key` finds its value.
#[inline(always)]
fn evict<T, M: Memory>(slot: &Slot<T, M>, key: SlabKey) -> Option<Leaving<'_, T, M>> {
    let mut seen = slot.state.load(Relaxed);
    while slot::is_live(seen, key) {
        let leaving = slot::moved(seen, LIVE, LEAVING);
        // Acquire pairs with the insert's store, and with `count_out`.
        match slot.state.compare_exchange(seen, leaving, Acquire, Relaxed) {
            Ok(_) => return Some(Leaving { slot, key, seen }),
            Err(now) => seen = now,
        }
    }
    None
}

/// As `evict`, if no reader has left a mark on the slot. The key then gives the whole state.
#[inline(always)]
fn evict_unread<T, M: Memory>(slot: &Slot<T, M>, key: SlabKey) -> Option<Leaving<'_, T, M>> {
    let seen = slot::state(key.generation(), LIVE);
    let won =
        slot.state.load(Relaxed) == seen && exchange(slot, seen, slot::moved(seen, LIVE, LEAVING));
    won.then_some(Leaving { slot, key, seen })
}

/// Acquire pairs with the insert's store, with `count_out` and with `leave_to_readers`.
#[inline(always)]
fn exchange<T, M: Memory>(slot: &Slot<T, M>, seen: u64, new: u64) -> bool {
    slot.state.compare_exchange(seen, new, Acquire, Relaxed).is_ok()
}

/// Makes the slot `LEAVING` again, if the value of `key` is `REMOVED` there and no reader is counted. `seen`
/// has the rest of the state, which no longer changes.
fn claim<T, M: Memory>(slot: &Slot<T, M>, key: SlabKey, seen: u64) -> bool {
    let removed = slot::state(key.generation(), REMOVED) | seen & (CLOSED | STRIPES);
    exchange(slot, removed, slot::moved(removed, REMOVED, LEAVING))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slots_that_their_last_readers_missed_are_used_before_the_slab_grows() {
        for missed in [1, 32, 65, 224] {
            let slab: Slab<usize> = (0..224).collect();
            for (_, slot) in slab.segments.iter().take(missed) {
                slot.state.store(slot::moved(slot.state.load(Relaxed), LIVE, REMOVED), Relaxed);
            }
            (0..missed).for_each(|value| _ = slab.insert(value));
            assert_eq!((slab.len(), slab.capacity()), (224, 224), "{missed} missed");
        }
    }
}
