//! From a family's table of contestants to its benchmarks.

use renaming_core::SizeError;
use renaming_harness::{Benchmark, Error, Listing, Sample, Trial};

/// What a run measured, or how it failed.
pub(crate) type Outcome = Result<Sample, Error>;

/// An algorithm, and one run of it.
pub(crate) type Contestant<Work = ()> = (Listing, fn(Case<Work>, &Trial) -> Outcome);

/// What the contestants of one benchmark share.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Case<Work = ()> {
    pub(crate) work: Work,
    pub(crate) threads: usize,
    /// The benchmark's capacity, or 0 if it has none.
    pub(crate) size: usize,
}

impl<Work: Copy + 'static> Case<Work> {
    pub(crate) fn new(work: Work, threads: usize, size: usize) -> Self {
        Self { work, threads, size }
    }

    /// `unit` is what its throughput counts.
    #[inline(never)]
    pub(crate) fn benchmark(
        self,
        workload: Listing,
        unit: &'static str,
        contestants: &[Contestant<Work>],
    ) -> Benchmark {
        let mut benchmark = Benchmark::new(workload, unit, self.threads);
        contestants.iter().for_each(|&each| self.enter(&mut benchmark, each));
        if self.size == 0 { benchmark } else { benchmark.capacity(self.size) }
    }

    #[inline(never)]
    pub(crate) fn enter(self, benchmark: &mut Benchmark, (listing, run): Contestant<Work>) {
        benchmark.add(listing, move |trial| run(self, trial));
    }
}

/// A benchmark for each of `works`, on each count of `threads`, at each of the `sizes` for that count.
#[inline(never)]
pub(crate) fn plan<Work: Copy>(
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
