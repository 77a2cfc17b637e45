//! The one-time grids, and their peer.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crossbeam_utils::CachePadded;
use moir_anderson::{OneTimeCompact, OneTimeFolded, OneTimeGrid, OneTimeRenaming};
use renaming_core::Full;
use renaming_harness::Listing;
use renaming_harness::plan::Contestant;

use super::workloads::measure;
use crate::dense::simulate::Theorem;

pub(super) const GRIDS: &[Contestant] = &[
    (Theorem::OneTimeGrid.listing(), |case, trial| {
        measure(OneTimeGrid::try_new, 8 * case.size.pow(2), case, trial)
    }),
    (Theorem::Folded.listing(), |case, trial| {
        measure(OneTimeFolded::try_new, 12 * case.size.pow(2), case, trial)
    }),
];
pub(super) const COMPACT: Contestant = (Theorem::OneTimeCompact.listing(), |case, trial| {
    measure(OneTimeCompact::try_new, case.size.pow(4) / 2 + 8 * case.size.pow(2), case, trial)
});
pub(super) const TICKETS: Contestant =
    (Listing::peer("fetch-add", "one counter: k names, by read-modify-write"), |case, trial| {
        let build = |capacity| Ok(Tickets { next: CachePadded::default(), capacity });
        measure(build, size_of::<Tickets>(), case, trial)
    });

/// What programs use where they may read-modify-write.
struct Tickets {
    next: CachePadded<AtomicUsize>,
    capacity: usize,
}

// SAFETY: no two increments return the same value, and no run is long enough for it to wrap.
unsafe impl OneTimeRenaming for Tickets {
    fn capacity(&self) -> usize {
        self.capacity
    }

    fn namespace(&self) -> usize {
        self.capacity
    }

    fn acquire(&self) -> Result<usize, Full> {
        Some(self.next.fetch_add(1, Relaxed)).filter(|&name| name < self.capacity).ok_or(Full)
    }
}
