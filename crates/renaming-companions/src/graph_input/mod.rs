//! The family `graph-input`: from a numeric edge list on disk to the number of its components.

mod contestants;
mod workloads;

use std::rc::Rc;

use contestants::{READERS, scratch};
use renaming_harness::{Benchmark, Error, Family, Fixture, Highlight, Listing, Settings, cores};
use workloads::Input;

const WORKLOAD: Listing = Listing::new(
    "edge-list-file",
    "count the components in a file of random numeric edges, five for each id",
);

pub(crate) struct GraphInput;

impl Family for GraphInput {
    fn listing(&self) -> Listing {
        Listing::new("graph-input", "from a graph file to its components; the capacity is in edges")
    }

    fn highlights(&self) -> Vec<Highlight> {
        vec![
            Highlight::new("Read an edge list and count components", WORKLOAD)
                .capacity(500_000)
                .only_in_full(),
        ]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let mut benchmarks = Vec::new();
        for edges in settings.capacities_or(&[if settings.quick { 50_000 } else { 5_000_000 }]) {
            // Written when first needed, and deleted when the last benchmark of its size is dropped.
            let seed = settings.seed;
            let input = Fixture::new(move || Input::generate(edges, seed).map_err(scratch));
            for threads in settings.threads_or(&[cores()]) {
                let mut benchmark = Benchmark::new(WORKLOAD, "bytes", threads).capacity(edges);
                for (listing, solve) in READERS {
                    let input = Rc::clone(&input);
                    benchmark.add(listing, move |trial| input.get()?.time(solve, threads, trial));
                }
                benchmarks.push(benchmark);
            }
        }
        Ok(benchmarks)
    }
}
