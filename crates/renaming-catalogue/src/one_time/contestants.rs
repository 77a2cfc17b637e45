//! The peer of the one-time grids.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crossbeam_utils::CachePadded;
use moir_anderson::OneTimeRenaming;
use renaming_core::{Full, SizeError};
use renaming_harness::Listing;

/// What programs use where they may read-modify-write.
pub(super) struct Tickets {
    next: CachePadded<AtomicUsize>,
    capacity: usize,
}

impl Tickets {
    pub(super) const LISTING: Listing =
        Listing::peer("fetch-add", "one counter: k names, by read-modify-write");

    pub(super) fn try_new(capacity: usize) -> Result<Self, SizeError> {
        Ok(Self { next: CachePadded::default(), capacity })
    }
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
