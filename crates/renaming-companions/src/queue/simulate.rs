//! A workload in the simulator, where the order of the operations is known exactly.

use std::{cell::RefCell, rc::Rc};

use relaxed_queue::QueueConfig;
use renaming_core::memory::{Memory, Native};
use renaming_harness::{Error, Sample};
use renaming_sim::{Sim, Simulation, schedulers::Random};

use super::contestants::ours;
use super::workloads::{Shape, quality::replay};

/// Runs about `pairs` pushes and pops under a random schedule, or else as many as the figures
/// need. The first quarter lets the internal queues settle, and is left out of the rank errors and delays.
pub(super) fn simulate(
    shape: Shape,
    config: QueueConfig,
    pairs: Option<usize>,
    seed: u64,
) -> Result<Sample, Error> {
    let (queue, span) = ours(shape, config, Sim)?;
    let mut first = shape.first_items(seed);
    Native::with_caller(|caller| caller.reseed(seed));
    queue.fill(&mut first);

    // The rank error takes some multiples of its own size to settle.
    let each = pairs.unwrap_or((16 * span).clamp(100_000, 2_000_000)).div_ceil(shape.threads);
    let shared = Rc::new((queue, RefCell::new(Vec::new())));
    let cost = Simulation::scope(seed, |sim| {
        sim.spawn_each(shape.threads, &shared, move |(queue, log), thread| {
            let log = &mut |event| log.borrow_mut().push(event);
            shape.work_logged(&mut *queue.enter(thread), (thread, each), seed, log);
        });
        sim.run(&mut Random::new(seed)).map(|()| sim.cost())
    })?;
    let pairs = each * shape.threads;
    let quality = replay(&first, &shared.1.borrow(), shape.workload.order(), pairs / 4)?;
    Ok(quality.add_to(Sample::simulated(cost, pairs)))
}
