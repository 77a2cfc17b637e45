//! One stride of a collect.

use core::num::NonZeroU64;

/// What one [`Renaming::scan`](crate::Renaming::scan) found: up to 64 neighbouring indices, and which of them were held.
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
    pub(crate) end: usize,
    pub(crate) bits: u64,
}

impl Seen {
    /// Before the first stride.
    pub(crate) const NOTHING: Self = Self { first: 0, end: 0, bits: 0 };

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
    pub(crate) fn pop(&mut self) -> Option<usize> {
        let offset = NonZeroU64::new(self.bits)?.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        Some(self.first + offset)
    }
}
