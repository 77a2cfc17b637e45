//! What each thread does in a workload. The timed run, the checked run and the simulator share this.

use super::shape::{Shape, Workload};
use crate::churn::loops::{scan, single, steady, take_many, waves};
use crate::churn::{Belt, Contestant, Draws};

pub(super) trait Workers: Sync {
    /// Does the prefill of `thread`, and gives its work. Each call does a round, and says how many
    /// operations that was.
    fn worker(&self, thread: usize) -> Box<dyn FnMut() -> u64 + '_>;
}

/// What the threads of one run share.
pub(super) struct Stage<'a, C: Contestant> {
    names: &'a C,
    shape: Shape,
    seed: u64,
    belts: Vec<Belt<C::Name<'a>>>,
}

impl<'a, C: Contestant> Stage<'a, C> {
    pub(super) fn new(names: &'a C, shape: Shape, seed: u64) -> Self {
        let pairs = if shape.workload == Workload::Handoff { shape.acquirers() } else { 0 };
        Self { names, shape, seed, belts: Belt::several(pairs, shape.share() - shape.prefilled()) }
    }
}

impl<C: Contestant> Workers for Stage<'_, C> {
    fn worker(&self, thread: usize) -> Box<dyn FnMut() -> u64 + '_> {
        let Self { names, shape, seed, ref belts } = *self;
        let (acquires, rest) = (thread < shape.acquirers(), shape.share() - shape.prefilled());
        let (replaced, buffered) = match shape.workload {
            Workload::Steady => (rest, 0),
            Workload::Single | Workload::Oversubscribed | Workload::Collect => (0, 0),
            Workload::Paper | Workload::Scan | Workload::Handoff => (0, rest),
        };
        let mut local = names.local(thread);
        let kept = if acquires { shape.prefilled() + replaced } else { 0 };
        let mut held = take_many(names, &mut local, kept);
        let mut draws = Draws::at_least(rest.max(4096), replaced, seed, thread);
        let mut buffer = Vec::with_capacity(buffered);
        Box::new(move || match (shape.workload, acquires) {
            (Workload::Single | Workload::Oversubscribed, _) => single(names, &mut local),
            (Workload::Collect, _) => scan(names),
            (Workload::Scan, false) => {
                scan(names);
                0
            }
            (Workload::Paper | Workload::Scan, _) => waves(names, &mut local, &mut buffer, rest),
            (Workload::Steady, _) => steady(names, &mut local, &mut held, draws.round()),
            (Workload::Handoff, true) => belts[thread].produce(names, &mut local, &mut buffer),
            (Workload::Handoff, false) => {
                belts[thread - belts.len()].consume(names, &mut local, &mut buffer)
            }
        })
    }
}
