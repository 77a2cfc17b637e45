//! Our union-finds behind one type, for the simulator, where a `match` for each call costs no step.

use renaming_core::memory::{Inspect, Visit};
use renaming_harness::Listing;
use renaming_sim::Sim;
use waitfree_union_find::{GrowingUnionFind, PathCompression, UnionBatch, UnionFind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variant {
    Halving,
    Compressing,
    Growing,
    NoSetRoot,
}

impl Variant {
    pub(crate) const fn listing(self) -> Listing {
        let (name, summary) = match self {
            Self::Halving => ("union-find", "Anderson and Woll: ranks, path halving and set root"),
            Self::Compressing => ("union-find-compress", "union-find with full path compression"),
            Self::Growing => {
                ("union-find-growing", "union-find whose elements are added during use")
            }
            Self::NoSetRoot => {
                ("union-find-no-set-root", "union-find without set root: right, but chains grow")
            }
        };
        Listing::ours(name, summary)
    }

    /// It has `len` elements, which its callers have kept to a size that a simulation can run.
    pub(crate) fn build(self, len: usize) -> Sets {
        let fixed = || UnionFind::try_new_in(len, Sim).expect("the size was checked");
        match self {
            Self::Halving => Sets::Fixed(fixed()),
            Self::Compressing => Sets::Fixed(fixed().with_compression(PathCompression::Full)),
            Self::NoSetRoot => Sets::Fixed(fixed().without_set_root()),
            Self::Growing => {
                let sets = GrowingUnionFind::new_in(Sim);
                sets.grow_to(len);
                Sets::Growing(Box::new(sets))
            }
        }
    }
}

pub(crate) enum Sets {
    Fixed(UnionFind<Sim>),
    Growing(Box<GrowingUnionFind<Sim>>),
}

/// Evaluates `$call` on whichever type `$sets` holds.
macro_rules! either {
    ($sets:expr, $name:ident => $call:expr) => {
        match $sets {
            Sets::Fixed($name) => $call,
            Sets::Growing($name) => $call,
        }
    };
}

impl Sets {
    pub(crate) fn union(&self, a: u32, b: u32) -> bool {
        either!(self, sets => sets.union(a, b))
    }

    pub(crate) fn same_set(&self, a: u32, b: u32) -> bool {
        either!(self, sets => sets.same_set(a, b))
    }

    pub(crate) fn find(&self, element: u32) -> u32 {
        either!(self, sets => sets.find(element))
    }

    pub(crate) fn run_batch(&self, batch: &UnionBatch<Sim>) {
        either!(self, sets => sets.run_batch(batch));
    }

    /// It only reads, so between two steps it does not disturb the run.
    pub(crate) fn set_count(&self) -> usize {
        either!(self, sets => sets.set_count())
    }

    /// Only the growing one can.
    pub(crate) fn add(&self) -> Option<u32> {
        match self {
            Self::Fixed(_) => None,
            Self::Growing(sets) => Some(sets.add()),
        }
    }
}

impl Inspect for Sets {
    fn inspect(&self, visit: &mut Visit<'_>) {
        either!(self, sets => sets.inspect(visit));
    }
}
