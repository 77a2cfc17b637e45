//! The family of one-time renaming: threads use up one fresh object after another.

mod checks;
mod contestants;
mod workloads;

use contestants::{COMPACT, GRIDS, TICKETS};
use moir_anderson::{OneTimeCompact, OneTimeGrid};
use renaming_harness::plan::{Case, plan};
use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Settings};

use crate::dense::simulate::{self, Theorem};

const WORKLOAD: Listing =
    Listing::new("one-time", "the threads take all k names of one fresh object after another");
const THEOREMS: [Theorem; 3] = [Theorem::OneTimeGrid, Theorem::Folded, Theorem::OneTimeCompact];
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
        let sizes = |threads| Ok(settings.capacities_or(&[DEFAULT_CAPACITY.max(threads)]));
        plan(&[()], &settings.threads_or_cores(), &sizes, &benchmark)
    }

    fn simulated_benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let counts = settings.threads_or(&[1, 8, 80]).into_iter();
        Ok(counts.map(|k| simulate::benchmark(WORKLOAD, &THEOREMS, k)).collect())
    }

    fn subjects(&self) -> Vec<Subject> {
        checks::subjects()
    }
}

fn benchmark(case: Case) -> Benchmark {
    let mut benchmark = case.benchmark(WORKLOAD, "names", GRIDS).needing(case.threads);
    if case.size > OneTimeGrid::MAX_CAPACITY {
        benchmark.skip(format!("its grid has a capacity of {} at most", OneTimeGrid::MAX_CAPACITY));
    }
    match OneTimeCompact::MAX_CAPACITY {
        most if case.size <= most => case.enter(&mut benchmark, COMPACT),
        most => benchmark.leave_out(COMPACT.0, format!("above a capacity of {most}")),
    }
    case.enter(&mut benchmark, TICKETS);
    benchmark
}
