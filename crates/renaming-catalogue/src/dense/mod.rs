//! The family for what dense names are good at: batches, collects of large sets, and large sets
//! that are nearly full.

mod batches;
mod checks;
pub(crate) mod claims;
#[cfg(test)]
mod tests;
pub(crate) mod theorems;
mod workloads;

use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Settings};
use theorems::Theorem;
use workloads::{BATCH, BATCH_SIZE, batch_benchmark, nearly_full_benchmark, sparse_benchmark};

const THEOREMS: Listing =
    Listing::new("theorems", "simulated only: k threads each acquire a name, and then release it");

pub(crate) struct Dense;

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
            let capacities = settings.capacities_or(&[1024.max(2 * BATCH_SIZE * threads)]);
            for capacity in capacities {
                benchmarks.push(batch_benchmark::<false>(threads, capacity));
                benchmarks
                    .push(batch_benchmark::<true>(threads, capacity).variant("reading each index"));
            }
        }
        for threads in settings.threads_or(&[1]) {
            let capacities = settings.capacities_or(&[65_536]);
            benchmarks
                .extend(capacities.into_iter().map(|capacity| sparse_benchmark(threads, capacity)));
            for capacity in
                settings.capacities_or(&[if settings.quick { 50_000 } else { 1_000_000 }])
            {
                let prefills = settings.prefills_or(&[90]).into_iter();
                benchmarks.extend(
                    prefills.map(|prefill| nearly_full_benchmark(threads, capacity, prefill)),
                );
            }
        }
        Ok(benchmarks)
    }

    fn simulated_benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let counts = settings.threads_or(if settings.quick { &[2, 8] } else { &[2, 8, 32, 128] });
        Ok(counts.into_iter().map(|k| theorems::benchmark(THEOREMS, &Theorem::ALL, k)).collect())
    }

    fn subjects(&self) -> Vec<Subject> {
        checks::subjects()
    }
}
