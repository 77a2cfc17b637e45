//! The tuned way in: each thread keeps to the objects that it had before, where it can.
//!
//! A thread remembers its last cell, and each front cell remembers its last thread. So a thread that
//! holds several objects finds its others without reading another thread's cache lines. Only speed
//! depends on any of this, and it is all Relaxed.

use std::ptr;

use renaming_core::hints::{POOL_CELL, POOL_CELLS, POOL_TAG};
use renaming_core::memory::{Memory, Ordering::Relaxed};
use renaming_core::{Caller, Hint};

use super::search::{Place, Shelf};

/// A thread that is past the front looks at the front again about once in this many gets, so that it
/// comes back to the quicker cells after a burst.
const LOOK_BACK: usize = 256;

impl<T, M: Memory> Shelf<T, M> {
    /// The cell that this thread had last. The shelf's address picks the hint, so that a thread can
    /// use several pools by turns.
    #[inline(always)]
    fn last<'c>(&self, caller: &'c Caller) -> &'c Hint {
        let which = ptr::from_ref(self).addr() / size_of::<Self>();
        caller.hint(which, POOL_CELL + which / Caller::LANES % POOL_CELLS)
    }

    /// The front cell that this thread had last, if it is idle.
    #[inline(always)]
    pub(super) fn take_again(&self) -> Option<Place<'_, T, M>> {
        self.take_in_front(M::with_caller(|caller| self.last(caller).get()) as usize)
    }

    /// Any idle cell, for when [`take_again`](Self::take_again) found none.
    #[inline(never)]
    pub(super) fn take_another(&self) -> Option<Place<'_, T, M>> {
        M::with_caller(|caller| {
            let last = self.last(caller).get() as usize;
            let own =
                if last < self.width { self.take_own(last, caller.tag(POOL_TAG)) } else { None };
            match own {
                Some(place) => self.last(caller).set(place.0 as u64),
                None => return self.move_on(last, caller),
            }
            own
        })
    }

    #[inline(never)]
    fn move_on(&self, last: usize, caller: &Caller) -> Option<Place<'_, T, M>> {
        let near = if last < self.width { None } else { self.take_past_front(last, caller) };
        let place = near.or_else(|| self.search())?;
        self.settle(place.0, caller);
        Some(place)
    }

    pub(super) fn settle(&self, index: usize, caller: &Caller) {
        self.last(caller).set(index as u64);
        if index < self.width && self.settlers[index].load(Relaxed) != caller.tag(POOL_TAG) {
            self.settlers[index].store(caller.tag(POOL_TAG), Relaxed);
        }
    }

    #[inline(always)]
    fn take_in_front(&self, index: usize) -> Option<Place<'_, T, M>> {
        let cell = self.cells.get_in_front(index)?;
        cell.take().is_ok().then_some((index, cell))
    }

    /// Another front cell where this thread has settled: the next after `last`, going round.
    #[inline]
    fn take_own(&self, last: usize, tag: u32) -> Option<Place<'_, T, M>> {
        let reach = self.reach.load(Relaxed);
        let take = |index: usize| {
            (self.settlers[index].load(Relaxed) == tag).then(|| self.take_in_front(index))?
        };
        (last + 1..reach).find_map(take).or_else(|| (0..last.min(reach)).find_map(take))
    }

    /// The front was full when this thread last looked, so it tries its last cell and the spare list.
    fn take_past_front(&self, last: usize, caller: &Caller) -> Option<Place<'_, T, M>> {
        let cell = self.cells.get(last).filter(|_| caller.below(LOOK_BACK) != 0)?;
        if cell.take().is_ok() { Some((last, cell)) } else { self.take_spare().ok() }
    }
}
