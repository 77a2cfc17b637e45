//! The family `sssp`.

mod contestants;
mod workloads;

use std::rc::Rc;

use contestants::SEARCHES;
use renaming_harness::{Benchmark, Error, Family, Fixture, Highlight, Listing, Settings};
use workloads::{Problem, from_file, on_roads};

const WORKLOAD: Listing = Listing::new(
    "shortest-paths",
    "all distances from one node of a road-like graph, or from a file's node with the most edges",
);
const MAX_NODES: usize = 1 << 26;

fn benchmark(problem: &Rc<Fixture<Problem>>, threads: usize) -> Benchmark {
    let mut benchmark = Benchmark::new(WORKLOAD, "nodes reached", threads);
    for (search, listing) in SEARCHES {
        let problem = Rc::clone(problem);
        benchmark.add(listing, move |_| problem.get()?(search, threads));
    }
    benchmark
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
        let (threads, seed) = (settings.threads_or_cores(), settings.seed);
        if let Some(path) = settings.graph.clone() {
            let name = path.file_name().unwrap_or(path.as_os_str()).display().to_string();
            let problem = Fixture::new(move || from_file(&path));
            return Ok(threads.iter().map(|&it| benchmark(&problem, it).variant(&name)).collect());
        }
        let mut benchmarks = Vec::new();
        for nodes in settings.sizes("the number of nodes", [20_000, 4_000_000], MAX_NODES)? {
            let problem = Fixture::new(move || on_roads(nodes, seed));
            for &threads in &threads {
                benchmarks.push(benchmark(&problem, threads).capacity(nodes).variant("roads"));
            }
        }
        Ok(benchmarks)
    }
}
