//! The registries and their peers.

use crossbeam_utils::CachePadded;
use renaming_harness::plan::{Case, Contestant};
use renaming_harness::{Benchmark, Listing};

use super::workloads::{Counters, register, scan, seize, thread_local};

pub(super) const GROWING: Listing =
    Listing::ours("registry-growing", "Registry::growing: no capacity, no lock");
pub(super) const FIXED: Listing =
    Listing::ours("registry-fixed", "Registry::new: a value per LevelArray name");
pub(super) const SEIZE: Listing = Listing::peer(
    "seize",
    "enter_owned: an id from a locked heap; it also starts and ends a protected section",
);
pub(super) const EPOCH: Listing = Listing::peer(
    "crossbeam-epoch",
    "register, pin, drop: allocates a list node; it also pins, and collects garbage",
);
const THREAD_LOCAL: Listing =
    Listing::peer("thread-local", "ThreadLocal::iter, over unpadded values");
const PADDED_THREAD_LOCAL: Listing = Listing::peer(
    "thread-local-padded",
    "ThreadLocal::iter, over values that are cache-padded as a registry's are",
);

/// A `ThreadLocal` needs a live thread for each value.
const MAX_THREAD_LOCALS: usize = 4096;

/// A case's work is the number of entries that stay throughout.
pub(super) const REGISTERING: &[Contestant<usize>] = &[
    (GROWING, |case, trial| register(&Counters::growing(), case, trial)),
    (FIXED, |case, trial| register(&Counters::try_new(case.size)?, case, trial)),
    (SEIZE, seize),
];

/// A case's size is the number of entries at the peak, and its work is how many of them are left.
pub(super) const SCANNING: &[Contestant<usize>] = &[
    (GROWING, |case, trial| scan(|_| Counters::growing(), case, trial)),
    (FIXED, |case, trial| scan(Counters::new, case, trial)),
];

pub(super) fn enter_thread_locals(benchmark: &mut Benchmark, entries: usize) {
    if entries > MAX_THREAD_LOCALS {
        let why = format!("above {MAX_THREAD_LOCALS} entries, since it needs a thread for each");
        benchmark.leave_out(THREAD_LOCAL, &why);
        return benchmark.leave_out(PADDED_THREAD_LOCAL, why);
    }
    let case = Case::new(entries, benchmark.threads(), entries);
    benchmark.add(THREAD_LOCAL, thread_local(case, |bare| bare));
    benchmark.add(PADDED_THREAD_LOCAL, thread_local(case, |padded: &CachePadded<_>| padded));
}
