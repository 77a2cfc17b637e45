//! A workload in the simulator: steps and cache-line transfers for each acquire and release.

use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use renaming_sim::schedulers::Random;
use renaming_sim::{Scheduler, Simulation, stopping};

use super::desk::{Clerk, Desk, Shelves, Ticket};
use super::shape::{Shape, Workload};
use super::workloads::{Stage, Workers};
use crate::churn::Contestant;
use crate::{Error, Sample};

/// Measuring for longer than this moves few figures by as much as one percent.
const ENOUGH_STEPS: u64 = 1_000_000;

/// Counts releases, and does no more work once the simulation is over.
struct Counted<'d> {
    desk: &'d dyn Desk,
    releases: &'d AtomicU64,
}

impl Contestant for Counted<'_> {
    type Local<'a>
        = Box<dyn Clerk + 'a>
    where
        Self: 'a;
    type Name<'a>
        = Option<Ticket>
    where
        Self: 'a;

    fn local(&self, thread: usize) -> Self::Local<'_> {
        self.desk.clerk(thread)
    }

    fn try_take<'a>(&'a self, clerk: &mut Self::Local<'a>) -> Option<Option<Ticket>> {
        if stopping() { Some(None) } else { clerk.take().map(Some) }
    }

    fn give<'a>(&'a self, name: Option<Ticket>, clerk: &mut Self::Local<'a>) {
        name.into_iter().for_each(|ticket| clerk.give(ticket));
        // Simulated threads share one OS thread, so this loses no count.
        self.releases.store(self.releases.load(Relaxed) + 1, Relaxed);
    }

    fn index(&self, name: &Option<Ticket>) -> usize {
        name.map_or(0, |ticket| ticket.index)
    }
}

/// Lends a simulated thread a desk of its own, at the one contestant.
type Lend = Box<dyn Fn(&mut dyn FnMut(&dyn Desk))>;

/// Warms up under a random schedule and then measures, each for `turnovers` releases of every name
/// held. A slow algorithm gets fewer, and no figures if it could not release each name once.
///
/// Only settling takes that long in a large run, so the measurement may end after [`ENOUGH_STEPS`].
/// It then ends on a whole turnover, since a workload can go in waves of acquires and of releases.
pub(super) fn simulate(
    names: impl Contestant + 'static,
    shape: Shape,
    seed: u64,
    turnovers: u64,
) -> Result<Sample, Error> {
    run(
        Box::new(move |work| work(&Shelves::new(&names, shape.threads, false))),
        shape,
        seed,
        turnovers,
    )
}

fn run(lend: Lend, shape: Shape, seed: u64, turnovers: u64) -> Result<Sample, Error> {
    let shared = Rc::new((lend, AtomicU64::new(0)));
    let (cost, done) = Simulation::scope(seed, |sim| {
        sim.spawn_each(shape.threads, &shared, move |(lend, releases), thread| {
            lend(&mut |desk| {
                let counted = Counted { desk, releases };
                let stage = Stage::new(&counted, shape, seed);
                let mut work = stage.worker(thread);
                while !stopping() {
                    work();
                }
            });
        });

        let mut random = Random::new(seed);
        let turnover = shape.peak() as u64;
        let releases = (turnovers * turnover).clamp(20_000, 2_000_000);
        let budget = (4 * releases).max(ENOUGH_STEPS);
        let mut phase = |enough_steps| {
            let (before, released) = (sim.cost(), shared.1.load(Relaxed));
            let done = || shared.1.load(Relaxed) - released;
            let mut seen = 0;
            sim.run(&mut |sim: &Simulation| {
                let (steps, done) = (sim.now() - before.steps, done());
                let just_released = std::mem::replace(&mut seen, done) != done;
                let enough =
                    steps >= enough_steps && just_released && done.is_multiple_of(turnover);
                (done < releases && steps < budget && !enough).then(|| random.pick(sim))?
            })?;
            Ok::<_, Error>((sim.cost() - before, done()))
        };
        let (_, warmed) = phase(u64::MAX)?;
        // A warm-up that ran out of steps may have stopped inside a wave, which only length evens out.
        let mid_wave = shape.workload == Workload::Paper && warmed < releases;
        phase(if mid_wave { u64::MAX } else { ENOUGH_STEPS })
    })?;
    let per_operation =
        |total: u64| (done >= shape.peak() as u64).then(|| total as f64 / done as f64);
    Ok(Sample::default()
        .metric("steps_per_op", per_operation(cost.steps))
        .metric("read_modify_writes_per_op", per_operation(cost.read_modify_writes))
        .metric("transfers_per_op", per_operation(cost.transfers)))
}

#[cfg(test)]
mod tests {
    use levelarray::{LevelArray, LevelArrayConfig};
    use renaming_sim::Sim;

    use super::*;
    use crate::renaming::algorithm::Algorithm;
    use crate::renaming::baselines::{Baseline, LeftToRight};

    fn transfers(
        config: LevelArrayConfig,
        workload: Workload,
        names_each: usize,
        capacity: usize,
    ) -> f64 {
        let shape =
            Shape { workload, threads: 80, capacity, prefill: 0, names_each: Some(names_each) };
        let names = LevelArray::try_with_config_in(capacity, config, Sim).unwrap();
        simulate(names, shape, 1, 10).unwrap().get("transfers_per_op").unwrap()
    }

    #[test]
    fn a_measurement_that_ends_early_takes_in_whole_waves() {
        // A wave is acquires of two and three steps and releases of one, so part of it has another mean.
        let shape = Shape {
            workload: Workload::Paper,
            threads: 1,
            capacity: 2,
            prefill: 0,
            names_each: None,
        };
        let names = Baseline::<LeftToRight>::build(2, Sim).unwrap();
        let steps = simulate(names, shape, 1, 200_000).unwrap().get("steps_per_op").unwrap();
        assert_eq!(steps, 3.5);
    }

    #[test]
    fn eighty_threads_settle_on_lines_of_their_own() {
        for (workload, names) in
            [(Workload::Single, 1), (Workload::Paper, 100), (Workload::Steady, 100)]
        {
            for room in [1, 3, 10] {
                let transfers =
                    transfers(LevelArrayConfig::tuned(), workload, names, 80 * names * room);
                assert!(transfers < 0.1, "{workload:?} with {room} times the room: {transfers}");
            }
        }
        assert!(transfers(LevelArrayConfig::paper(), Workload::Single, 1, 800) > 1.0);
    }
}
