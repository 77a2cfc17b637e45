//! Theorem 6: the tree of counters over the words of a bitmap.
//!
//! The tree of `counters.rs` is unfolded only until a leaf has room for b processes. A leaf is one
//! word of a [`Bitmap`], where by Theorem 4 each of them finds a bit. That takes the bottom log₂ b
//! levels off the tree, and nearly all of its counters.

use core::fmt;

use renaming_core::memory::{Inspect, Memory, Native, Visit};
use renaming_core::{Full, Renaming, Seen, SizeError};

use crate::bitmap::WORD_BITS;
use crate::counters::Counters;
use crate::{Bitmap, or_panic};

/// Long-lived renaming into exactly k names, for a large k: logarithmic steps, at 1.5 bits a name.
///
/// With D = ⌈log₂(k/b)⌉, an acquire takes at most 2D+2 steps, one more for each compare-and-swap that
/// it loses, and 2 more for each bit that it then loses. So it is lock-free; it would be wait-free on a
/// processor with `bounded_decrement`. A release is wait-free, in at most D+1 steps.
///
/// ```
/// use moir_anderson::{BitmapTree, Renaming};
///
/// let names = BitmapTree::new(1_000_000);
/// let mut held: Vec<_> = (0..1000).map(|_| names.acquire()).collect::<Result<_, _>>()?;
/// drop(held.swap_remove(700));
/// assert_eq!(names.acquire()?.index(), 700);
/// # Ok::<(), moir_anderson::Full>(())
/// ```
pub struct BitmapTree<M: Memory = Native> {
    counters: Counters<M>,
    leaves: Bitmap<M>,
}

// SAFETY: the names are those of the `Bitmap`. The counters only choose the word to try.
unsafe impl<M: Memory> Renaming for BitmapTree<M> {
    #[inline]
    fn acquire_index(&self) -> Result<usize, Full> {
        let leaf = self.counters.descend();
        self.leaves.acquire_in(leaf).ok_or(Full)
    }

    #[inline]
    unsafe fn release_index(&self, index: usize) {
        let (leaf, bit) = self.leaves.locate(index);
        self.leaves.clear_bits(leaf, 1 << bit);
        self.counters.ascend(leaf);
    }

    #[inline]
    fn scan(&self, from: usize) -> Option<Seen> {
        self.leaves.scan(from)
    }

    #[inline]
    fn capacity(&self) -> usize {
        self.leaves.capacity()
    }

    #[inline]
    fn namespace(&self) -> usize {
        self.leaves.namespace()
    }
}

impl BitmapTree {
    /// The greatest capacity: 2<sup>28</sup>, which takes 48 MiB with b = 64.
    pub const MAX_CAPACITY: usize = Bitmap::MAX_CAPACITY;

    /// A tree over the names `0..capacity`, 64 to a leaf.
    ///
    /// # Panics
    ///
    /// Where [`try_new`](Self::try_new) returns an error.
    #[track_caller]
    pub fn new(capacity: usize) -> Self {
        or_panic("BitmapTree", Self::try_new(capacity))
    }

    /// As [`new`](Self::new), without the panic.
    ///
    /// # Errors
    ///
    /// If `capacity` is 0 or above [`MAX_CAPACITY`](Self::MAX_CAPACITY), or the memory is refused.
    pub fn try_new(capacity: usize) -> Result<Self, SizeError> {
        Self::try_new_in(capacity, Native)
    }

    /// A tree with `word_bits` names to a leaf.
    ///
    /// # Panics
    ///
    /// Where [`try_with_word_bits`](Self::try_with_word_bits) returns an error.
    #[track_caller]
    pub fn with_word_bits(capacity: usize, word_bits: usize) -> Self {
        or_panic("BitmapTree", Self::try_with_word_bits(capacity, word_bits))
    }

    /// As [`with_word_bits`](Self::with_word_bits), without the panic.
    ///
    /// # Errors
    ///
    /// As [`try_new`](Self::try_new), and if `word_bits` is not from 1 to 64.
    pub fn try_with_word_bits(capacity: usize, word_bits: usize) -> Result<Self, SizeError> {
        Self::try_with_word_bits_in(capacity, word_bits, Native)
    }
}

impl<M: Memory> BitmapTree<M> {
    /// A tree in another memory, such as loom's or the simulator's.
    ///
    /// # Errors
    ///
    /// As [`try_new`](BitmapTree::try_new).
    pub fn try_new_in(capacity: usize, memory: M) -> Result<Self, SizeError> {
        Self::try_with_word_bits_in(capacity, WORD_BITS, memory)
    }

    /// A tree with the given b, in the given memory.
    ///
    /// # Errors
    ///
    /// As [`try_with_word_bits`](BitmapTree::try_with_word_bits).
    pub fn try_with_word_bits_in(
        capacity: usize,
        word_bits: usize,
        memory: M,
    ) -> Result<Self, SizeError> {
        let leaves = Bitmap::try_with_word_bits_in(capacity, word_bits, memory)?;
        Ok(Self { counters: Counters::new(leaves.words.len(), word_bits)?, leaves })
    }

    /// The paper's b: how many names share a leaf.
    pub fn word_bits(&self) -> usize {
        self.leaves.word_bits()
    }
}

impl<M: Memory> Inspect for BitmapTree<M> {
    fn inspect(&self, visit: &mut Visit<'_>) {
        self.counters.inspect(visit);
        self.leaves.inspect(visit);
    }
}

impl<M: Memory> fmt::Debug for BitmapTree<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BitmapTree")
            .field("capacity", &self.capacity())
            .field("word_bits", &self.word_bits())
            .finish_non_exhaustive()
    }
}
