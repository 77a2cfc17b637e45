//! The families `queue` and `fifo`.

mod checks;
pub(crate) mod claims;
mod contestants;
mod simulate;
#[cfg(test)]
mod tests;
mod workloads;

use contestants::{BARE_HEAP, Build, FIFOS, PRIORITY_QUEUES, ours};
use renaming_core::memory::Native;
use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Settings};
use simulate::simulate;
use workloads::{Shape, Workload, measure};

/// A bound on the memory that all contestants of a benchmark hold at once.
const MAX_ITEMS: usize = 1 << 25;

pub(crate) struct Queues {
    listing: Listing,
    workloads: &'static [Workload],
    contestants: &'static [(Listing, Build)],
    subjects: fn() -> Vec<Subject>,
    highlights: Vec<Highlight>,
}

pub(crate) fn priority_queues() -> Queues {
    let among = [
        "multiqueue",
        BARE_HEAP.name,
        "mutex-binary-heap",
        "parking-lot-heap",
        "crossbeam-skiplist",
    ];
    let highlight =
        |words, workload: Workload| Highlight::new(words, workload.listing()).among(&among);
    Queues {
        listing: Listing::new("queue", "priority queues; the capacity is the items kept queued"),
        workloads: &[Workload::Monotonic, Workload::Uniform],
        contestants: PRIORITY_QUEUES,
        subjects: checks::priority_subjects,
        highlights: vec![
            highlight("Priority queue (ours relaxes the order)", Workload::Monotonic),
            highlight("Priority queue, in a heap's best case", Workload::Uniform).only_in_full(),
        ],
    }
}

pub(crate) fn fifos() -> Queues {
    Queues {
        listing: Listing::new("fifo", "FIFO queues; the capacity is the items kept queued"),
        workloads: &[Workload::InTurn],
        contestants: FIFOS,
        subjects: checks::fifo_subjects,
        highlights: vec![
            Highlight::new("FIFO queue (ours relaxes the order)", Workload::InTurn.listing())
                .among(&["relaxed-fifo", "seg-queue", "mutex-vec-deque", "kasino"]),
        ],
    }
}

impl Queues {
    /// A benchmark for each shape, with whoever `enter` puts in.
    fn plan(
        &self,
        settings: &Settings,
        threads: &[usize],
        enter: impl Fn(&mut Benchmark, (Listing, Build), Shape),
    ) -> Result<Vec<Benchmark>, Error> {
        let mut benchmarks = Vec::new();
        for &workload in self.workloads {
            for items in settings.sizes("the number of items", [10_000, 1_000_000], MAX_ITEMS)? {
                for &threads in threads {
                    let name = workload.listing();
                    let mut benchmark =
                        Benchmark::new(name, "push-pop pairs", threads).capacity(items);
                    let shape = Shape { workload, threads, items };
                    self.contestants.iter().for_each(|&each| enter(&mut benchmark, each, shape));
                    benchmarks.push(benchmark);
                }
            }
        }
        Ok(benchmarks)
    }
}

impl Family for Queues {
    fn listing(&self) -> Listing {
        self.listing
    }

    fn highlights(&self) -> Vec<Highlight> {
        self.highlights.clone()
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        self.plan(settings, &settings.threads_or_cores(), |benchmark, (listing, build), shape| {
            let build = Box::new(move || match build {
                Build::Ours(config) => Ok(ours(shape, config, Native)?.0),
                Build::Peer(build) => Ok(build(shape)),
            });
            if shape.threads == 1 || listing != BARE_HEAP {
                benchmark.add(listing, measure::runs(build, shape, settings.repetitions));
            }
        })
    }

    fn simulated_benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let pairs = settings.quick.then_some(2_000);
        self.plan(settings, &settings.threads_or(&[8, 80]), |benchmark, (listing, build), shape| {
            if let Build::Ours(config) = build {
                benchmark.add(listing, move |trial| simulate(shape, config, pairs, trial.seed));
            }
        })
    }

    fn subjects(&self) -> Vec<Subject> {
        (self.subjects)()
    }
}
