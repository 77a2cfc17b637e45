//! The counter in the simulator, where the true count is known at every step.

use std::{cell::Cell, rc::Rc};

use multicounter::{CounterConfig, MultiCounter, TrackedCounter};
use renaming_core::SizeError;
use renaming_core::memory::{Memory, Native};
use renaming_harness::plan::{Case, Outcome};
use renaming_harness::{Benchmark, Error, check, traffic::Traffic};
use renaming_sim::{MAX_THREADS, Scheduler, Sim, Simulation, schedulers::Random};

use super::contestants::batching::{Batched, ThreadCached};
use super::contestants::{BATCHED, CACHED, HANDLE, ONE_CHOICE, ONE_WORD, PAPER, SHARDED, TRACKED};
use super::workloads::{Counter, INCREMENTS_PER_READ, Workload};

/// A [`Counter`] in the simulator's memory, behind `dyn`.
pub(super) trait Simulated {
    /// Makes so many increments as `thread`, and counts each in `count` once it has returned.
    fn work(&self, workload: Workload, thread: usize, increments: u64, count: &Cell<u64>);

    fn read(&self, exact: bool) -> u64;
}

impl<C: Counter> Simulated for C {
    fn work(&self, workload: Workload, thread: usize, increments: u64, count: &Cell<u64>) {
        let mut increment = self.incrementer(thread);
        for done in 1..=increments {
            increment();
            count.set(count.get() + 1);
            if done % INCREMENTS_PER_READ == 0 {
                workload.read(self);
            }
        }
    }

    fn read(&self, exact: bool) -> u64 {
        if exact { self.total() } else { self.estimate() }
    }
}

type Built = Result<Box<dyn Simulated>, SizeError>;

pub(super) fn with_bins(bins: usize, config: CounterConfig) -> Built {
    Ok(Box::new(MultiCounter::try_with_config_in(bins, config, Sim)?))
}

pub(super) fn benchmark(case: Case<Workload>, quick: bool) -> Benchmark {
    let mut benchmark = case.benchmark(case.work.listing(), "increments", &[]);
    let mut add = |listing, increments, build: fn(Case<Workload>) -> Built| {
        benchmark.add(listing, move |trial| simulate(build(case)?, case, increments, trial.seed));
    };
    // Batches need many increments to fill, but those take long where each is a step of its own.
    let updates = if quick { 4_000 } else { 200_000 };
    let stores = if case.work.allows_estimates() { 2 * updates } else { updates / 4 };
    if case.work.allows_estimates() {
        add(HANDLE, 25 * updates, |case| with_bins(case.size, CounterConfig::tuned()));
        add(PAPER, updates, |case| with_bins(case.size, CounterConfig::paper()));
        add(ONE_CHOICE, updates, |case| with_bins(case.size, CounterConfig::paper().one_choice()));
        add(BATCHED, 25 * updates, |_| Ok(Box::new(Batched::<Sim>::new())));
    }
    add(TRACKED, stores, |case| {
        let bins = MultiCounter::try_with_config_in(case.size, CounterConfig::tuned(), Sim)?;
        Ok(Box::new(TrackedCounter::from(bins)))
    });
    add(CACHED, stores, |case| Ok(Box::new(ThreadCached::<Sim>::new(case.threads)?)));
    // One bin and one choice make a plain fetch-and-add.
    add(ONE_WORD, updates, |_| with_bins(1, CounterConfig::paper().one_choice()));
    benchmark.leave_out(SHARDED, "of the simulator, which cannot see its atomics");
    benchmark
}

/// The paper's adversary: all threads read their two bins, and then all update, one after another.
#[derive(Default)]
struct Stampede {
    /// The threads that have yet to update in this round.
    updating: Vec<usize>,
    /// No thread below this one still has a load to make in this round.
    reading: usize,
}

impl Scheduler for Stampede {
    fn pick(&mut self, sim: &Simulation) -> Option<usize> {
        if self.updating.is_empty() {
            let loads = |&thread: &usize| sim.pending(thread).is_some_and(|next| !next.op.writes());
            if let Some(reader) = (self.reading..sim.threads()).find(loads) {
                self.reading = reader;
                return Some(reader);
            }
            self.reading = 0;
            self.updating.extend(sim.runnable().iter().rev());
        }
        self.updating.pop()
    }
}

