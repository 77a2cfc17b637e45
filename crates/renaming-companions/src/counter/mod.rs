//! The MultiCounter against one atomic word, a sharded counter and two designs that batch.

mod checks;
pub(crate) mod claims;
mod contestants;
mod simulate;
mod workloads;

use contestants::{BATCHED, CACHED, ESTIMATING, EXACT, HANDLE, ONE_WORD, PAPER, SHARDED, TRACKED};
use multicounter::MultiCounter;
use renaming_core::SizeError;
use renaming_harness::plan::{Case, plan};
use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Settings};
use workloads::Workload;

pub(crate) struct Counters;

/// The numbers of bins asked for, or else those of `MultiCounter::for_threads` and `more`.
fn sizes(settings: &Settings, threads: usize, more: &[usize]) -> Result<Vec<usize>, SizeError> {
    let sizes = settings.capacities_or(&[&[4 * threads], more].concat());
    let check = |m| SizeError::check("the number of counters", m, 1..=MultiCounter::MAX_COUNTERS);
    sizes.into_iter().map(check).collect()
}

fn measured(case: Case<Workload>) -> Benchmark {
    let estimating = if case.work.allows_estimates() { ESTIMATING } else { &[] };
    case.benchmark(case.work.listing(), "increments", &[estimating, EXACT].concat())
}

impl Family for Counters {
    fn listing(&self) -> Listing {
        Listing::new("multicounter", "shared counters: add from many threads, and read the count")
    }

    fn highlights(&self) -> Vec<Highlight> {
        let line = |words, workload: Workload, among: &[&'static str]| {
            Highlight::new(words, workload.listing()).among(among)
        };
        let full = |words, workload, among| line(words, workload, among).only_in_full();
        let batching = &[HANDLE.name, BATCHED.name][..];
        let [paper, tracked] = [PAPER, TRACKED].map(|it| [it.name, ONE_WORD.name, SHARDED.name]);
        vec![
            line("Count, with an update for each event", Workload::Increment, &paper),
            line("Count in batches", Workload::Increment, batching),
            full("Count in batches, and read often", Workload::IncrementRead, batching),
            full("Count, with an exact total at hand", Workload::Increment, &tracked),
            full(
                "Count, against folly's design",
                Workload::Increment,
                &[TRACKED.name, CACHED.name],
            ),
            full("Count, and take exact totals often", Workload::IncrementTotal, &tracked),
        ]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let workloads = [Workload::Increment, Workload::IncrementRead, Workload::IncrementTotal];
        let (threads, bins) =
            (settings.threads_or_cores(), |threads| sizes(settings, threads, &[]));
        let mut benchmarks = plan(&workloads, &threads, &bins, &measured)?;
        if settings.workloads.iter().any(|name| name == Workload::Stampede.listing().name) {
            let mut stampede = measured(Case::new(Workload::Stampede, threads[0], 1));
            stampede.skip("it is a schedule, and needs --simulate");
            benchmarks.push(stampede);
        }
        Ok(benchmarks)
    }

    fn simulated_benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let bins = |threads| sizes(settings, threads, &[64]);
        let benchmark = |case| simulate::benchmark(case, settings.quick);
        plan(&Workload::ALL, &settings.threads_or(&[80]), &bins, &benchmark)
    }

    fn subjects(&self) -> Vec<Subject> {
        checks::subjects()
    }
}

#[cfg(test)]
mod tests {

    use super::*;
    use crate::shared::testing::compare;

    #[test]
    fn every_contestant_counts_right_measured_and_simulated() {
        assert_eq!(compare("multicounter", |_| ()).unwrap().rows.len(), 2 * 8 + 4);
        let rows = compare("multicounter", |it| it.simulate = true).unwrap().rows;
        assert_eq!(rows.len(), 2 * (3 * 7 + 3));
        for row in rows {
            let worst = row.metrics["worst_error"];
            if row.workload != "increment-total" {
                assert_eq!(worst == 0.0, row.algorithm == ONE_WORD.name);
            } else if row.algorithm == TRACKED.name {
                // A thread counts its increment as made only once it has flushed too.
                assert!(worst <= 2.0, "{row:?}");
            }
        }
        let too_many = compare("multicounter", |it| it.capacities = vec![1 << 20]);
        assert!(matches!(too_many, Err(Error::Size(_))));
    }
}
