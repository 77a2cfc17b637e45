//! The scan of a registry.

use std::{fmt, iter::FusedIterator};

use levelarray::LevelArray;
use renaming_core::memory::{Memory, Native};
use renaming_core::{Held, Renaming};

use crate::fixed::Fixed;
use crate::growing::Growing;
use crate::registry::Store;
use crate::slot::{Padded, Stride};

/// The values of the registered entries. [`Registry::iter`](crate::Registry::iter) says what it promises.
///
/// ```
/// let registry = renaming_registry::Registry::<u8>::growing();
/// let _entry = registry.register()?;
/// for value in &registry {
///     assert_eq!(*value, 0);
/// }
/// # Ok::<(), renaming_registry::Full>(())
/// ```
#[must_use = "the scan happens as the iterator is advanced"]
pub struct RegistryIter<'a, T, R = LevelArray, M: Memory = Native> {
    /// The current stride, less the slots already looked at.
    stride: Stride<'a, T, M>,
    /// The least number that the next stride can have.
    next: usize,
    source: Source<'a, T, R, M>,
}

/// Where the next slots come from.
enum Source<'a, T, R, M: Memory> {
    Collect(Held<'a, R>, &'a [Padded<T, M>]),
    Used(&'a Fixed<T, R, M>),
    Blocks(&'a Growing<T, M>),
    Finished,
}

impl<'a, T, R: Renaming, M: Memory> RegistryIter<'a, T, R, M> {
    #[inline]
    pub(crate) fn new(store: &'a Store<T, R, M>) -> Self {
        let source = match store {
            Store::Fixed(fixed) if fixed.few_are_used() => Source::Used(fixed),
            Store::Fixed(fixed) => Source::Collect(fixed.names.held(), &fixed.slots),
            Store::Growing(growing) => Source::Blocks(growing),
        };
        Self { stride: Stride { number: 0, bits: 0, slots: &[] }, next: 0, source }
    }
}

impl<'a, T: Sync, R: Renaming, M: Memory> Iterator for RegistryIter<'a, T, R, M> {
    type Item = &'a T;

    #[inline(always)]
    fn next(&mut self) -> Option<&'a T> {
        loop {
            if let Some(value) = self.stride.next_visible() {
                return Some(value);
            }
            let stride = match &mut self.source {
                Source::Collect(held, slots) => match slots[held.next()?].if_visible() {
                    Some(value) => return Some(value),
                    None => continue,
                },
                Source::Used(fixed) => fixed.scan(self.next),
                Source::Blocks(growing) => growing.scan(self.next),
                Source::Finished => return None,
            };
            match stride {
                Some(stride) => (self.next, self.stride) = (stride.number + 1, stride),
                None => self.source = Source::Finished,
            }
        }
    }

    /// Keeps the inner loop free of the choice between sources.
    #[inline]
    fn fold<B, F: FnMut(B, &'a T) -> B>(mut self, mut folded: B, mut f: F) -> B {
        if let Source::Collect(held, slots) = self.source {
            return held.filter_map(|index| slots[index].if_visible()).fold(folded, f);
        }
        while let Some(first) = self.next() {
            folded = f(folded, first);
            while let Some(value) = self.stride.next_visible() {
                folded = f(folded, value);
            }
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
