//! The `pool` family: names for a bounded number of holders, who wait when there is none.

mod contestants;
mod workloads;

use contestants::CONTESTANTS;
use renaming_harness::plan::{Case, plan};
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Settings};
use workloads::{AWAIT, TRY, WAIT};

const MAX_NAMES: usize = 1 << 20;

pub(crate) struct Pools;

fn benchmark(case: Case<Listing>) -> Benchmark {
    case.benchmark(case.work, "acquire-release pairs", CONTESTANTS)
}

impl Family for Pools {
    fn listing(&self) -> Listing {
        Listing::new("pool", "names for a bounded number of holders, with waiting")
    }

    fn highlights(&self) -> Vec<Highlight> {
        vec![
            Highlight::new("Await one of a bounded set of ids", AWAIT),
            Highlight::new("Wait in line for the only id", WAIT).only_in_full(),
        ]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let sizes = |threads: usize| settings.sizes("capacity", [threads.max(64); 2], MAX_NAMES);
        let roomy = |case: Case<_>| benchmark(case).needing(case.threads);
        let mut benchmarks = plan(&[TRY, AWAIT], &settings.threads_or_cores(), &sizes, &roomy)?;
        benchmarks.extend(plan(&[WAIT], &settings.threads_or(&[4]), &|_| Ok(vec![1]), &benchmark)?);
        Ok(benchmarks)
    }
}
