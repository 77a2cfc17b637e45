//! The family for what dense names are good at: batches, collects of large sets, and large sets
//! that are nearly full.

mod checks;
pub(crate) mod claims;
mod contestants;
pub(crate) mod simulate;
#[cfg(test)]
mod tests;
mod workloads;

use contestants::{WHEN_NEARLY_FULL, WHEN_SPARSE, in_batches};
use renaming_harness::plan::{Case, Contestant};
use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Settings};
use simulate::Theorem;
use workloads::{BATCH_SIZE, SPARSE_NAMES};

const BATCH: Listing = Listing::new("batch", "acquire 32 names, and release them");
const SPARSE: Listing = Listing::new("sparse-collect", "list 64 scattered names of a large set");
const NEARLY_FULL: Listing = Listing::new(
    "nearly-full",
    "most names of a large set are held; release them in a random order, and acquire after each",
);
const THEOREMS: Listing =
    Listing::new("theorems", "simulated only: k threads each acquire a name, and then release it");

/// Every name that is held at some point needs a guard.
const MAX_CAPACITY: usize = 1 << 24;

pub(crate) struct Dense;

/// Skips `benchmark` and says so, unless `needed` names fit in a `capacity` that is not too great.
fn fitting(benchmark: Benchmark, needed: usize, capacity: usize) -> Benchmark {
    let mut benchmark = benchmark.needing(needed);
    if capacity > MAX_CAPACITY {
        benchmark.skip(format!("it takes a capacity of {MAX_CAPACITY} at most"));
    }
    benchmark
}

fn batches(case: Case, [ours @ .., peer]: [Contestant; 4]) -> Benchmark {
    let (mut benchmark, needed) =
        (case.benchmark(BATCH, "names", &ours), case.threads * BATCH_SIZE);
    // It needs 32 neighbouring bits, and can fail to find them while they are taken and given back.
    if case.size >= 2 * needed {
        case.enter(&mut benchmark, peer);
    } else {
        benchmark.leave_out(peer.0, "unless there is a whole word for each thread");
    }
    fitting(benchmark, needed, case.size)
}

fn nearly_full(threads: usize, capacity: usize, prefill: u8) -> Benchmark {
    let each = (capacity as u64 * u64::from(prefill) / 100 / threads as u64).max(1) as usize;
    let case = Case::new(each, threads, capacity);
    let benchmark = case.benchmark(NEARLY_FULL, "acquire-release pairs", WHEN_NEARLY_FULL);
    fitting(benchmark.prefill(prefill), each * threads, capacity)
}

impl Family for Dense {
    fn listing(&self) -> Listing {
        Listing::new("moir-anderson", "dense names: batches, sparse collects and nearly full sets")
    }

    fn highlights(&self) -> Vec<Highlight> {
        vec![
            Highlight::new("Take 32 ids at once, and read each", BATCH)
                .variant("reading each index")
                .only_in_full(),
        ]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let mut benchmarks = Vec::new();
        for threads in settings.threads_or_cores() {
            for capacity in settings.capacities_or(&[1024.max(2 * BATCH_SIZE * threads)]) {
                let case = Case::new((), threads, capacity);
                benchmarks.push(batches(case, in_batches::<false>()));
                benchmarks.push(batches(case, in_batches::<true>()).variant("reading each index"));
            }
        }
        let large = if settings.quick { 50_000 } else { 1_000_000 };
        for threads in settings.threads_or(&[1]) {
            for capacity in settings.capacities_or(&[65_536]) {
                let sparse =
                    Case::new((), threads, capacity).benchmark(SPARSE, "collects", WHEN_SPARSE);
                benchmarks.push(fitting(sparse, SPARSE_NAMES, capacity));
            }
            for capacity in settings.capacities_or(&[large]) {
                for prefill in settings.prefills_or(&[90]) {
                    benchmarks.push(nearly_full(threads, capacity, prefill));
                }
            }
        }
        Ok(benchmarks)
    }

    fn simulated_benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let counts = settings.threads_or(if settings.quick { &[2, 8] } else { &[2, 8, 32, 128] });
        Ok(counts.into_iter().map(|k| simulate::benchmark(THEOREMS, &Theorem::ALL, k)).collect())
    }

    fn subjects(&self) -> Vec<Subject> {
        checks::subjects()
    }
}
