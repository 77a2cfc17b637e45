//! The choice of algorithm, and of how many tasks share a completion bit.

use crate::Permutations;

/// Enough that the few blocks which two workers both run are a small share of the work.
const FEWEST_BLOCKS: usize = 2048;
const BLOCKS_PER_WORKER: usize = 1024;
const MOST_BLOCKS: usize = 1 << 22;
/// A binary tree has two one-byte flags a block, so this keeps a large job under a bit a task.
const TASKS_PER_BLOCK: usize = 32;

/// Which Write-All algorithm to use, and with what blocks. The default is the binary tree.
///
/// ```
/// use write_all::{Permutations, WriteAll, WriteAllConfig};
///
/// let config = WriteAllConfig::tree(Permutations::search(4)).block_size(10);
/// let job = WriteAll::with_config(1_000, 16, config);
/// assert_eq!(job.block_size(), 10);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct WriteAllConfig {
    pub(crate) order: Order,
    block_size: Option<usize>,
}

/// How a worker orders the children of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Random,
    TwoLevel,
    Tree(Permutations),
}

impl WriteAllConfig {
    /// The deterministic algorithm: the blocks are the leaves of a q-ary tree, and digit d of a
    /// worker's number, in base q, picks which of the q `permutations` orders the children at depth d.
    ///
    /// With q^h workers and as many blocks, no schedule causes more than C^h runs of a block in all,
    /// where C is the [contention](Permutations::contention).
    pub fn tree(permutations: Permutations) -> Self {
        Self { order: Order::Tree(permutations), block_size: None }
    }

    /// The randomized algorithm: each worker visits all blocks, in a random order of its own.
    ///
    /// With p workers and as many blocks, that is O(p log p) runs of a block with high probability,
    /// and p² looks at a completion bit.
    pub fn random() -> Self {
        Self { order: Order::Random, block_size: None }
    }

    /// The randomized algorithm in two levels: b blocks form √b groups with a completion bit each,
    /// so that a worker passes a finished group in one step. It repeats more blocks than
    /// [`random`](Self::random), and looks at fewer bits.
    pub fn two_level() -> Self {
        Self { order: Order::TwoLevel, block_size: None }
    }

    /// Gives each run of `tasks` neighbouring tasks one completion bit. It must be at least 1.
    ///
    /// A block is the unit that gets repeated. By default there are 1,024 to 2,048, or one a task
    /// if that is fewer. Large jobs get up to 1,024 a worker, except in one random level.
    pub fn block_size(mut self, tasks: usize) -> Self {
        self.block_size = Some(tasks);
        self
    }

    pub(crate) fn block_size_for(&self, tasks: usize, workers: usize) -> usize {
        // In one level every worker reads every bit, so bits are dearer there.
        let per_worker = if self.order == Order::Random { 1 } else { BLOCKS_PER_WORKER };
        let blocks = workers.saturating_mul(per_worker).min(tasks / TASKS_PER_BLOCK);
        let blocks = blocks.clamp(FEWEST_BLOCKS, MOST_BLOCKS);
        self.block_size.unwrap_or(tasks.div_ceil(blocks).max(1))
    }
}

impl Default for WriteAllConfig {
    fn default() -> Self {
        Self::tree(Permutations::search(2))
    }
}
