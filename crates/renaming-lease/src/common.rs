//! The way in without a lease: runs that are open to all, and behind them a backup.
//!
//! A thread reads a common run, notes which slots are free, and wins them one by one with a test-and-set.
//! If it loses one, another thread is at work in that run, so it moves to a random one. The notes are
//! hints, and only speed depends on them.
//!
//! The backup is the LevelArray's: n slots, tried from left to right. To pass slot i, a thread must see
//! it held by another, so the last slot is free for whoever reaches it within the capacity.

use renaming_core::memory::Memory;
use renaming_core::memory::Ordering::SeqCst;
use renaming_core::{Caller, Full, Hint, hints};

use crate::runs::{FREE, HELD, Runs};

/// How many runs in a row, and then how many random ones, a thread looks at before the backup.
const LOOKS: usize = 8;

impl<M: Memory> Runs<M> {
    /// The thread's notes: an index, and which slots from there on were free.
    #[inline(always)]
    fn notes<'c>(&self, caller: &'c Caller) -> (&'c Hint, &'c Hint) {
        let [first, free] = hints::LEASE_NOTES;
        (caller.hint(self.lane, first), caller.hint(self.lane, free))
    }

    #[inline(always)]
    pub(crate) fn acquire_common(&self, caller: &Caller) -> Result<usize, Full> {
        let (first, free) = self.notes(caller);
        let noted = free.word();
        let index = first.word().wrapping_add(noted.trailing_zeros() as usize);
        // Another object may have left the hints.
        if noted != 0 && self.common_number(index) < self.shape.common {
            free.set_word(noted & (noted - 1));
            // SAFETY: the index is in a common run.
            if unsafe { self.win(index) } {
                return Ok(index);
            }
        }
        self.acquire_elsewhere(noted == 0, caller)
    }

    /// Which of the common runs has the slot `index`, or a number past them all.
    #[inline(always)]
    fn common_number(&self, index: usize) -> usize {
        (index >> self.shape.shift).wrapping_sub(self.shape.leasable)
    }

    #[cold]
    #[inline(never)]
    fn acquire_elsewhere(&self, undisturbed: bool, caller: &Caller) -> Result<usize, Full> {
        let runs = self.shape.common;
        let last = self.common_number(self.notes(caller).0.word());
        let mut number = if undisturbed && last < runs { last } else { caller.below(runs) };
        for _ in 0..LOOKS.min(runs) {
            if let Some(index) = self.enter(number, self.shape.worth_entering(), caller) {
                return Ok(index);
            }
            number = if number + 1 < runs { number + 1 } else { 0 };
        }
        let mut random = (0..LOOKS.min(runs)).map(|_| caller.below(runs));
        random.find_map(|number| self.enter(number, 1, caller)).map_or_else(|| self.backup(), Ok)
    }

    /// Wins the first free slot of a common run that has `wanted` of them, and notes the rest.
    #[inline(always)]
    fn enter(&self, number: usize, wanted: u32, caller: &Caller) -> Option<usize> {
        let run = self.shape.leasable + number;
        let free = self.free_slots(run);
        if free.count_ones() < wanted {
            return None;
        }
        let offset = free.trailing_zeros() as usize;
        let index = (run << self.shape.shift) + offset;
        let (first, rest) = self.notes(caller);
        first.set_word(index);
        // A narrow word keeps the nearest slots, and the next look finds the others.
        rest.set_word((free >> offset) as usize & !1);
        // SAFETY: the index is in a common run.
        unsafe { self.win(index) }.then_some(index)
    }

    #[cold]
    fn backup(&self) -> Result<usize, Full> {
        // The counting argument needs all threads to agree on one order of events. The fence puts this
        // thread's earlier releases in that order, and SeqCst the rest.
        M::fence(SeqCst);
        let won = (self.shape.backup_start()..self.shape.namespace()).find(|&index| {
            // SAFETY: the backup ends with the namespace.
            let slot = unsafe { self.slot(index) };
            slot.load(SeqCst) == FREE && slot.compare_exchange(FREE, HELD, SeqCst, SeqCst).is_ok()
        });
        won.inspect(|index| self.marks.mark(index >> self.shape.shift)).ok_or(Full)
    }
}
