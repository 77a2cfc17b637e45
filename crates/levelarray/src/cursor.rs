//! The tuned way in: before it draws at random, a thread tries cache lines that it already has.
//!
//! Level 0 is cut into aligned *runs* of 16 to 64 slots. Each thread keeps, in its `Caller`:
//!
//! - a *cursor*: the slot that it last released, or else the one after the slot that it last won;
//! - a *trail*: the runs that it went through since its last release, to go through them again.
//!
//! A thread enters a run or a line only through its first slot. So two threads that like the same
//! place soon meet at that slot, the loser moves elsewhere, and in the end each has lines of its own.
//!
//! All of this is hints. A name is still won by a test-and-set, the number of extra tries is bounded,
//! and no hint leads beyond level 0, so the guarantees of the `levels` module stand.

use core::hint::{assert_unchecked, black_box, cold_path};

use renaming_core::memory::{Memory, Ordering::Acquire};
use renaming_core::{Caller, Full, Hint};

use crate::levels::{FREE, HELD, Levels};
use crate::stats::Tally;

/// Hint 0 is the cursor, and the rest are the trail.
const TRAIL: usize = Caller::HINTS - 1;

/// How many runs, and then how many lines, a thread looks at when it needs a new place.
const LOOKS: usize = 8;

/// | Bits | Meaning |
/// |---|---|
/// | 0 to 30 | the slot to try next |
/// | 31 | set at the end of a run, which puts the slot out of range |
/// | 32 up | how many runs the thread has entered since its last release |
#[derive(Clone, Copy, PartialEq, Eq)]
struct Cursor(u64);

impl Cursor {
    const END_OF_RUN: u64 = 1 << 31;

    #[inline(always)]
    fn at(slot: usize, runs: usize) -> Self {
        Self((runs as u64) << 32 | slot as u64)
    }

    #[inline(always)]
    fn slot(self) -> usize {
        self.0 as u32 as usize
    }

    fn runs(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline(always)]
    fn next(self, run_mask: usize) -> Self {
        let next = self.0 + 1;
        if next as usize & run_mask == 0 { Self::end_of_run(next) } else { Self(next) }
    }

    /// Opaque, so that `next` keeps its branch: a conditional move would cost every acquire.
    #[cold]
    #[inline(never)]
    fn end_of_run(next: u64) -> Self {
        Self(black_box(next | Self::END_OF_RUN))
    }
}

impl<M: Memory> Levels<'_, M> {
    #[inline(always)]
    pub(crate) fn acquire(self, caller: &Caller, tally: &mut impl Tally) -> Result<usize, Full> {
        let hint = self.hint(caller, 0);
        let cursor = Cursor(hint.get());
        if cursor.slot() < self.layout.cursor_limit {
            hint.set(cursor.next(self.layout.run_mask).0);
            tally.count(|probes| probes.slots += 1);
            // SAFETY: the limit is the end of level 0 at most.
            let slot = unsafe { self.slot_unchecked(cursor.slot()) };
            // It is nearly always free, so no load comes first. Acquire pairs with the store in `free`.
            if slot.swap(HELD, Acquire) == FREE {
                return Ok(cursor.slot());
            }
        }
        match self.acquire_elsewhere(cursor, caller, tally) {
            Ok(name) => Ok(name),
            Err(full) => {
                cold_path();
                Err(black_box(full))
            }
        }
    }

    /// # Safety
    ///
    /// The caller holds the name `index`.
    #[inline(always)]
    pub(crate) unsafe fn release(self, index: usize, caller: &Caller) {
        let hint = self.hint(caller, 0);
        // SAFETY: the caller's promise is passed on.
        unsafe { self.free(index) };
        hint.set(Cursor::at(index, 0).0);
    }

    #[cold]
    #[inline(never)]
    fn acquire_elsewhere(
        self,
        missed: Cursor,
        caller: &Caller,
        tally: &mut impl Tally,
    ) -> Result<usize, Full> {
        if !self.layout.config.tuned {
            return self.get(caller, tally);
        }
        let won = match self.follow(missed, caller, tally) {
            Some(won) => won,
            None => Cursor::at(self.get(caller, tally)?, missed.runs().min(TRAIL)),
        };
        self.hint(caller, 0).set(won.next(self.layout.run_mask).0);
        Ok(won.slot())
    }

    /// Looks for a slot near the missed one, on the trail, or in an unused place, and wins it.
    #[inline(always)]
    fn follow(self, missed: Cursor, caller: &Caller, tally: &mut impl Tally) -> Option<Cursor> {
        let (limit, run_mask) = (self.layout.cursor_limit, self.layout.run_mask);
        let (slot, runs) =
            (Cursor(missed.0 & !Cursor::END_OF_RUN).slot(), missed.runs().min(TRAIL));
        let in_run = missed.slot() < limit;

        // A thread that holds little and finds its line taken must not settle beside the winner.
        let evicted = in_run && runs == 0 && slot & (self.layout.slots_per_line() - 1) == 0;
        if evicted || slot > limit {
            let place = self.draw_in_level_0(caller, tally);
            return self
                .unused(self.layout.slots_per_line(), place, tally)
                .map(|slot| Cursor::at(slot, 0));
        }

        let run_end = if in_run { limit.min((slot | run_mask) + 1) } else { slot };
        if let Some(slot) = (slot + 1..run_end).find(|&slot| self.test_and_set(slot, tally)) {
            return Some(Cursor::at(slot, runs));
        }
        self.enter_run(run_end, runs, caller, tally).map(|slot| Cursor::at(slot, runs + 1))
    }

    /// Wins the first slot of the next run on the trail. Past the trail's end that is the run at
    /// `adjacent`. If it is in use, an unused one takes its place on the trail.
    #[inline(always)]
    fn enter_run(
        self,
        adjacent: usize,
        runs: usize,
        caller: &Caller,
        tally: &mut impl Tally,
    ) -> Option<usize> {
        let limit = self.layout.cursor_limit;
        let step = (runs < TRAIL).then(|| self.hint(caller, 1 + runs));
        let usual = match step.map(Hint::get) {
            Some(remembered) if remembered < limit as u64 => remembered as usize,
            _ if adjacent < limit => adjacent,
            _ => 0,
        };
        let won = if self.test_and_set(usual, tally) {
            usual
        } else {
            let place = self.draw_in_level_0(caller, tally);
            self.unused(self.layout.run_mask + 1, place, tally)
                .or_else(|| self.unused(self.layout.slots_per_line(), place, tally))?
        };
        if let Some(step) = step {
            step.set(won as u64);
        }
        Some(won)
    }

    fn draw_in_level_0(self, caller: &Caller, tally: &mut impl Tally) -> usize {
        tally.count(|probes| probes.draws += 1);
        caller.below(self.layout.cursor_limit)
    }

    /// Tries the first slots of a few blocks of `width` slots, from the one that has `place` on.
    #[inline(never)]
    fn unused(self, width: usize, place: usize, tally: &mut impl Tally) -> Option<usize> {
        let start = place & !(width - 1);
        let (after, before) = (start..self.layout.cursor_limit, 0..start);
        let firsts = after.step_by(width).chain(before.step_by(width));
        firsts.take(LOOKS).find(|&slot| self.test_and_set(slot, tally))
    }

    #[inline(always)]
    fn hint(self, caller: &Caller, number: usize) -> &Hint {
        // SAFETY: `Layout::new` reduces the lane. Saying so spares the fast path doing it again.
        unsafe { assert_unchecked(self.layout.lane < Caller::LANES) };
        caller.hint(self.layout.lane, number)
    }
}
