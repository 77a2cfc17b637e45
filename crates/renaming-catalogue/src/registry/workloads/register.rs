//! Register and drop, on real threads and in the simulator.

use std::{cell::Cell, hint::black_box, rc::Rc};

use levelarray::LevelArray;
use renaming_harness::{Error, Sample, Trial, check, timing::repeat};
use renaming_registry::Registry;
use renaming_sim::schedulers::Random;
use renaming_sim::{Cost, Sim, Simulation, measure};

use super::scan::{Counters, fill};

pub(crate) type Simulated<T> = Registry<T, LevelArray<Sim>, Sim>;

pub(crate) fn ours(
    registry: &Counters,
    residents: usize,
    threads: usize,
    trial: &Trial,
) -> Result<Sample, Error> {
    let _residents = fill(registry, residents)?;
    let sample = repeat(threads, trial, 512, |_| {
        move || registry.register().expect("the load is within the capacity").index()
    })?;
    check::equal("the number of entries left", registry.iter().count(), residents)?;
    Ok(sample)
}

pub(crate) fn seize(residents: usize, threads: usize, trial: &Trial) -> Result<Sample, Error> {
    let collector = &seize::Collector::new();
    let _residents: Vec<_> = (0..residents).map(|_| collector.enter_owned()).collect();
    repeat(threads, trial, 128, |_| move || drop(black_box(collector.enter_owned())))
}

/// The residents are registered but not pinned, so that they keep no garbage from being freed.
pub(crate) fn epoch(residents: usize, threads: usize, trial: &Trial) -> Result<Sample, Error> {
    let collector = &crossbeam_epoch::Collector::new();
    let _residents: Vec<_> = (0..residents).map(|_| collector.register()).collect();
    repeat(threads, trial, 16, |_| move || drop(black_box(collector.register().pin())))
}

/// Steps and cache-line transfers for a register and a drop under a random schedule. Each thread does
/// `rounds` of them to warm up, `rounds` that count, and `rounds` more to keep the others company.
pub(crate) fn simulate(
    registry: Simulated<()>,
    threads: usize,
    rounds: usize,
    seed: u64,
) -> Result<Sample, Error> {
    let shared = Rc::new((registry, Cell::new((0, 0))));
    Simulation::scope(seed, |sim| {
        sim.spawn_each(threads, &shared, move |(registry, total), _| {
            let work =
                || (0..rounds).for_each(|_| drop(registry.register().expect("there is room")));
            work();
            let ((), Cost { steps, transfers, .. }) = measure(work);
            total.update(|(all_steps, all_transfers)| {
                (all_steps + steps, all_transfers + transfers)
            });
            work();
        });
        sim.run(&mut Random::new(seed))
    })?;
    let ((steps, transfers), operations) = (shared.1.get(), (threads * rounds) as f64);
    Ok(Sample::default()
        .metric("steps_per_op", steps as f64 / operations)
        .metric("transfers_per_op", transfers as f64 / operations))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_that_have_settled_in_the_front_share_no_cache_line() {
        let sample = simulate(Registry::try_growing_in(64, Sim).unwrap(), 8, 200, 1).unwrap();
        assert_eq!(
            ["steps_per_op", "transfers_per_op"].map(|name| sample.get(name)),
            [Some(5.0), Some(0.0)]
        );
    }
}
