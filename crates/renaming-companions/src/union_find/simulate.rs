//! The `union` workload in the simulator: steps and cache-line transfers for each edge.

use std::{cell::Cell, rc::Rc};

use renaming_core::SizeError;
use renaming_harness::plan::Outcome;
use renaming_harness::{Error, Sample};
use renaming_scenarios::forest::Shape;
use renaming_sim::{Simulation, schedulers::Random};

use super::contestants::variants::Variant;
use super::workloads::graphs::Graph;

const MAX_NODES: usize = 1 << 20;
const MAX_EDGES: usize = 8 * MAX_NODES;

pub(super) fn check_nodes(nodes: usize) -> Result<usize, SizeError> {
    SizeError::check("the nodes of a simulated graph", nodes, 1..=MAX_NODES)
}

/// Each thread unites one stretch of the edges, under a random schedule.
pub(super) fn simulate(variant: Variant, graph: &Graph, threads: usize, seed: u64) -> Outcome {
    let edges =
        SizeError::check("the edges of a simulated graph", graph.edges.len(), 0..=MAX_EDGES)?;
    let sets = variant.build(check_nodes(graph.nodes)?);
    let shared = Rc::new((sets, graph.edges.clone(), Cell::new(0)));
    let cost = Simulation::scope(seed, |sim| {
        sim.spawn_each(threads, &shared, move |(sets, all, merges), thread| {
            let mine = &all[edges * thread / threads..edges * (thread + 1) / threads];
            let merged = mine.iter().filter(|&&(a, b)| sets.union(a, b)).count();
            merges.update(|merges| merges + merged);
        });
        sim.run(&mut Random::new(seed)).map(|()| sim.cost())
    })?;

    let shape = Shape::of(&shared.0);
    shape.check_order().map_err(|violation| Error::Wrong(violation.to_string()))?;
    graph.check(shape.roots())?;
    graph.check_merges(shared.2.get())?;
    Ok(Sample::simulated(cost, edges))
}
