//! The family `sssp`.

use std::cell::OnceCell;
use std::{path::Path, rc::Rc, time::Instant};

use relaxed_queue::QueueConfig;
use renaming_core::SizeError;

use super::parallel::{parallel, parallel_with};
use super::{Adjacency, Paths, Weight, dijkstra, roads::roads};
use crate::graph::{self, Options, Weights};
use crate::{Error, Family, Heat, Listing, Role, Sample, Settings};

const WORKLOAD: Listing = Listing::new(
    "shortest-paths",
    "all distances from one node of a road-like graph, or from a file's node with the most edges",
);
const MAX_NODES: usize = 1 << 26;

#[derive(Clone, Copy)]
enum Search {
    Tuned,
    Paper,
    Dijkstra,
}

const SEARCHES: [(Search, Listing); 3] = [
    (
        Search::Tuned,
        Listing::algorithm("multiqueue-sssp", Role::Ours, "what `renaming-lab sssp` runs"),
    ),
    (
        Search::Paper,
        Listing::algorithm("multiqueue-sssp-paper", Role::Ours, "the same on the plain form"),
    ),
    (
        Search::Dijkstra,
        Listing::algorithm("dijkstra", Role::Baseline, "a BinaryHeap, always on one thread"),
    ),
];

/// Times a search on so many threads.
type Problem = Box<dyn Fn(Search, usize) -> Result<Sample, Error>>;

fn problem<W: Weight>(graph: Adjacency<W>, source: u32) -> Result<Problem, Error> {
    let answer: Paths<W> = dijkstra(&graph, source)?;
    Ok(Box::new(move |search, threads| {
        let start = Instant::now();
        let paths = match search {
            Search::Tuned => parallel(&graph, source, threads),
            Search::Paper => parallel_with(&graph, source, threads, QueueConfig::paper()),
            Search::Dijkstra => dijkstra(&graph, source),
        }?;
        let seconds = start.elapsed().as_secs_f64().max(1e-9);
        if !paths.same_distances(&answer) {
            return Err(Error::Wrong("its distances are not those of Dijkstra".to_owned()));
        }
        Ok(Sample::throughput(paths.reached() as f64 / seconds)
            .metric("time_ms", 1e3 * seconds)
            .metric("wasted_percent", 100.0 * paths.wasted_work()))
    }))
}

fn from_file(path: &Path) -> Result<Problem, Error> {
    let graph = graph::read_file(path, &Options { weights: true, ..Options::default() })?;
    let mut degrees = vec![0_usize; graph.nodes];
    graph.edges.iter().for_each(|&(from, _)| degrees[from as usize] += 1);
    let busiest = (0..graph.nodes).max_by_key(|&node| degrees[node]);
    let empty = || Error::Input(format!("{}: the graph has no nodes", path.display()));
    let source = busiest.ok_or_else(empty)? as u32;
    let (nodes, edges, directed) = (graph.nodes, &graph.edges, graph.directed);
    match &graph.weights {
        None => problem(Adjacency::<u64>::new(nodes, edges, None, directed)?, source),
        Some(Weights::Integers(all)) => {
            problem(Adjacency::new(nodes, edges, Some(all), directed)?, source)
        }
        Some(Weights::Decimals(all)) => {
            problem(Adjacency::new(nodes, edges, Some(all), directed)?, source)
        }
    }
}

/// A heat for each thread count, on one problem that is built when the first needs it.
fn heats_on(
    settings: &Settings,
    describe: impl Fn(Heat) -> Heat,
    build: impl Fn() -> Result<Problem, Error> + 'static,
) -> Vec<Heat> {
    let shared = Rc::new((OnceCell::new(), build));
    let heat = |threads| {
        let mut heat = describe(Heat::new(WORKLOAD.name, "nodes reached", threads));
        for (search, listing) in SEARCHES {
            let shared = Rc::clone(&shared);
            heat.enter(listing.name, move |_| {
                let (cell, build) = &*shared;
                let problem = match cell.get() {
                    Some(problem) => problem,
                    None => build().map(|problem| cell.get_or_init(|| problem))?,
                };
                problem(search, threads)
            });
        }
        heat
    };
    settings.threads_or_cores().into_iter().map(heat).collect()
}

pub(in crate::queue) struct Searches;

impl Family for Searches {
    fn listing(&self) -> Listing {
        Listing::new("sssp", "shortest paths from one source; the capacity is in nodes")
    }

    fn algorithms(&self) -> Vec<Listing> {
        SEARCHES.map(|(_, listing)| listing).to_vec()
    }

    fn workloads(&self) -> Vec<Listing> {
        vec![WORKLOAD]
    }

    fn reads_graphs(&self) -> bool {
        true
    }

    fn heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        if let Some(path) = settings.graph.clone() {
            let name = path.file_name().unwrap_or(path.as_os_str()).display().to_string();
            return Ok(heats_on(settings, |heat| heat.variant(&name), move || from_file(&path)));
        }
        let mut heats = Vec::new();
        for nodes in settings.capacities_or(&[if settings.quick { 20_000 } else { 4_000_000 }]) {
            SizeError::check("the number of nodes", nodes, 1..=MAX_NODES)?;
            let seed = settings.seed;
            let build = move || roads(nodes, seed).and_then(|(map, source)| problem(map, source));
            heats.extend(heats_on(settings, |heat| heat.capacity(nodes).variant("roads"), build));
        }
        Ok(heats)
    }
}
