//! The scan of a registry.

use std::{fmt, iter::FusedIterator};

use levelarray::LevelArray;
use renaming_core::memory::{Memory, Native};
use renaming_core::{Held, Renaming};

use crate::growing::Growing;
use crate::registry::Store;
use crate::segments::Stride;
use crate::slot::Padded;

/// The values of the registered entries. [`Registry::iter`](crate::Registry::iter) says what it promises.
#[must_use = "the scan happens as the iterator is advanced"]
pub struct RegistryIter<'a, T, R = LevelArray, M: Memory = Native> {
    /// All slots of a fixed registry, or the current block of a growing one.
    slots: &'a [Padded<T, M>],
    /// A bit for each slot of the current block that is still to be looked at.
    pending: u64,
    source: Source<'a, T, R, M>,
}

enum Source<'a, T, R, M: Memory> {
    Names(Held<'a, R>),
    /// With the number of the next block.
    Blocks(&'a Growing<T, M>, usize),
    Finished,
}

impl<'a, T, R: Renaming, M: Memory> RegistryIter<'a, T, R, M> {
    #[inline]
    pub(crate) fn new(store: &'a Store<T, R, M>) -> Self {
        let (slots, source) = match store {
            Store::Fixed(fixed) => (&*fixed.slots, Source::Names(fixed.names.held())),
            Store::Growing(growing) => (&[][..], Source::Blocks(growing, 0)),
        };
        Self { slots, pending: 0, source }
    }
}

impl<'a, T: Sync, R: Renaming, M: Memory> Iterator for RegistryIter<'a, T, R, M> {
    type Item = &'a T;

    #[inline(always)]
    fn next(&mut self) -> Option<&'a T> {
        loop {
            while self.pending != 0 {
                let offset = self.pending.trailing_zeros() as usize;
                self.pending &= self.pending - 1;
                // SAFETY: a block has a slot for each bit that can be set in its word.
                if let Some(value) = unsafe { self.slots.get_unchecked(offset) }.if_visible() {
                    return Some(value);
                }
            }
            match &mut self.source {
                Source::Names(held) => {
                    if let Some(value) = self.slots[held.next()?].if_visible() {
                        return Some(value);
                    }
                }
                Source::Blocks(growing, next) => match growing.scan(*next) {
                    Some(Stride { number, bits, slots }) => {
                        (*next, self.pending, self.slots) = (number + 1, bits, slots);
                    }
                    None => self.source = Source::Finished,
                },
                Source::Finished => return None,
            }
        }
    }

    /// One plain loop for each kind of registry.
    #[inline]
    fn fold<B, F: FnMut(B, &'a T) -> B>(mut self, mut folded: B, mut f: F) -> B {
        if let Source::Names(held) = self.source {
            return held.filter_map(|index| self.slots[index].if_visible()).fold(folded, f);
        }
        for value in &mut self {
            folded = f(folded, value);
        }
        folded
    }
}

impl<T: Sync, R: Renaming, M: Memory> FusedIterator for RegistryIter<'_, T, R, M> {}

impl<T, R, M: Memory> fmt::Debug for RegistryIter<'_, T, R, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RegistryIter").finish_non_exhaustive()
    }
}
