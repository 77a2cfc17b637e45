//! The paper's bound in terms of failures: what is left of the work once they are paid for.

use std::rc::Rc;

use renaming_core::memory::{Atomic, Ordering::SeqCst};
use renaming_harness::Error;
use renaming_sim::schedulers::LockStep;
use renaming_sim::{Op, Scheduler, Sim, Simulation};

use crate::union_find::contestants::variants::Variant;

/// One round of path halving: two loads and the compare-and-swap.
const STEPS_PER_FAILURE: f64 = 3.0;

/// For each operation, on average.
#[derive(Clone, Copy)]
pub(super) struct Work {
    pub(super) steps: f64,
    /// The compare-and-swaps that failed, in a link, a rank or a compression.
    pub(super) failures: f64,
}

impl Work {
    pub(super) fn beyond_failures(self) -> f64 {
        self.steps - STEPS_PER_FAILURE * self.failures
    }
}

/// The paper's worst case: `threads` unions stop just after their links, and as many finds walk that
/// chain in lock step. Then the unions finish.
pub(super) fn worst_case(threads: usize) -> Result<Work, Error> {
    let sets = Rc::new(Variant::Halving.build(threads + 1));
    let trace = Simulation::recording(0, |sim| {
        sim.describe(sets.clone());
        sim.spawn_each(threads, &sets, |sets, at| _ = sets.union(at as u32, at as u32 + 1));
        let mut lock_step = LockStep::new();
        sim.run(&mut |sim: &Simulation| (sets.set_count() > 1).then(|| lock_step.pick(sim))?)?;
        sim.spawn_each(threads, &sets, |sets, _| _ = sets.find(0));
        while sim.runnable().last() >= Some(&threads) {
            let finds = sim.runnable().iter().filter(|&&thread| thread >= threads);
            finds.copied().collect::<Vec<_>>().into_iter().try_for_each(|find| sim.step(find))?;
        }
        sim.run(&mut LockStep::new()).map(|()| sim.trace())
    })?;
    let swaps = trace.iter().filter(|step| step.access.op == Op::CompareExchange);
    let failures = swaps.filter(|step| step.before == step.after).count();
    let each = |total: usize| total as f64 / (2 * threads) as f64;
    Ok(Work { steps: each(trace.len()), failures: each(failures) })
}

/// Finds that walk such a chain and never compress it. None fails, and each pays for every link.
pub(super) fn without_compression(threads: usize) -> Result<Work, Error> {
    let parent = |element: usize| Atomic::<usize, Sim>::new(threads.min(element + 1));
    let parents: Rc<Vec<_>> = Rc::new((0..=threads).map(parent).collect());
    let steps = Simulation::scope(0, |sim| {
        sim.spawn_each(threads, &parents, |parents, _| {
            let mut element = 0;
            loop {
                match parents[element].load(SeqCst) {
                    parent if parent == element => break,
                    parent => element = parent,
                }
            }
        });
        sim.run(&mut LockStep::new()).map(|()| sim.now())
    })?;
    Ok(Work { steps: steps as f64 / threads as f64, failures: 0.0 })
}
