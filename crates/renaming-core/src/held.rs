//! Collect: the iterator over held names, and the strides that it is made of.

use core::{fmt, iter::FusedIterator, num::NonZeroU64};

use crate::Renaming;

/// What one [`Renaming::scan`] found: up to 64 neighbouring indices, and which of them were held.
///
/// ```
/// use renaming_core::Seen;
///
/// /// The `scan` of an algorithm whose 64 names are the bits of `word`.
/// fn scan(word: u64, from: usize) -> Option<Seen> {
///     (from < 64).then(|| Seen::run(from, 64 - from, word >> from))
/// }
/// assert_eq!(scan(1 << 63, 63), Some(Seen::one(63)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Seen {
    first: usize,
    end: usize,
    bits: u64,
}

impl Seen {
    /// The scan stopped at `index`, which was held.
    #[inline]
    pub const fn one(index: usize) -> Self {
        Self::run(index, 1, 1)
    }

    /// The scan read the `len` indices from `first`, and `first + i` was held if bit `i` is set.
    /// The next scan starts at `first + len`.
    ///
    /// `len` is from 1 to 64, and no bit at or above it is set.
    #[inline]
    pub const fn run(first: usize, len: usize, bits: u64) -> Self {
        debug_assert!(len >= 1 && len <= 64 && bits >> (len - 1) <= 1);
        Self { first, end: first + len, bits }
    }

    /// Takes out the least held index.
    #[inline]
    fn pop(&mut self) -> Option<usize> {
        let offset = NonZeroU64::new(self.bits)?.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        Some(self.first + offset)
    }
}

/// The indices in use, in increasing order. See [`Renaming::held`] for what it promises.
///
/// ```
#[doc = include_str!("example_names.txt")]
/// let name = names.acquire()?;
/// assert_eq!(names.held().collect::<Vec<_>>(), [name.index()]);
/// # Ok::<(), renaming_core::Full>(())
/// ```
#[must_use = "the scan happens as the iterator is advanced"]
pub struct Held<'a, R> {
    /// `None` once the scan has reached the end.
    names: Option<&'a R>,
    /// The current stride, less the names already yielded.
    seen: Seen,
}

impl<'a, R> Held<'a, R> {
    #[inline]
    pub(crate) fn new(names: &'a R) -> Self {
        Self { names: Some(names), seen: Seen { first: 0, end: 0, bits: 0 } }
    }
}

impl<R: Renaming> Iterator for Held<'_, R> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        while self.seen.bits == 0 {
            let Some(seen) = self.names?.scan(self.seen.end) else {
                self.names = None;
                return None;
            };
            self.seen = seen;
        }
        self.seen.pop()
    }

    /// Keeps the scan out of the loop over one stride's names.
    #[inline]
    fn fold<B, F: FnMut(B, usize) -> B>(mut self, mut folded: B, mut f: F) -> B {
        while let Some(first) = self.next() {
            folded = f(folded, first);
            while let Some(index) = self.seen.pop() {
                folded = f(folded, index);
            }
        }
        folded
    }
}

impl<R: Renaming> FusedIterator for Held<'_, R> {}

impl<R> fmt::Debug for Held<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Held").field("scanned_to", &self.seen.end).finish_non_exhaustive()
    }
}
