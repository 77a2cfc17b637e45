//! Who takes part in each workload.

use levelarray::LevelArray;
use moir_anderson::{Bitmap, BitmapTree, CounterTree};
use renaming_harness::Listing;
use renaming_harness::plan::Contestant;
use renaming_harness::renaming::{Algorithm, algorithms::Tuned};

use super::simulate::Theorem;
use super::workloads::{bitmap_batches, nearly_full, one_by_one, sbitmap_batches, sparse};

pub(super) const BITMAP_BATCH: Listing = Listing::ours(
    "bitmap-batch",
    "Bitmap::acquire_batch: many names with one atomic operation a word",
);
const SBITMAP: Listing = Listing::peer(
    "sbitmap-batch",
    "the sbitmap crate's get_batch: a run of neighbouring bits in one word",
);
const BITMAP: Listing = Theorem::Bitmap.listing();
const COUNTER_TREE: Listing = Theorem::CounterTree.listing();

/// With `READ`, each name's index is also used, one at a time. The peer is last.
pub(super) const fn in_batches<const READ: bool>() -> [Contestant; 4] {
    [
        (BITMAP_BATCH, bitmap_batches::<READ>),
        (BITMAP, |case, trial| one_by_one::<READ>(&Bitmap::try_new(case.size)?, case, trial)),
        (Tuned::LISTING, |case, trial| {
            one_by_one::<READ>(&LevelArray::try_new(case.size)?, case, trial)
        }),
        (SBITMAP, sbitmap_batches::<READ>),
    ]
}

pub(super) const WHEN_SPARSE: &[Contestant] = &[
    (BITMAP, |case, trial| sparse(&Bitmap::try_new(case.size)?, case, trial)),
    (COUNTER_TREE, |case, trial| sparse(&CounterTree::try_new(case.size)?, case, trial)),
    (Tuned::LISTING, |case, trial| sparse(&LevelArray::try_new(case.size)?, case, trial)),
];

pub(super) const WHEN_NEARLY_FULL: &[Contestant<usize>] = &[
    (Theorem::BitmapTree.listing(), |case, trial| nearly_full(BitmapTree::try_new, case, trial)),
    (COUNTER_TREE, |case, trial| nearly_full(CounterTree::try_new, case, trial)),
    (BITMAP, |case, trial| nearly_full(Bitmap::try_new, case, trial)),
    (Tuned::LISTING, |case, trial| nearly_full(LevelArray::try_new, case, trial)),
];
