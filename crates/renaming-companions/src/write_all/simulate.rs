//! Total work against the number of workers, in the simulator.
//!
//! This is the Write-All problem itself: a task is one store to a cell of its own. Work counts the
//! steps of all workers until the last has returned. The default algorithm keeps its own block size,
//! and the other three get one block a worker, as in the paper's analysis.

use std::{cell::Cell, rc::Rc};

use renaming_core::SizeError;
use renaming_core::memory::{Atomic, Ordering::Relaxed};
use renaming_harness::{Error, Listing};
use renaming_sim::schedulers::LockStep;
use renaming_sim::{Cost, MAX_THREADS, Sim, SimError, Simulation};
use write_all::WriteAll;

use super::contestants::{Algorithm, EVERYONE, most_runs};

/// The usual sizes.
pub(crate) const WORKERS: [usize; 8] = [2, 4, 8, 16, 32, 64, 128, 256];
pub(crate) const TASKS: usize = 4096;

/// The naive algorithm takes this many steps at most, which is some seconds.
const MAX_STEPS: usize = 1 << 26;
const MAX_TASKS: usize = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Schedule {
    LockStep,
    Adversary,
}

impl Schedule {
    pub(crate) const ALL: [Self; 2] = [Self::LockStep, Self::Adversary];

    pub(crate) fn listing(self) -> Listing {
        match self {
            Self::LockStep => {
                Listing::new("lock-step-writes", "simulated: all workers move at the same pace")
            }
            Self::Adversary => Listing::new(
                "adversarial-writes",
                "simulated: workers are held back until they crowd on one task",
            ),
        }
    }
}

/// What one simulated loop cost, over all workers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Work {
    pub(crate) cost: Cost,
    /// The steps that were tasks.
    pub(crate) runs: u64,
    /// For a tree, the paper's bound on `runs` under any schedule.
    pub(crate) most_runs: Option<u64>,
}

/// `None` is the naive algorithm, in which everyone does everything.
pub(super) fn contestants() -> impl Iterator<Item = Option<Algorithm>> {
    Algorithm::ALL.map(Some).into_iter().chain([None])
}

pub(super) fn listing(algorithm: Option<Algorithm>) -> Listing {
    algorithm.map_or(EVERYONE, Algorithm::listing)
}

pub(crate) fn name(algorithm: Option<Algorithm>) -> &'static str {
    listing(algorithm).name
}

pub(super) fn check_size(workers: usize, tasks: usize) -> Result<usize, SizeError> {
    SizeError::check("simulated workers", workers, 1..=MAX_THREADS)?;
    SizeError::check("simulated tasks", tasks, 1..=MAX_TASKS.min(MAX_STEPS / workers))
}

/// One copy of the loop serves every simulated task.
#[inline(never)]
pub(super) fn work_on(job: &WriteAll<Sim>, worker: usize, task: &dyn Fn(usize)) {
    job.work(worker, task);
}

/// One point of the experiment. It is an error if a worker returns early, or a tree breaks its bound.
pub(crate) fn work(
    algorithm: Option<Algorithm>,
    schedule: Schedule,
    workers: usize,
    tasks: usize,
    seed: u64,
) -> Result<Work, Error> {
    check_size(workers, tasks)?;
    let build = |algorithm: Algorithm| {
        let config = match algorithm {
            Algorithm::Default => algorithm.config(),
            _ => algorithm.config().block_size(tasks.div_ceil(workers)),
        };
        WriteAll::try_with_config_in(tasks, workers, config, Sim)
    };
    let job = algorithm.map(build).transpose()?;
    let permutations = algorithm.and_then(Algorithm::permutations);
    let most_runs = job.as_ref().zip(permutations).map(|(job, orders)| most_runs(job, orders));

    let array = Rc::new(Array::new(tasks));
    let cost = Simulation::scope(seed, |sim| {
        sim.spawn_each(workers, &array, move |array, worker| {
            match &job {
                Some(job) => work_on(job, worker, &|task| array.write(task)),
                None => (0..tasks).for_each(|task| array.write(task)),
            }
            assert!(array.written.get() == tasks, "a worker returned with cells unwritten");
        });
        match schedule {
            Schedule::LockStep => sim.run(&mut LockStep::new())?,
            Schedule::Adversary => crowd(sim, &array)?,
        }
        Ok::<_, SimError>(sim.cost())
    })?;
    let runs = array.runs.get();
    if let Some(most) = most_runs.filter(|&most| runs > most) {
        return Err(Error::Wrong(format!("{runs} runs of a task exceed the bound of {most}")));
    }
    Ok(Work { cost, runs, most_runs })
}

