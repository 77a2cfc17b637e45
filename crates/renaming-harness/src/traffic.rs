//! Where a simulation's cache-line transfers go.

use foldhash::HashMap;
use renaming_sim::{Cost, Op, Scheduler, Simulation};

use crate::{Error, Sample};

const LINE: usize = 64;

/// What one operation costs on average.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Traffic {
    /// Accesses to shared memory.
    pub steps: f64,
    /// Cache lines that move between cores.
    pub transfers: f64,
    /// The transfers of the one line that has the most. Those of a line happen one after another, so
    /// this is what limits throughput when there are many cores.
    pub busiest_line: f64,
}

impl Traffic {
    /// Runs `sim` to its end, in which it does `operations`. `after_write` is called after each step
    /// that is no load or pause.
    pub fn of_run(
        sim: &mut Simulation,
        scheduler: &mut dyn Scheduler,
        operations: u64,
        mut after_write: impl FnMut(),
    ) -> Result<Self, Error> {
        let mut lines = HashMap::<usize, u64>::default();
        while let Some(thread) = scheduler.pick(sim) {
            let Some(access) = sim.pending(thread) else { break };
            let before = sim.cost_of(thread).transfers;
            sim.step(thread)?;
            if sim.cost_of(thread).transfers > before {
                *lines.entry(access.address / LINE).or_default() += 1;
            }
            if Op::writes(access.op) {
                after_write();
            }
        }
        let Cost { steps, transfers, .. } = sim.cost();
        let each = |total: u64| total as f64 / operations.max(1) as f64;
        let busiest = lines.into_values().max().unwrap_or(0);
        Ok(Self { steps: each(steps), transfers: each(transfers), busiest_line: each(busiest) })
    }

    /// The figures as the metrics of a simulated run.
    pub fn sample(self) -> Sample {
        Sample::default()
            .metric("steps_per_op", self.steps)
            .metric("transfers_per_op", self.transfers)
            .metric("busiest_line_transfers_per_op", self.busiest_line)
    }
}
