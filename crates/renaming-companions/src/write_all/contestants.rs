//! The Write-All algorithms, and what they are compared with.

use renaming_core::memory::Memory;
use renaming_harness::Listing;
use write_all::{Permutations, WriteAll, WriteAllConfig};

pub(super) const RAYON: Listing =
    Listing::peer("rayon", "par_iter: each task once, so it waits for every worker");
pub(super) const EVERYONE: Listing =
    Listing::baseline("everyone-does-all", "each worker runs every task");

/// The Write-All algorithms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Algorithm {
    /// What `WriteAll::new` builds.
    Default,
    Tree,
    Random,
    TwoLevel,
}

impl Algorithm {
    pub(crate) const ALL: [Self; 4] = [Self::Default, Self::Tree, Self::Random, Self::TwoLevel];

    pub(crate) fn listing(self) -> Listing {
        let (name, summary) = match self {
            Self::Default => ("write-all", "the default: a binary tree over many small blocks"),
            Self::Tree => ("write-all-tree", "a 4-ary tree, with permutations found by search"),
            Self::Random => ("write-all-random", "each worker takes the blocks in a random order"),
            Self::TwoLevel => {
                ("write-all-two-level", "random orders over groups, then over blocks")
            }
        };
        Listing::ours(name, summary)
    }

    /// A tree's permutations.
    pub(super) fn permutations(self) -> Option<Permutations> {
        match self {
            Self::Default => Some(Permutations::search(2)),
            Self::Tree => Some(Permutations::search(4)),
            Self::Random | Self::TwoLevel => None,
        }
    }

    pub(super) fn config(self) -> WriteAllConfig {
        match self.permutations() {
            _ if self == Self::Default => WriteAllConfig::default(),
            Some(permutations) => WriteAllConfig::tree(permutations),
            None if self == Self::Random => WriteAllConfig::random(),
            None => WriteAllConfig::two_level(),
        }
    }
}

/// The most task runs that any schedule can get out of `job`, if it is a tree on `permutations`.
///
/// At each depth the workers form groups that agree on the digits so far. The contention bounds how
/// many children of a node the q parts of one group can enter between them.
pub(super) fn most_runs<M: Memory>(job: &WriteAll<M>, permutations: Permutations) -> u64 {
    let (q, contention) = (permutations.degree() as u64, permutations.contention() as u64);
    let (mut group, mut entries) = (job.workers() as u64, 1);
    let mut blocks = 1;
    while blocks < job.tasks().div_ceil(job.block_size()) as u64 {
        blocks *= q;
    }
    while group > 1 && blocks > 1 {
        (group, entries, blocks) = (group.div_ceil(q), entries * contention, blocks / q);
    }
    (group * entries * blocks * job.block_size() as u64).min((job.workers() * job.tasks()) as u64)
}
