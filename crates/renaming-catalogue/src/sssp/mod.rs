//! The family `sssp`.

use std::cell::OnceCell;
use std::{path::Path, rc::Rc, time::Instant};

use graph_files::search::{Adjacency, Paths, Weight, dijkstra, parallel, parallel_with, roads};
use graph_files::{Options, Weights};
use relaxed_queue::QueueConfig;
use renaming_core::{SizeError, try_boxed_slice};
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Sample, Settings};

use crate::graph_error::graph_error;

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
    (Search::Tuned, Listing::ours("multiqueue-sssp", "what `renaming-lab sssp` runs")),
    (Search::Paper, Listing::ours("multiqueue-sssp-paper", "the same on the plain form")),
    (Search::Dijkstra, Listing::baseline("dijkstra", "a BinaryHeap, always on one thread")),
];

/// Times a search on so many threads.
type Problem = Box<dyn Fn(Search, usize) -> Result<Sample, Error>>;

fn problem<W: Weight>(graph: Adjacency<W>, source: u32) -> Result<Problem, Error> {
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

fn from_file(path: &Path) -> Result<Problem, Error> {
    let mut options = Options::default();
    options.weights = true;
    let graph = graph_files::read_file(path, &options).map_err(graph_error)?;
    let mut degrees = try_boxed_slice(graph.nodes, |_| 0_usize)?;
    graph.edges.iter().for_each(|&(from, _)| degrees[from as usize] += 1);
    let busiest = (0..graph.nodes).max_by_key(|&node| degrees[node]);
    let empty = || Error::Input(format!("{}: the graph has no nodes", path.display()));
    let source = busiest.ok_or_else(empty)? as u32;
    match &graph.weights {
        None => problem(graph.adjacency::<u64>(None).map_err(graph_error)?, source),
        Some(Weights::Integers(all)) => {
            problem(graph.adjacency(Some(all)).map_err(graph_error)?, source)
        }
        Some(Weights::Decimals(all)) => {
            problem(graph.adjacency(Some(all)).map_err(graph_error)?, source)
        }
    }
}

/// A benchmark for each thread count, on one problem that is built when the first needs it.
fn benchmarks_on(
    settings: &Settings,
    describe: impl Fn(Benchmark) -> Benchmark,
    build: impl Fn() -> Result<Problem, Error> + 'static,
) -> Vec<Benchmark> {
    let shared = Rc::new((OnceCell::new(), build));
    let benchmark = |threads| {
        let mut benchmark = describe(Benchmark::new(WORKLOAD, "nodes reached", threads));
        for (search, listing) in SEARCHES {
            let shared = Rc::clone(&shared);
            benchmark.add(listing, move |_| {
                let (cell, build) = &*shared;
                let problem = match cell.get() {
                    Some(problem) => problem,
                    None => build().map(|problem| cell.get_or_init(|| problem))?,
                };
                problem(search, threads)
            });
        }
        benchmark
    };
    settings.threads_or_cores().into_iter().map(benchmark).collect()
}

pub(crate) struct Searches;

impl Family for Searches {
    fn listing(&self) -> Listing {
        Listing::new("sssp", "shortest paths from one source; the capacity is in nodes")
    }

    fn reads_graphs(&self) -> bool {
        true
    }

    fn highlights(&self) -> Vec<Highlight> {
        vec![
            Highlight::new("Find shortest paths on a road map", WORKLOAD)
                .capacity(1_000_000)
                .among(&["multiqueue-sssp", "dijkstra"])
                .only_in_full(),
        ]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        if let Some(path) = settings.graph.clone() {
            let name = path.file_name().unwrap_or(path.as_os_str()).display().to_string();
            return Ok(benchmarks_on(
                settings,
                |benchmark| benchmark.variant(&name),
                move || from_file(&path),
            ));
        }
        let mut benchmarks = Vec::new();
        for nodes in settings.capacities_or(&[if settings.quick { 20_000 } else { 4_000_000 }]) {
            SizeError::check("the number of nodes", nodes, 1..=MAX_NODES)?;
            let seed = settings.seed;
            let build = move || {
                roads(nodes, seed)
                    .map_err(graph_error)
                    .and_then(|(map, source)| problem(map, source))
            };
            benchmarks.extend(benchmarks_on(
                settings,
                |benchmark| benchmark.capacity(nodes).variant("roads"),
                build,
            ));
        }
        Ok(benchmarks)
    }
}
