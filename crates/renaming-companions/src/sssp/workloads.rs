//! Whole searches, each checked against Dijkstra's distances.

use std::{path::Path, time::Instant};

use graph_files::search::{Adjacency, Paths, Weight, dijkstra, parallel, parallel_with, roads};
use graph_files::{Options, Weights};
use relaxed_queue::QueueConfig;
use renaming_core::try_boxed_slice;
use renaming_harness::plan::Outcome;
use renaming_harness::{Error, Sample};

use super::contestants::Search;
use crate::shared::graph_error;

/// Times a search on so many threads.
pub(super) type Problem = Box<dyn Fn(Search, usize) -> Outcome>;

fn problem<W: Weight>(
    graph: Result<Adjacency<W>, graph_files::Error>,
    source: u32,
) -> Result<Problem, Error> {
    let graph = graph.map_err(graph_error)?;
    let answer: Paths<W> = dijkstra(&graph, source).map_err(graph_error)?;
    Ok(Box::new(move |search, threads| {
        let start = Instant::now();
        let paths = match search {
            Search::Tuned => parallel(&graph, source, threads),
            Search::Paper => parallel_with(&graph, source, threads, QueueConfig::paper()),
            Search::Dijkstra => dijkstra(&graph, source),
        }
        .map_err(graph_error)?;
        let seconds = start.elapsed().as_secs_f64().max(1e-9);
        if !paths.same_distances(&answer) {
            return Err(Error::Wrong("its distances are not those of Dijkstra".to_owned()));
        }
        Ok(Sample::throughput(paths.reached() as f64 / seconds)
            .metric("time_ms", 1e3 * seconds)
            .metric("wasted_percent", 100.0 * paths.wasted_work()))
    }))
}

pub(super) fn from_file(path: &Path) -> Result<Problem, Error> {
    let mut options = Options::default();
    options.weights = true;
    let graph = graph_files::read_file(path, &options).map_err(graph_error)?;
    let mut degrees = try_boxed_slice(graph.nodes, |_| 0_usize)?;
    graph.edges.iter().for_each(|&(from, _)| degrees[from as usize] += 1);
    let busiest = (0..graph.nodes).max_by_key(|&node| degrees[node]);
    let empty = || Error::Input(format!("{}: the graph has no nodes", path.display()));
    let source = busiest.ok_or_else(empty)? as u32;
    match &graph.weights {
        None => problem(graph.adjacency::<u64>(None), source),
        Some(Weights::Integers(all)) => problem(graph.adjacency(Some(all)), source),
        Some(Weights::Decimals(all)) => problem(graph.adjacency(Some(all)), source),
    }
}

pub(super) fn on_roads(nodes: usize, seed: u64) -> Result<Problem, Error> {
    let (map, source) = roads(nodes, seed).map_err(graph_error)?;
    problem(Ok(map), source)
}
