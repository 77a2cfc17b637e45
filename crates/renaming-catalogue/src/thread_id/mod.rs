//! The `thread-id` family: finding out which thread this is.

use std::{ptr::NonNull, sync::atomic::AtomicUsize, thread};

use renaming_harness::timing::repeat;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Sample, Settings, Trial};
use renaming_registry::ThreadIndex;
use thread_local::ThreadLocal;

const OURS: Listing = Listing::ours("thread-index", "ThreadIndex::current: a small dense number");
const THREAD_LOCAL: Listing = Listing::peer(
    "thread-local-get",
    "ThreadLocal::get: reads a dense id, and also looks up this thread's value",
);
const STD: Listing =
    Listing::peer("std-thread-id", "thread::current().id(): unique, but not dense");
const READ: Listing = Listing::new("read-id", "each thread reads its own id, which it already has");

const ROUND: u64 = 2048;

pub(crate) struct ThreadIds;

/// Each thread calls `first` once, and then `read` again and again.
fn time<T: PartialEq>(
    threads: usize,
    trial: &Trial,
    first: impl Fn() -> T + Sync,
    read: impl Fn() -> T + Sync + Copy,
) -> Result<Sample, Error> {
    repeat(threads, trial, ROUND, |_| {
        assert!(first() == read(), "a thread's id changed");
        read
    })
}

impl Family for ThreadIds {
    fn listing(&self) -> Listing {
        Listing::new("thread-id", "the current thread's id")
    }

    fn highlights(&self) -> Vec<Highlight> {
        vec![Highlight::new("Read this thread's small id", READ).only_in_full()]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let benchmark = |threads| {
            let mut benchmark = Benchmark::new(READ, "reads", threads);
            let index = || ThreadIndex::current().get();
            benchmark.add(OURS, move |trial| time(threads, trial, index, index));
            benchmark.add(THREAD_LOCAL, move |trial| {
                let local = &ThreadLocal::<AtomicUsize>::new();
                let first = || Some(NonNull::from(local.get_or_default()));
                time(threads, trial, first, move || local.get().map(NonNull::from))
            });
            let id = || thread::current().id();
            benchmark.add(STD, move |trial| time(threads, trial, id, id));
            benchmark
        };
        Ok(settings.threads_or_cores().into_iter().map(benchmark).collect())
    }
}
