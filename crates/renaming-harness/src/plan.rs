//! From a family's table of contestants to its benchmarks.

use renaming_core::SizeError;

use crate::{Benchmark, Error, Listing, Sample, Trial};

/// What a run measured, or how it failed.
pub type Outcome = Result<Sample, Error>;

/// An algorithm, and one run of it.
pub type Contestant<Work = ()> = (Listing, fn(Case<Work>, &Trial) -> Outcome);

/// What the contestants of one benchmark share.
#[derive(Clone, Copy, Debug)]
pub struct Case<Work = ()> {
    /// Which of the family's workloads it is.
    pub work: Work,
    /// How many threads run it.
    pub threads: usize,
    /// The benchmark's capacity, or 0 if it has none.
    pub size: usize,
}

impl<Work: Copy + 'static> Case<Work> {
    /// The case with these fields.
    pub fn new(work: Work, threads: usize, size: usize) -> Self {
        Self { work, threads, size }
    }

    /// `unit` is what its throughput counts.
    #[inline(never)]
    pub fn benchmark(
        self,
        workload: Listing,
        unit: &'static str,
        contestants: &[Contestant<Work>],
    ) -> Benchmark {
        let mut benchmark = Benchmark::new(workload, unit, self.threads);
        contestants.iter().for_each(|&each| self.enter(&mut benchmark, each));
        if self.size == 0 { benchmark } else { benchmark.capacity(self.size) }
    }

    /// Adds one more contestant to `benchmark`.
    #[inline(never)]
    pub fn enter(self, benchmark: &mut Benchmark, (listing, run): Contestant<Work>) {
        benchmark.add(listing, move |trial| run(self, trial));
    }
}

/// A benchmark for each of `works`, on each count of `threads`, at each of the `sizes` for that count.
#[inline(never)]
pub fn plan<Work: Copy>(
    works: &[Work],
    threads: &[usize],
    sizes: &dyn Fn(usize) -> Result<Vec<usize>, SizeError>,
    benchmark: &dyn Fn(Case<Work>) -> Benchmark,
) -> Result<Vec<Benchmark>, Error> {
    let mut benchmarks = Vec::new();
    for &work in works {
        for &threads in threads {
            for size in sizes(threads)? {
                benchmarks.push(benchmark(Case { work, threads, size }));
            }
        }
    }
    Ok(benchmarks)
}
