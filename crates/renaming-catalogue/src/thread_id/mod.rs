//! The `thread-id` family: finding out which thread this is.

mod workloads;

use renaming_harness::plan::{Case, Contestant};
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Settings};

const OURS: Listing = Listing::ours("thread-index", "ThreadIndex::current: a small dense number");
const THREAD_LOCAL: Listing = Listing::peer(
    "thread-local-get",
    "ThreadLocal::get: reads a dense id, and also looks up this thread's value",
);
const STD: Listing =
    Listing::peer("std-thread-id", "thread::current().id(): unique, but not dense");
const READ: Listing = Listing::new("read-id", "each thread reads its own id, which it already has");

const CONTESTANTS: &[Contestant] =
    &[(OURS, workloads::ours), (THREAD_LOCAL, workloads::thread_local), (STD, workloads::std_id)];

pub(crate) struct ThreadIds;

impl Family for ThreadIds {
    fn listing(&self) -> Listing {
        Listing::new("thread-id", "the current thread's id")
    }

    fn highlights(&self) -> Vec<Highlight> {
        vec![Highlight::new("Read this thread's small id", READ).only_in_full()]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let benchmark = |threads| Case::new((), threads, 0).benchmark(READ, "reads", CONTESTANTS);
        Ok(settings.threads_or_cores().into_iter().map(benchmark).collect())
    }
}