/// The case's threads make `increments` in all. After every update an observer reads, and tells `seen`
/// how far that is from all increments so far, the ones that handles still hold included.
///
/// The observer is no simulated thread, so it takes no steps and draws from this thread's caller.
pub(super) fn observe(
    counter: Box<dyn Simulated>,
    Case { work, threads, .. }: Case<Workload>,
    increments: u64,
    (scheduler, seed): (&mut dyn Scheduler, u64),
    seen: &mut dyn FnMut(u64),
) -> Result<Traffic, Error> {
    let each = increments.div_ceil(SizeError::check("threads", threads, 1..=MAX_THREADS)? as u64);
    let (shared, increments) = (Rc::new((counter, Cell::new(0))), each * threads as u64);
    let (counter, count) = &*shared;
    let traffic = Simulation::scope(seed, |sim| {
        sim.spawn_each(threads, &shared, move |it, thread| it.0.work(work, thread, each, &it.1));
        let read = || seen(counter.read(!work.allows_estimates()).abs_diff(count.get()));
        Traffic::of_run(sim, scheduler, increments, read)
    })?;
    check::equal("the sum", counter.read(true), increments).map(|()| traffic)
}

/// What [`observe`] finds under the workload's schedule.
pub(super) fn simulate(
    counter: Box<dyn Simulated>,
    case: Case<Workload>,
    increments: u64,
    seed: u64,
) -> Outcome {
    let scheduler: &mut dyn Scheduler = match case.work {
        Workload::Stampede => &mut Stampede::default(),
        _ => &mut Random::new(seed),
    };
    let (mut reads, mut total, mut worst) = (0_u64, 0.0, 0);
    Native::with_caller(|caller| caller.reseed(seed.rotate_left(32)));
    let traffic = observe(counter, case, increments, (scheduler, seed), &mut |error| {
        (reads, total, worst) = (reads + 1, total + error as f64, error.max(worst));
    })?;
    let sample = traffic.sample().metric("mean_error", total / reads.max(1) as f64);
    Ok(sample.metric("worst_error", worst as f64))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn worst_error(workload: Workload, bins: usize, config: CounterConfig) -> u64 {
        let (counter, case) = (with_bins(bins, config).unwrap(), Case::new(workload, 80, bins));
        simulate(counter, case, 60_000, 1).unwrap().get("worst_error").unwrap() as u64
    }

    #[test]
    fn eighty_threads_keep_the_documented_bound_even_in_a_stampede() {
        for (counters, batch) in [(320, 1), (80, 1), (64, 1), (8, 1), (2, 1), (80, 8)] {
            let config = CounterConfig::paper().batch(batch);
            let bound = MultiCounter::with_config(counters, config).error_bound().unwrap();
            let (beyond, held_back) = (80_usize.saturating_sub(counters), 80 * (batch - 1));
            for workload in [Workload::Increment, Workload::Stampede] {
                let worst = worst_error(workload, counters, config);
                let allowed = bound + (2 * beyond * batch + held_back) as u64;
                assert!(worst <= allowed, "{counters} bins, {workload:?}: {worst} > {allowed}");
            }
        }
    }

    #[test]
    fn a_stampede_on_few_bins_is_worse_than_a_random_schedule() {
        let worst = |workload| worst_error(workload, 8, CounterConfig::paper());
        assert!(worst(Workload::Stampede) > worst(Workload::Increment));
    }

    #[test]
    fn a_stampede_makes_every_load_of_a_round_before_its_first_update() {
        let counter = Rc::new(MultiCounter::try_new_in(4, Sim).unwrap());
        let trace = Simulation::recording(0, |sim| {
            sim.spawn_each(3, &counter, |counter, _| (0..2).for_each(|_| counter.increment()));
            sim.run(&mut Stampede::default()).unwrap();
            sim.trace()
        });
        let initials: String = trace.iter().map(|step| &step.access.op.name()[..1]).collect();
        assert_eq!(initials, "llllllfff".repeat(2));
    }
}
