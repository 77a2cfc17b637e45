//! Register and drop in the simulator.

use std::{cell::Cell, rc::Rc, sync::atomic::AtomicUsize};

use levelarray::LevelArray;
use renaming_harness::Sample;
use renaming_harness::plan::{Case, Contestant, Outcome};
use renaming_registry::Registry;
use renaming_sim::{Cost, Sim, Simulation, measure, schedulers::Random};

use super::contestants::{FIXED, GROWING};

/// A value is no word of the algorithm, so using it is no step.
pub(super) type Simulated = Registry<AtomicUsize, LevelArray<Sim>, Sim>;

pub(super) const CONTESTANTS: &[Contestant<usize>] = &[
    (GROWING, |case, trial| simulate(Registry::try_growing_in(64, Sim)?, case, trial.seed)),
    (FIXED, |case, trial| simulate(Registry::try_new_in(case.size, Sim)?, case, trial.seed)),
];

/// Steps and cache-line transfers for a register and a drop under a random schedule. Each thread does
/// `rounds` of them to warm up, `rounds` that count, and `rounds` more to keep the others company.
fn simulate(registry: Simulated, case: Case<usize>, seed: u64) -> Outcome {
    let Case { work: rounds, threads, .. } = case;
    let shared = Rc::new((registry, Cell::new(Cost::default())));
    Simulation::scope(seed, |sim| {
        sim.spawn_each(threads, &shared, move |(registry, total), _| {
            let round = |_| drop(registry.register().expect("there is room"));
            let [_, counted, _] = [(); 3].map(|()| measure(|| (0..rounds).for_each(round)).1);
            total.update(|total| total + counted);
        });
        sim.run(&mut Random::new(seed))
    })?;
    Ok(Sample::simulated(shared.1.get(), threads * rounds))
}

#[test]
fn threads_that_have_settled_in_the_front_share_no_cache_line() {
    let registry = Registry::try_growing_in(64, Sim).unwrap();
    let sample = simulate(registry, Case::new(200, 8, 64), 1).unwrap();
    assert_eq!(
        (sample.get("steps_per_op"), sample.get("transfers_per_op")),
        (Some(5.0), Some(0.0))
    );
}
