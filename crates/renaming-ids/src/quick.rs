//! The quick order: each thread keeps to cache lines that it already has.
//!
//! A thread's *cursor* is the lowest id that it has freed since it last allocated, or else the one after
//! the id that it last won. It is a hint: an id is still won by a test-and-set. Threads enter a line by its
//! first id where they can, so two that like the same line soon meet there, and the loser moves away.

use renaming_core::memory::Memory;
use renaming_core::{Caller, Hint, hints};

use crate::slots::{LINE, Slots};
use crate::watch::Watch;

/// Set in a cursor that an allocate left. It makes that greater than any that a free would leave.
const ADVANCED: usize = 1 << (usize::BITS - 1);

/// How many lines a thread that has to move looks at for an empty one.
const LOOKS: usize = 3;

#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a>(&'a Hint, usize);

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub(crate) fn of(caller: &'a Caller, lane: usize) -> Self {
        Self(caller.hint(lane, hints::IDS_CURSOR), lane)
    }

    /// Any number at all, since another object may have left the hint.
    #[inline(always)]
    pub(crate) fn offset(self) -> usize {
        self.0.word() & !ADVANCED
    }

    #[inline(always)]
    pub(crate) fn won(self, offset: usize, shift: u32) {
        self.0.set_word((offset + (1 << shift)) | ADVANCED);
    }

    #[inline(always)]
    pub(crate) fn freed(self, offset: usize) {
        self.0.set_word(self.0.word().min(offset));
    }

    /// Wins an id after the one at the cursor was lost, and gives its offset.
    #[inline(always)]
    pub(crate) fn search<M: Memory>(
        self,
        slots: &Slots<M>,
        watch: &Watch<M>,
        caller: &Caller,
    ) -> Option<usize> {
        let (missed, taken_by_another) = (self.offset(), self.0.word() & ADVANCED == 0);
        let mut from = if missed < slots.bytes().len() { missed } else { 0 };
        let mut must_move = taken_by_another || from % LINE == 0;
        // Going on from the last search spreads the free ids evenly, where they are few.
        let last_found = caller.hint(self.1, hints::LAST_FOUND);
        if !must_move && last_found.word() < slots.bytes().len() {
            from = last_found.word();
        }
        let won = watch.search(|| {
            if core::mem::take(&mut must_move) && slots.lines() > 1 {
                let start = (from != missed).then_some(0);
                let random = (0..LOOKS).map(|_| caller.below(slots.lines()));
                // Only its first id will do. With the second, the thread would share the line with one
                // that frees and allocates the first, and the two would never meet.
                let enter = |&line: &usize| {
                    slots.free_in(line) == slots.places() && Slots::win(&slots.bytes()[line * LINE])
                };
                if let Some(line) = start.into_iter().chain(random).find(enter) {
                    return Some(line * LINE);
                }
            }
            slots.sweep(from, |offset| Slots::win(&slots.bytes()[offset]))
        });
        won.inspect(|&offset| {
            last_found.set_word(offset);
            self.won(offset, slots.shift);
        })
    }
}
