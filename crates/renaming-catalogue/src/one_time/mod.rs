//! The family of one-time renaming: threads use up one fresh object after another.

mod checks;
mod contestants;
mod workloads;

use contestants::Tickets;
use moir_anderson::{OneTimeCompact, OneTimeGrid};
use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Settings};
use workloads::measure;

use crate::dense::theorems::{self, Theorem};

const WORKLOAD: Listing =
    Listing::new("one-time", "the threads take all k names of one fresh object after another");
const THEOREMS: [Theorem; 2] = [Theorem::OneTimeGrid, Theorem::OneTimeCompact];
const DEFAULT_CAPACITY: usize = 16;

pub(crate) struct OneTime;

impl Family for OneTime {
    fn listing(&self) -> Listing {
        Listing::new("one-time", "one-time renaming: take a small unique integer for good")
    }

    fn runs_by_default(&self) -> bool {
        true
    }

    fn highlights(&self) -> Vec<Highlight> {
        vec![Highlight::new("Take an id for good, by reads and writes", WORKLOAD).only_in_full()]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let mut benchmarks = Vec::new();
        for threads in settings.threads_or_cores() {
            let capacities = settings.capacities_or(&[DEFAULT_CAPACITY.max(threads)]);
            benchmarks.extend(capacities.into_iter().map(|k| benchmark(threads, k)));
        }
        Ok(benchmarks)
    }

    fn simulated_benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let counts = settings.threads_or(&[1, 8, 80]).into_iter();
        Ok(counts.map(|k| theorems::benchmark(WORKLOAD, &THEOREMS, k)).collect())
    }

    fn subjects(&self) -> Vec<Subject> {
        checks::subjects()
    }
}

fn benchmark(threads: usize, k: usize) -> Benchmark {
    let mut benchmark = Benchmark::new(WORKLOAD, "names", threads).capacity(k).needing(threads);
    if k > OneTimeGrid::MAX_CAPACITY {
        benchmark.skip(format!("its grid has a capacity of {} at most", OneTimeGrid::MAX_CAPACITY));
    }
    let [grid, compact] = THEOREMS.map(Theorem::listing);
    benchmark.add(grid, move |trial| measure(OneTimeGrid::try_new, k, 8 * k * k, threads, trial));
    if k <= OneTimeCompact::MAX_CAPACITY {
        let bytes = k.pow(4) / 2 + 8 * k * k;
        benchmark
            .add(compact, move |trial| measure(OneTimeCompact::try_new, k, bytes, threads, trial));
    } else {
        benchmark
            .leave_out(compact, format!("above a capacity of {}", OneTimeCompact::MAX_CAPACITY));
    }
    benchmark.add(Tickets::LISTING, move |trial| {
        measure(Tickets::try_new, k, size_of::<Tickets>(), threads, trial)
    });
    benchmark
}
