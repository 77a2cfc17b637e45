//! The catalogue's entries for Moir and Anderson's long-lived algorithms.

use moir_anderson::{Bitmap, BitmapTree, CounterTree, LongLivedGrid};
use renaming_core::{SizeError, memory::Memory};
use renaming_sim::check::Claims;

use super::{Algorithm, Visitor};
use crate::Listing;
use crate::moir_anderson::bounds::{self, Rivalry};
use crate::moir_anderson::theorems::Theorem;

pub(super) fn visit(visitor: &mut impl Visitor) {
    visitor.visit::<Grid>();
    visitor.visit::<Bits>();
    visitor.visit::<Counters>();
    visitor.visit::<CountersOverBits>();
}

struct Grid;

impl Algorithm for Grid {
    const LISTING: Listing = Theorem::Grid.listing();
    const BOUNDS: &'static str =
        "acquire in at most k(N + 4) steps and 3N + 1 to borrow an id, for N = k; release in 4";
    // Both its memory and the time to fill it grow with the cube of the capacity.
    const PRACTICAL_CAPACITY: usize = 512;
    type In<M: Memory> = LongLivedGrid<M>;

    fn build<M: Memory>(capacity: usize, memory: M) -> Result<LongLivedGrid<M>, SizeError> {
        LongLivedGrid::try_new_in(capacity, capacity, memory)
    }

    fn claims(capacity: usize, _: usize, _: usize) -> Claims {
        bounds::lending_grid(capacity, capacity)
    }
}

struct Bits;

impl Algorithm for Bits {
    const LISTING: Listing = Theorem::Bitmap.listing();
    const BOUNDS: &'static str = bounds::BITMAP;
    const PRACTICAL_CAPACITY: usize = 1 << 20;
    type In<M: Memory> = Bitmap<M>;

    fn build<M: Memory>(capacity: usize, memory: M) -> Result<Bitmap<M>, SizeError> {
        Bitmap::try_new_in(capacity, memory)
    }

    fn claims(capacity: usize, threads: usize, acquires: usize) -> Claims {
        bounds::bitmap(capacity, 64, Rivalry { threads, acquires })
    }
}

struct Counters;

impl Algorithm for Counters {
    const LISTING: Listing = Theorem::CounterTree.listing();
    const BOUNDS: &'static str = bounds::COUNTER_TREE;
    type In<M: Memory> = CounterTree<M>;

    fn build<M: Memory>(capacity: usize, memory: M) -> Result<CounterTree<M>, SizeError> {
        CounterTree::try_new_in(capacity, memory)
    }

    fn claims(capacity: usize, threads: usize, acquires: usize) -> Claims {
        bounds::counter_tree(capacity, Rivalry { threads, acquires })
    }
}

struct CountersOverBits;

impl Algorithm for CountersOverBits {
    const LISTING: Listing = Theorem::BitmapTree.listing();
    const BOUNDS: &'static str = bounds::BITMAP_TREE;
    type In<M: Memory> = BitmapTree<M>;

    fn build<M: Memory>(capacity: usize, memory: M) -> Result<BitmapTree<M>, SizeError> {
        BitmapTree::try_new_in(capacity, memory)
    }

    fn claims(capacity: usize, threads: usize, acquires: usize) -> Claims {
        bounds::bitmap_tree(capacity, 64, Rivalry { threads, acquires })
    }
}
