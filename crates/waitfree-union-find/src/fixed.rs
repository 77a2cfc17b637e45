//! Union-find over a fixed number of elements.

use alloc::boxed::Box;

use renaming_core::memory::Ordering::{AcqRel, Acquire};
use renaming_core::memory::{Atomic, Memory, Native};
use renaming_core::{SizeError, try_boxed_slice};

const PARENT_BITS: u32 = 27;
const PARENT: u32 = (1 << PARENT_BITS) - 1;

/// Disjoint sets of the elements `0..len`, shared between threads.
#[derive(Debug)]
pub struct UnionFind<M: Memory = Native> {
    words: Box<[Atomic<u32, M>]>,
}

impl UnionFind {
    /// `len` sets of one element each. Panics if `len` is too large.
    pub fn new(len: usize) -> Self {
        Self::try_new(len).unwrap_or_else(|error| panic!("{error}"))
    }

    /// As [`new`](Self::new), but returns the error.
    pub fn try_new(len: usize) -> Result<Self, SizeError> {
        SizeError::check("the number of elements", len, 0..=1 << PARENT_BITS)?;
        Ok(Self { words: try_boxed_slice(len, |element| Atomic::new(element as u32))? })
    }
}

impl<M: Memory> UnionFind<M> {
    /// The root of `element`'s set.
    pub fn find(&self, element: u32) -> u32 {
        self.root(element) & PARENT
    }

    /// Whether `a` and `b` are in one set.
    pub fn same_set(&self, mut a: u32, mut b: u32) -> bool {
        loop {
            (a, b) = (self.find(a), self.find(b));
            if a == b || self.words[a as usize].load(Acquire) & PARENT == a {
                return a == b;
            }
        }
    }

    /// Merges the sets of `a` and `b`, and says whether they were apart.
    pub fn union(&self, a: u32, b: u32) -> bool {
        loop {
            let (a, b) = (self.root(a), self.root(b));
            if a & PARENT == b & PARENT {
                return false;
            }
            let (low, high) = (a.min(b), a.max(b));
            if self.replace(low & PARENT, low, low & !PARENT | high & PARENT) {
                if low & !PARENT == high & !PARENT {
                    self.replace(high & PARENT, high, high + (1 << PARENT_BITS));
                }
                return true;
            }
        }
    }

    fn root(&self, mut element: u32) -> u32 {
        loop {
            let word = self.words[element as usize].load(Acquire);
            let above = self.words[(word & PARENT) as usize].load(Acquire);
            if above & PARENT == word & PARENT {
                return above;
            }
            self.replace(element, word, word & !PARENT | above & PARENT);
            element = above & PARENT;
        }
    }

    fn replace(&self, element: u32, old: u32, new: u32) -> bool {
        self.words[element as usize].compare_exchange(old, new, AcqRel, Acquire).is_ok()
    }
}
