//! The counter in the simulator, where the true count is known at every step.

use std::{cell::Cell, rc::Rc};

use renaming_core::SizeError;
use renaming_core::memory::{Memory, Native};
use renaming_harness::Error;
use renaming_harness::traffic::Traffic;
use renaming_sim::schedulers::Random;
use renaming_sim::{MAX_THREADS, Scheduler, Simulation};

use super::workloads::{Counter, INCREMENTS_PER_READ, Workload};

/// The errors are those of a read made after every update, against all increments so far, the ones
/// that handles still hold included.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    pub(crate) traffic: Traffic,
    pub(crate) mean_error: f64,
    pub(crate) worst_error: u64,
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

/// `threads` threads make `increments` in all, on a counter in the simulator's memory.
pub(super) fn simulate<C: Counter>(
    counter: C,
    workload: Workload,
    threads: usize,
    increments: u64,
    seed: u64,
) -> Result<Outcome, Error> {
    let threads = SizeError::check("threads", threads, 1..=MAX_THREADS)?;
    let shared = Rc::new((counter, Cell::new(0_u64)));
    let each = increments.div_ceil(threads as u64);
    let work = move |(counter, count): &(C, Cell<u64>), thread| {
        let mut increment = counter.incrementer(thread);
        for done in 1..=each {
            increment();
            count.set(count.get() + 1);
            if done % INCREMENTS_PER_READ == 0 {
                workload.read(counter);
            }
        }
    };

    let (counter, count) = &*shared;
    let (mut reads, mut total_error, mut worst_error) = (0_u64, 0.0, 0);
    // The observer is no simulated thread, so it takes no steps and draws from this thread's caller.
    Native::with_caller(|caller| caller.reseed(seed.rotate_left(32)));
    let observe = || {
        let read = if workload == Workload::IncrementTotal { C::total } else { C::estimate };
        let error = read(counter).abs_diff(count.get());
        (reads, worst_error) = (reads + 1, error.max(worst_error));
        total_error += error as f64;
    };
    let scheduler: &mut dyn Scheduler = match workload {
        Workload::Stampede => &mut Stampede::default(),
        _ => &mut Random::new(seed),
    };
    let increments = each * threads as u64;
    let traffic = Simulation::scope(seed, |sim| {
        sim.spawn_each(threads, &shared, work);
        Traffic::of_run(sim, scheduler, increments, observe)
    })?;
    renaming_harness::check::equal("the sum", counter.total(), increments)?;
    Ok(Outcome { traffic, mean_error: total_error / reads.max(1) as f64, worst_error })
}

#[cfg(test)]
mod tests {
    use multicounter::{CounterConfig, MultiCounter};
    use renaming_sim::Sim;

    use super::*;

    fn worst_error(workload: Workload, counters: usize, config: CounterConfig) -> u64 {
        let counter = MultiCounter::try_with_config_in(counters, config, Sim).unwrap();
        simulate(counter, workload, 80, 60_000, 1).unwrap().worst_error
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
