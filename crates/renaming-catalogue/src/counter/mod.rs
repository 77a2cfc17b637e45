//! The MultiCounter against one atomic word, a sharded counter and two designs that batch.

mod checks;
pub(crate) mod claims;
mod contestants;
mod simulate;
mod workloads;

use contestants::batching::{Batched, ThreadCached};
use contestants::{BATCHED, CACHED, HANDLE, ONE_CHOICE, ONE_WORD, PAPER, SHARDED, TRACKED};
use contestants::{Direct, OneWord};
use fast_counter::ConcurrentCounter;
use multicounter::{CounterConfig, MultiCounter, TrackedCounter};
use renaming_core::SizeError;
use renaming_core::memory::Native;
use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Sample, Settings, Trial};
use renaming_sim::Sim;
use simulate::simulate;
use workloads::{Counter, Workload};

pub(crate) struct Counters;

/// The numbers of bins asked for, or else those of `MultiCounter::for_threads` and `more`.
fn sizes(settings: &Settings, threads: usize, more: &[usize]) -> Result<Vec<usize>, SizeError> {
    let sizes = settings.capacities_or(&[&[4 * threads], more].concat());
    let check = |m| SizeError::check("the number of counters", m, 1..=MultiCounter::MAX_COUNTERS);
    sizes.into_iter().map(check).collect()
}

/// What the contestants of one benchmark share.
#[derive(Clone, Copy)]
struct Case {
    workload: Workload,
    threads: usize,
    bins: usize,
}

impl Case {
    fn benchmark(self) -> Benchmark {
        Benchmark::new(self.workload.listing(), "increments", self.threads).capacity(self.bins)
    }

    /// Whether those counters take part that cannot see what their threads hold back.
    fn allows_estimates(self) -> bool {
        self.workload != Workload::IncrementTotal
    }

    fn measure<C: Counter>(
        self,
        build: impl Fn() -> Result<C, SizeError>,
    ) -> impl Fn(&Trial) -> Result<Sample, Error> {
        move |trial| {
            workloads::run(&build()?, self.workload, self.threads, trial).map(Sample::throughput)
        }
    }

    fn simulate<C: Counter>(
        self,
        increments: u64,
        build: impl Fn() -> Result<C, SizeError>,
    ) -> impl Fn(&Trial) -> Result<Sample, Error> {
        move |trial| {
            let outcome = simulate(build()?, self.workload, self.threads, increments, trial.seed)?;
            let sample = outcome.traffic.sample().metric("mean_error", outcome.mean_error);
            Ok(sample.metric("worst_error", outcome.worst_error as f64))
        }
    }

    fn measured(self) -> Benchmark {
        let (Self { threads, bins, .. }, mut benchmark) = (self, self.benchmark());
        if self.allows_estimates() {
            let paper = CounterConfig::paper();
            benchmark.add(HANDLE, self.measure(move || MultiCounter::try_new(bins)));
            for (listing, config) in [(PAPER, paper), (ONE_CHOICE, paper.one_choice())] {
                let build = move || MultiCounter::try_with_config(bins, config).map(Direct);
                benchmark.add(listing, self.measure(build));
            }
            benchmark.add(BATCHED, self.measure(|| Ok(Batched::<Native>::new())));
        }
        let tracked = move || MultiCounter::try_new(bins).map(TrackedCounter::from);
        benchmark.add(TRACKED, self.measure(tracked));
        benchmark.add(CACHED, self.measure(move || ThreadCached::<Native>::new(threads)));
        benchmark.add(ONE_WORD, self.measure(|| Ok(OneWord::default())));
        // A shard for each thread is its best size: threads that start together get different shards, and
        // a read visits no idle one.
        benchmark.add(SHARDED, self.measure(move || Ok(ConcurrentCounter::new(threads))));
        benchmark
    }

    fn simulated(self, quick: bool) -> Benchmark {
        let (Self { threads, bins, .. }, mut benchmark) = (self, self.benchmark());
        let with = |bins, config| move || MultiCounter::try_with_config_in(bins, config, Sim);
        let (tuned, paper) = (CounterConfig::tuned(), CounterConfig::paper());
        // Batches need many increments to fill, but those take long where each is a step of its own.
        let updates = if quick { 4_000 } else { 200_000 };
        let stores = if self.allows_estimates() { 2 * updates } else { updates / 4 };
        if self.allows_estimates() {
            benchmark.add(HANDLE, self.simulate(25 * updates, with(bins, tuned)));
            benchmark.add(PAPER, self.simulate(updates, with(bins, paper)));
            benchmark.add(ONE_CHOICE, self.simulate(updates, with(bins, paper.one_choice())));
            benchmark.add(BATCHED, self.simulate(25 * updates, || Ok(Batched::<Sim>::new())));
        }
        let estimates = with(bins, tuned);
        benchmark
            .add(TRACKED, self.simulate(stores, move || estimates().map(TrackedCounter::from)));
        benchmark.add(CACHED, self.simulate(stores, move || ThreadCached::<Sim>::new(threads)));
        // One bin and one choice make a plain fetch-and-add.
        benchmark.add(ONE_WORD, self.simulate(updates, with(1, paper.one_choice())));
        benchmark.leave_out(SHARDED, "of the simulator, which cannot see its atomics");
        benchmark
    }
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
        let mut benchmarks = Vec::new();
        for workload in [Workload::Increment, Workload::IncrementRead, Workload::IncrementTotal] {
            for threads in settings.threads_or_cores() {
                for bins in sizes(settings, threads, &[])? {
                    benchmarks.push(Case { workload, threads, bins }.measured());
                }
            }
        }
        if settings.workloads.iter().any(|name| name == Workload::Stampede.listing().name) {
            let (workload, threads) = (Workload::Stampede, settings.threads_or_cores()[0]);
            let mut stampede = Case { workload, threads, bins: 1 }.benchmark();
            stampede.skip("it is a schedule, and needs --simulate");
            benchmarks.push(stampede);
        }
        Ok(benchmarks)
    }

    fn simulated_benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let mut benchmarks = Vec::new();
        for workload in Workload::ALL {
            for threads in settings.threads_or(&[80]) {
                for bins in sizes(settings, threads, &[64])? {
                    benchmarks.push(Case { workload, threads, bins }.simulated(settings.quick));
                }
            }
        }
        Ok(benchmarks)
    }

    fn subjects(&self) -> Vec<Subject> {
        checks::subjects()
    }
}

#[cfg(test)]
mod tests {
    use renaming_harness::compare;

    use super::*;
    use crate::families;

    #[test]
    fn every_contestant_counts_right_measured_and_simulated() {
        let mut settings = Settings::quick();
        (settings.families, settings.threads) = (vec!["multicounter".into()], vec![2]);
        settings.repetitions = 1;
        assert_eq!(compare(&families(), &settings, |_| ()).unwrap().rows.len(), 2 * 8 + 4);
        settings.simulate = true;
        let rows = compare(&families(), &settings, |_| ()).unwrap().rows;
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
        settings.capacities = vec![1 << 20];
        assert!(matches!(compare(&families(), &settings, |_| ()), Err(Error::Size(_))));
    }
}
