//! The untimed runs: a wrapper that either checks every name or times every acquire.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use crossbeam_utils::CachePadded;
use foldhash::HashSet;
use hdrhistogram::Histogram;
use parking_lot::{Mutex, MutexGuard};

use super::contestant::Contestant;

const SHARDS: usize = 251;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Watch {
    Uniqueness,
    Latency,
}

pub(super) struct Watched<'c, C> {
    names: &'c C,
    watch: Watch,
    /// A set and not an array, because a peer's indices can be huge.
    held: Vec<CachePadded<Mutex<HashSet<usize>>>>,
    duplicate: Mutex<Option<usize>>,
    refusals: AtomicU64,
    /// Each thread's, in nanoseconds.
    latencies: Vec<CachePadded<Mutex<Histogram<u64>>>>,
}

fn histogram() -> Histogram<u64> {
    Histogram::new_with_max(60_000_000_000, 2).expect("the bounds are valid")
}

impl<'c, C> Watched<'c, C> {
    pub(super) fn new(names: &'c C, watch: Watch, threads: usize) -> Self {
        Self {
            names,
            watch,
            held: (0..SHARDS).map(|_| CachePadded::default()).collect(),
            duplicate: Mutex::new(None),
            refusals: AtomicU64::new(0),
            latencies: (0..threads).map(|_| CachePadded::new(Mutex::new(histogram()))).collect(),
        }
    }

    /// A name that two holders had at once.
    pub(super) fn duplicate(&self) -> Option<usize> {
        *self.duplicate.lock()
    }

    pub(super) fn refusals(&self) -> u64 {
        self.refusals.load(Relaxed)
    }

    pub(super) fn latencies(&self) -> Histogram<u64> {
        self.latencies.iter().fold(histogram(), |all, one| all + &*one.lock())
    }
}

impl<C: Contestant> Contestant for Watched<'_, C> {
    type Local<'a>
        = (C::Local<'a>, MutexGuard<'a, Histogram<u64>>)
    where
        Self: 'a;
    type Name<'a>
        = C::Name<'a>
    where
        Self: 'a;

    fn local(&self, thread: usize) -> Self::Local<'_> {
        (self.names.local(thread), self.latencies[thread].lock())
    }

    #[inline(never)]
    fn try_take<'a>(&'a self, (local, latencies): &mut Self::Local<'a>) -> Option<C::Name<'a>> {
        let start = (self.watch == Watch::Latency).then(Instant::now);
        let name = self.names.try_take(local);
        match (start, name.as_ref().map(C::index)) {
            (Some(start), _) => latencies.saturating_record(start.elapsed().as_nanos() as u64),
            (None, None) => drop(self.refusals.fetch_add(1, Relaxed)),
            (None, Some(index)) => {
                if !self.held[index % SHARDS].lock().insert(index) {
                    *self.duplicate.lock() = Some(index);
                }
            }
        }
        name
    }

    #[inline(never)]
    fn give<'a>(&'a self, name: C::Name<'a>, (local, _): &mut Self::Local<'a>) {
        if self.watch == Watch::Uniqueness {
            let index = C::index(&name);
            self.held[index % SHARDS].lock().remove(&index);
        }
        self.names.give(name, local);
    }

    fn index<'a>(name: &Self::Name<'a>) -> usize
    where
        Self: 'a,
    {
        C::index(name)
    }

    fn collect(&self, each: impl FnMut(usize)) {
        self.names.collect(each);
    }
}
