//! The untimed runs: a wrapper that checks every name, or gathers the cost of every acquire.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crossbeam_utils::CachePadded;
use foldhash::HashSet;
use hdrhistogram::Histogram;
use parking_lot::{Mutex, MutexGuard};

use super::desk::{Clerk, Desk, Ticket};
use crate::churn::Contestant;

const SHARDS: usize = 251;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Watch {
    Uniqueness,
    Cost,
}

pub(super) struct Watched<'d> {
    desk: &'d dyn Desk,
    watch: Watch,
    /// A set and not an array, because a peer's indices can be huge.
    held: Vec<CachePadded<Mutex<HashSet<usize>>>>,
    duplicate: Mutex<Option<usize>>,
    refusals: AtomicU64,
    /// Each thread's.
    costs: Vec<CachePadded<Mutex<Histogram<u64>>>>,
}

/// It grows to fit, and is exact up to 255.
fn histogram() -> Histogram<u64> {
    Histogram::new(2).expect("the precision is valid")
}

impl<'d> Watched<'d> {
    pub(super) fn new(desk: &'d dyn Desk, watch: Watch, threads: usize) -> Self {
        Self {
            desk,
            watch,
            held: (0..SHARDS).map(|_| CachePadded::default()).collect(),
            duplicate: Mutex::new(None),
            refusals: AtomicU64::new(0),
            costs: (0..threads).map(|_| CachePadded::new(Mutex::new(histogram()))).collect(),
        }
    }

    /// A name that two holders had at once.
    pub(super) fn duplicate(&self) -> Option<usize> {
        *self.duplicate.lock()
    }

    pub(super) fn refusals(&self) -> u64 {
        self.refusals.load(Relaxed)
    }

    pub(super) fn costs(&self) -> Histogram<u64> {
        self.costs.iter().fold(histogram(), |all, one| all + &*one.lock())
    }
}

impl Contestant for Watched<'_> {
    type Local<'a>
        = (Box<dyn Clerk + 'a>, MutexGuard<'a, Histogram<u64>>)
    where
        Self: 'a;
    type Name<'a>
        = Ticket
    where
        Self: 'a;

    fn local(&self, thread: usize) -> Self::Local<'_> {
        (self.desk.clerk(thread), self.costs[thread].lock())
    }

    #[inline(never)]
    fn try_take<'a>(&'a self, (clerk, costs): &mut Self::Local<'a>) -> Option<Ticket> {
        let ticket = clerk.take();
        match ticket {
            None => drop(self.refusals.fetch_add(1, Relaxed)),
            Some(Ticket { cost, .. }) if self.watch == Watch::Cost => **costs += cost,
            Some(Ticket { index, .. }) => {
                if !self.held[index % SHARDS].lock().insert(index) {
                    *self.duplicate.lock() = Some(index);
                }
            }
        }
        ticket
    }

    #[inline(never)]
    fn give<'a>(&'a self, ticket: Ticket, (clerk, _): &mut Self::Local<'a>) {
        if self.watch == Watch::Uniqueness {
            self.held[ticket.index % SHARDS].lock().remove(&ticket.index);
        }
        clerk.give(ticket);
    }

    fn index(&self, ticket: &Ticket) -> usize {
        ticket.index
    }

    fn for_each_held(&self, mut each: impl FnMut(usize)) {
        self.desk.scan(&mut each);
    }
}
