//! The id allocator and its peers.

use renaming_harness::churn::{self, Churn, LockedSlab, Store};
use renaming_harness::plan::{Case, Contestant, Outcome};
use renaming_harness::{Error, Listing, Meter, Trial};
use renaming_ids::{IdAllocator, IdOrder};
use sbitmap::Sbitmap;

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

pub(super) const CONTESTANTS: &[Contestant<Churn>] = &[
    (QUICKEST, |case, trial| time(case, trial, |bound| ours(bound, IdOrder::Quickest))),
    (DELAYED, |case, trial| time(case, trial, |bound| ours(bound, IdOrder::DelayReuse))),
    (SBITMAP, |case, trial| time(case, trial, |bound| Ok(Sbitmap::new(bound, None, false)))),
    (LOCKED, |case, trial| {
        time(case, trial, |bound| Ok(LockedSlab::new(slab::Slab::with_capacity(bound))))
    }),
];

fn time<S: Store>(
    case: Case<Churn>,
    trial: &Trial,
    build: fn(usize) -> Result<S, Error>,
) -> Outcome {
    let (ids, bytes) = Meter::bytes(|| build(case.size))?;
    Ok(churn::time(ids, case.work, case.threads, trial)?.metric("bytes", bytes))
}

fn ours(bound: usize, order: IdOrder) -> Result<Allocator, Error> {
    Ok(Allocator(IdAllocator::try_with_order(bound, order)?))
}

struct Allocator(IdAllocator);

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
