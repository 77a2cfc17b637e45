//! Which runs a lease owns, and where it goes when it has used one up.
//!
//! A lease keeps the runs that it has filled, linked in a ring from the oldest to the current one. If its
//! names come back, it goes round the ring with no read-modify-write, on cache lines that no other lease
//! writes. It wins another run only when its own are short of room. If no names come back, as in a burst,
//! it stops keeping runs, so that scans can unmark them afterwards.

use renaming_core::hints;
use renaming_core::memory::Memory;
use renaming_core::memory::Ordering::Relaxed;

use crate::runs::{OWNED, Runs};

/// A ring of this many runs is looked through whole, and is never too long.
const SHORT: u32 = 32;
/// How many runs in a row, and then how many random ones, a lease looks at when it needs another.
const LOOKS: usize = 16;
/// After a search has failed, a lease runs out of free slots this many times before it searches again.
const PATIENCE: u16 = 255;
/// A lease that has gone round one run this many times gives its other runs back.
const SETTLED: u16 = 16;

#[derive(Clone, Copy, Default)]
pub(crate) struct Ring {
    current: u32,
    len: u32,
    /// How many runs it has won since it last saw one of its names come back.
    unreturned: u32,
    /// How often in a row the current run had room again when the lease came to its end.
    laps: u16,
    /// How long until it may search again.
    wait: u16,
}

/// The free names of a leasable run, if it has `wanted` of them.
#[inline(always)]
fn room(free_slots: u64, wanted: u32) -> Option<u64> {
    Some(free_slots & !OWNED).filter(|free| free.count_ones() >= wanted)
}

impl Ring {
    #[inline(always)]
    pub(crate) fn current(&self) -> usize {
        self.current as usize
    }

    pub(crate) fn len(&self) -> u32 {
        self.len
    }

    /// Moves to a run with room, and gives its free slots. There are none if no run is to be had.
    #[cold]
    #[inline(never)]
    pub(crate) fn find_room<M: Memory>(&mut self, runs: &Runs<M>) -> u64 {
        if self.wait == 0 {
            let wanted = runs.shape.worth_entering();
            if let Some(free) = self.revisit(runs, wanted).or_else(|| self.extend(runs, wanted)) {
                return free;
            }
        }
        self.make_do(runs).unwrap_or(0)
    }

    /// Settles for a run with any room at all.
    #[inline(never)]
    fn make_do<M: Memory>(&mut self, runs: &Runs<M>) -> Option<u64> {
        let may_search = self.wait == 0;
        self.wait = if may_search { PATIENCE } else { self.wait - 1 };
        self.revisit(runs, 1).or_else(|| may_search.then(|| self.extend(runs, 1))?)
    }

    /// Looks at the current run again and then at the oldest, and stops at the first with room.
    #[inline(always)]
    fn revisit<M: Memory>(&mut self, runs: &Runs<M>, wanted: u32) -> Option<u64> {
        if self.len == 0 {
            return None;
        }
        let mut run = self.current();
        let free = runs.free_slots(run);
        if free != 0 {
            self.unreturned = 0;
            if let Some(free) = room(free, wanted) {
                self.laps = self.laps.saturating_add(1);
                if self.laps >= SETTLED && self.len > 1 {
                    leave(runs, runs.link(run), self.len - 1);
                    self.len = 1;
                }
                return Some(free);
            }
        }
        self.laps = 0;
        for _ in 1..self.len.min(SHORT) {
            run = runs.link(run);
            if let Some(free) = room(runs.free_slots(run), wanted) {
                self.current = run as u32;
                // A long ring with empty runs in it is longer than the lease needs.
                if self.len > SHORT && runs.free_slots(runs.link(run)) == runs.all_slots() & !OWNED
                {
                    self.leave_oldest(runs);
                }
                return Some(free);
            }
        }
        None
    }

    /// Wins another run with room: one near the last, or else a random one.
    #[inline(never)]
    fn extend<M: Memory>(&mut self, runs: &Runs<M>, wanted: u32) -> Option<u64> {
        let count = runs.shape.leasable;
        M::with_caller(|caller| {
            // Where this thread last won a run, so that its brief leases fill one run between them.
            let home = caller.hint(runs.lane, hints::LAST_FOUND);
            let start = if home.word() < count { home.word() } else { caller.below(count) };
            let near = (start..count).chain(0..start).take(LOOKS);
            let far = (LOOKS..count).take(LOOKS).map(|_| caller.below(count));
            let (run, free) =
                near.chain(far).find_map(|run| Some((run, win(runs, run, wanted)?)))?;
            home.set_word(run);
            self.add(runs, run);
            Some(free)
        })
    }

    /// Makes a run that was just won the current one.
    fn add<M: Memory>(&mut self, runs: &Runs<M>, run: usize) {
        self.unreturned = self.unreturned.saturating_add(1);
        if self.unreturned > SHORT.max(self.len / 2) {
            self.leave_all(runs);
            self.len = 0;
        } else if self.len > SHORT && run % 2 == 0 {
            // Runs that stay full must not hide the rest of a long ring for ever.
            self.leave_oldest(runs);
        }
        if self.len > 0 {
            let oldest = if self.len == 1 { self.current() } else { runs.link(self.current()) };
            runs.links[run].store(oldest as u32, Relaxed);
            runs.links[self.current()].store(run as u32, Relaxed);
        }
        (self.current, self.len) = (run as u32, self.len + 1);
    }

    /// Gives back the run after the current one, of three or more.
    #[inline(never)]
    fn leave_oldest<M: Memory>(&mut self, runs: &Runs<M>) {
        let oldest = runs.link(self.current());
        runs.links[self.current()].store(runs.link(oldest) as u32, Relaxed);
        leave(runs, oldest, 1);
        self.len -= 1;
    }

    #[inline(always)]
    pub(crate) fn leave_all<M: Memory>(self, runs: &Runs<M>) {
        leave(runs, self.current(), self.len);
    }
}

/// Takes a run that has no owner and has room, and gives its free slots.
#[inline(always)]
fn win<M: Memory>(runs: &Runs<M>, run: usize, wanted: u32) -> Option<u64> {
    let glance = runs.free_slots(run);
    room(glance, wanted).filter(|_| glance & OWNED != 0)?;
    // SAFETY: `free_slots` has checked that the run exists.
    if !unsafe { runs.win(run << runs.shape.shift) } {
        return None;
    }
    // Another lease may have come and gone since the glance.
    let free = room(runs.free_slots(run), 1);
    if free.is_none() {
        leave(runs, run, 1);
    }
    free
}

/// Gives back `count` runs that the caller owns, following the links from `run`.
#[inline(never)]
fn leave<M: Memory>(runs: &Runs<M>, mut run: usize, count: u32) {
    for later in (0..count).rev() {
        // Once the run is given back, its link is the next owner's.
        let next = if later > 0 { runs.link(run) } else { run };
        // SAFETY: the owner of a run holds its first slot. The store publishes the names that it took.
        unsafe { runs.release(run << runs.shape.shift) };
        run = next;
    }
}
