//! The id allocator and its peers.

use renaming_harness::Listing;
use renaming_harness::churn::Store;
use renaming_ids::IdAllocator;

pub(super) const QUICKEST: Listing =
    Listing::ours("id-allocator", "IdAllocator, in the quickest order");
pub(super) const DELAYED: Listing =
    Listing::ours("id-allocator-delayed", "IdAllocator, in the order that delays reuse");
pub(super) const SBITMAP: Listing = Listing::peer(
    "sbitmap-ids",
    "the sbitmap crate, with a hint for each thread; it can refuse when an id is free",
);
pub(super) const LOCKED: Listing =
    Listing::peer("mutex-slab-ids", "parking_lot's Mutex around a Slab");

pub(super) struct Allocator(pub(super) IdAllocator);

impl Store for Allocator {
    type Key = usize;

    #[inline(always)]
    fn take(&self, _: &mut usize) -> Option<usize> {
        Some(self.0.allocate().expect("refused while an id was free"))
    }

    #[inline(always)]
    fn give(&self, id: usize, _: &mut usize) {
        self.0.free(id).expect("two threads had one id");
    }
}