/// The cells, and counts that cost no steps.
struct Array {
    cells: Vec<Atomic<u64, Sim>>,
    seen: Vec<Cell<bool>>,
    written: Cell<usize>,
    runs: Cell<u64>,
}

impl Array {
    fn new(len: usize) -> Self {
        let (cells, seen) = (0..len).map(|_| (Atomic::new(0), Cell::new(false))).unzip();
        Self { cells, seen, written: Cell::new(0), runs: Cell::new(0) }
    }

    fn write(&self, cell: usize) {
        self.cells[cell].store(1, Relaxed);
        self.written.update(|written| written + usize::from(!self.seen[cell].replace(true)));
        self.runs.update(|runs| runs + 1);
    }
}

/// An adaptive adversary. It stops each worker just before a task, when it is too late to skip it, and
/// releases only the largest crowd. That sends the most workers on to join other crowds.
///
/// It is greedy, so what it forces is a lower bound on the worst case.
fn crowd(sim: &mut Simulation, array: &Array) -> Result<(), SimError> {
    let cells = array.cells.as_ptr_range();
    let cells = cells.start.addr()..cells.end.addr();
    // In the order of their cells' addresses.
    let mut crowds = Vec::<(usize, Vec<usize>)>::new();
    let mut released = sim.runnable().to_vec();
    loop {
        for worker in released {
            while let Some(next) = sim.pending(worker) {
                if cells.contains(&next.address) {
                    match crowds.binary_search_by_key(&next.address, |crowd| crowd.0) {
                        Ok(at) => crowds[at].1.push(worker),
                        Err(at) => crowds.insert(at, (next.address, vec![worker])),
                    }
                    break;
                }
                sim.step(worker)?;
            }
        }
        let largest = (0..crowds.len()).rev().max_by_key(|&at| crowds[at].1.len());
        let Some(largest) = largest else { return Ok(()) };
        released = crowds.remove(largest).1;
        released.iter().try_for_each(|&worker| sim.step(worker))?;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_adversary_forces_exactly_the_bound_of_the_binary_tree() {
        for height in 0..=6 {
            let p = 1 << height;
            let work = work(Some(Algorithm::Default), Schedule::Adversary, p, p, 1).unwrap();
            assert_eq!((work.runs, work.most_runs), (3_u64.pow(height), Some(work.runs)));
        }
    }

    #[test]
    fn every_algorithm_does_far_less_than_the_naive_one() {
        let with_contestants = |schedule| contestants().map(move |algorithm| (schedule, algorithm));
        for (schedule, contestant) in Schedule::ALL.into_iter().flat_map(with_contestants) {
            let (algorithm, workers) = (name(contestant), 64);
            let work = work(contestant, schedule, workers, 1024, 1).unwrap();
            let naive = 1024 * workers as u64;
            if algorithm == EVERYONE.name {
                assert_eq!((work.cost.steps, work.runs), (naive, naive));
            } else {
                let less = work.cost.steps < naive && 4 * work.runs < naive;
                assert!(less, "{algorithm}, {schedule:?}: {work:?}");
            }
        }
    }

    #[test]
    fn the_bound_holds_for_ragged_trees() {
        for algorithm in [Algorithm::Default, Algorithm::Tree] {
            for (workers, tasks) in [(3, 1), (3, 7), (5, 33), (17, 5), (23, 100)] {
                let work = work(Some(algorithm), Schedule::Adversary, workers, tasks, 1).unwrap();
                assert!((tasks as u64..=work.most_runs.unwrap()).contains(&work.runs));
            }
        }
    }
}
