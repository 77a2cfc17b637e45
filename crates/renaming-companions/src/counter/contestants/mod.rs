//! The counters that are compared.

pub(super) mod batching;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use batching::{Batched, ThreadCached};
use crossbeam_utils::CachePadded;
use fast_counter::ConcurrentCounter;
use multicounter::{CounterConfig, MultiCounter, TrackedCounter};
use renaming_core::memory::{Memory, Native};
use renaming_harness::plan::{Case, Contestant, Outcome};
use renaming_harness::{Listing, Trial};

use super::workloads::{Counter, Workload, run};

pub(super) const HANDLE: Listing = Listing::ours(
    "multicounter-handle",
    "a MultiCounter through handles, which make one two-choice update a batch",
);
pub(super) const PAPER: Listing = Listing::ours(
    "multicounter",
    "add to the emptier of two random bins; read one bin and multiply",
);
pub(super) const ONE_CHOICE: Listing =
    Listing::baseline("one-choice", "add to one random bin; the bins drift apart");
pub(super) const ONE_WORD: Listing = Listing::peer("atomic-u64", "one AtomicU64");
pub(super) const SHARDED: Listing =
    Listing::peer("fast-counter", "a shard for each thread; a read sums them all");
pub(super) const TRACKED: Listing = Listing::ours(
    "tracked-counter",
    "a TrackedCounter: handles that also store their counts, for an exact total",
);
pub(super) const BATCHED: Listing =
    Listing::baseline("batched-atomic", "one atomic word, to which each thread adds 512 at a time");
pub(super) const CACHED: Listing = Listing::baseline(
    "thread-cached",
    "the same with readable batches, as in folly's ThreadCachedInt and Linux's percpu_counter",
);

/// Those that cannot see what their threads hold back.
pub(super) const ESTIMATING: &[Contestant<Workload>] = &[
    (HANDLE, |case, trial| run(&MultiCounter::try_new(case.size)?, case, trial)),
    (PAPER, |case, trial| direct(CounterConfig::paper(), case, trial)),
    (ONE_CHOICE, |case, trial| direct(CounterConfig::paper().one_choice(), case, trial)),
    (BATCHED, |case, trial| run(&Batched::<Native>::new(), case, trial)),
];

pub(super) const EXACT: &[Contestant<Workload>] = &[
    (TRACKED, |case, trial| {
        run(&TrackedCounter::from(MultiCounter::try_new(case.size)?), case, trial)
    }),
    (CACHED, |case, trial| run(&ThreadCached::<Native>::new(case.threads)?, case, trial)),
    (ONE_WORD, one_word),
    // A shard for each thread is its best size: threads that start together get different shards, and
    // a read visits no idle one.
    (SHARDED, |case, trial| run(&ConcurrentCounter::new(case.threads), case, trial)),
];

pub(super) fn direct(config: CounterConfig, case: Case<Workload>, trial: &Trial) -> Outcome {
    run(&Direct(MultiCounter::try_with_config(case.size, config)?), case, trial)
}

pub(super) fn one_word(case: Case<Workload>, trial: &Trial) -> Outcome {
    run(&CachePadded::new(AtomicU64::new(0)), case, trial)
}

impl<M: Memory> Counter for MultiCounter<M> {
    fn incrementer(&self, _: usize) -> impl FnMut() {
        let mut handle = self.handle();
        move || handle.increment()
    }

    #[inline]
    fn estimate(&self) -> u64 {
        self.read()
    }

    fn total(&self) -> u64 {
        self.sum()
    }
}

impl<M: Memory> Counter for TrackedCounter<M> {
    fn incrementer(&self, _: usize) -> impl FnMut() {
        let mut handle = self.handle();
        move || handle.increment()
    }

    #[inline]
    fn estimate(&self) -> u64 {
        self.read()
    }

    #[inline]
    fn total(&self) -> u64 {
        TrackedCounter::total(self)
    }
}

/// A MultiCounter with the paper's increment, and no handle.
struct Direct(MultiCounter);

impl Counter for Direct {
    fn incrementer(&self, _: usize) -> impl FnMut() {
        || self.0.increment()
    }

    #[inline]
    fn estimate(&self) -> u64 {
        self.0.read()
    }

    fn total(&self) -> u64 {
        self.0.sum()
    }
}

impl Counter for CachePadded<AtomicU64> {
    fn incrementer(&self, _: usize) -> impl FnMut() {
        || _ = self.fetch_add(1, Relaxed)
    }

    #[inline]
    fn total(&self) -> u64 {
        self.load(Relaxed)
    }
}

impl Counter for ConcurrentCounter {
    fn incrementer(&self, _: usize) -> impl FnMut() {
        || self.add(1)
    }

    #[inline]
    fn total(&self) -> u64 {
        self.sum() as u64
    }
}
