//! TL2 on each of its clocks, against another STM and one lock.

mod checks;
pub(crate) mod claims;
mod contestants;
mod simulate;
mod workloads;

use contestants::{CLOCKS, LOCK, PEER};
use relaxed_stm::Clock;
use renaming_core::SizeError;
use renaming_harness::plan::Case;
use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Sample, Settings, Trial};
use workloads::two_cells::{self, Record};
use workloads::{Counts, Measured, booking, list};

const MAX_CELLS: usize = 1 << 24;

const TWO_CELLS: Listing =
    Listing::new("two-cells", "each transaction increments two random cells");
const TWO_BOXES: Listing =
    Listing::new("two-boxes", "each transaction changes two random cells that each hold a Vec");
const BOOKING: Listing =
    Listing::new("booking", "each transaction compares 16 flights and moves a booking to one");
const SORTED_LIST: Listing =
    Listing::new("sorted-list", "a linked set: 80% lookups, and 20% inserts and removals");

/// A workload's run on one contestant.
type Run<Work = ()> = fn(Case<Work>, &Trial) -> Result<Measured, Error>;

struct Workload {
    listing: Listing,
    /// The first is the size of a quick run.
    sizes: &'static [usize],
    /// It is skipped above this size.
    most: usize,
    ours: Run<Clock>,
    others: [(Listing, Run); 2],
}

const WORKLOADS: [Workload; 4] = [
    Workload {
        listing: TWO_CELLS,
        sizes: &[10_000, 100_000, 1_000_000],
        most: usize::MAX,
        ours: two_cells::ours::<u64>,
        others: [(PEER, two_cells::peer::<u64>), (LOCK, two_cells::locked::<u64>)],
    },
    Workload {
        listing: TWO_BOXES,
        sizes: &[10_000],
        most: 1 << 20,
        ours: two_cells::ours::<Record>,
        others: [(PEER, two_cells::peer::<Record>), (LOCK, two_cells::locked::<Record>)],
    },
    Workload {
        listing: BOOKING,
        sizes: &[10_000],
        most: 1 << 20,
        ours: booking::ours,
        others: [(PEER, booking::peer), (LOCK, booking::locked)],
    },
    Workload {
        listing: SORTED_LIST,
        sizes: &[256],
        most: list::MOST_KEYS,
        ours: list::ours,
        others: [(PEER, list::peer), (LOCK, list::locked)],
    },
];

impl Workload {
    fn sizes(&self, settings: &Settings) -> Result<Vec<usize>, SizeError> {
        let usual = if settings.quick { &self.sizes[..1] } else { self.sizes };
        let check = |size| SizeError::check("the number of cells", size, 1..=MAX_CELLS);
        settings.capacities_or(usual).into_iter().map(check).collect()
    }

    fn empty(&self, threads: usize, size: usize) -> Benchmark {
        Benchmark::new(self.listing, "commits", threads).capacity(size)
    }

    fn timed(&self, threads: usize, size: usize) -> Benchmark {
        let sample = |(per_second, counts)| with_counts(Sample::throughput(per_second), counts);
        let (mut benchmark, ours) = (self.empty(threads, size), self.ours);
        if size > self.most {
            benchmark.skip(format!("it takes a capacity of at most {}", self.most));
        }
        for (listing, clock) in CLOCKS {
            benchmark.add(listing, move |trial| {
                ours(Case::new(clock(threads), threads, size), trial).map(sample)
            });
        }
        for (listing, run) in self.others {
            benchmark
                .add(listing, move |trial| run(Case::new((), threads, size), trial).map(sample));
        }
        benchmark
    }
}

pub(crate) struct Stms;

fn with_counts(sample: Sample, counts: Counts) -> Sample {
    sample
        .metric("commits", counts.commits as f64)
        .metric("aborts", counts.aborts as f64)
        .metric("aborts_per_1000_commits", 1000.0 * counts.aborts_per_commit())
}

impl Family for Stms {
    fn listing(&self) -> Listing {
        Listing::new("stm", "software transactional memory: change several variables at once")
    }

    fn highlights(&self) -> Vec<Highlight> {
        let line = |words, workload, rival: Listing| {
            Highlight::new(words, workload).among(&["tl2", rival.name])
        };
        vec![
            line("Change two variables atomically", TWO_CELLS, PEER).capacity(10_000),
            line("Change two boxed values atomically", TWO_BOXES, PEER).only_in_full(),
            line("Move a booking in a transaction", BOOKING, PEER).only_in_full(),
            line("Use a sorted list in transactions", SORTED_LIST, PEER).only_in_full(),
            line("Move a booking, against one lock", BOOKING, LOCK),
            line("Use a sorted list, against one lock", SORTED_LIST, LOCK).only_in_full(),
        ]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let mut benchmarks = Vec::new();
        for workload in &WORKLOADS {
            for size in workload.sizes(settings)? {
                let threads = settings.threads_or_cores().into_iter();
                benchmarks.extend(threads.map(|threads| workload.timed(threads, size)));
            }
        }
        Ok(benchmarks)
    }

    fn simulated_benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let commits = if settings.quick { 2_400 } else { 48_000 };
        let (two_cells, mut benchmarks) = (&WORKLOADS[0], Vec::new());
        for cells in two_cells.sizes(settings)? {
            for threads in settings.threads_or(&[24]) {
                let mut benchmark = two_cells.empty(threads, cells);
                // Where threads outnumber cells, a commit takes many attempts.
                let commits = commits / (10 * threads / cells).clamp(1, 100) as u64;
                for (listing, clock) in CLOCKS {
                    benchmark.add(listing, move |trial| {
                        simulate::simulated(clock(threads), threads, cells, commits, trial.seed)
                            .map(|(traffic, counts)| with_counts(traffic.sample(), counts))
                    });
                }
                for (other, _) in two_cells.others {
                    benchmark.leave_out(other, "of the simulator, which cannot see its locks");
                }
                benchmarks.push(benchmark);
            }
        }
        Ok(benchmarks)
    }

    fn subjects(&self) -> Vec<Subject> {
        checks::subjects()
    }
}

#[cfg(test)]
mod tests {

    use super::*;
    use crate::shared::testing::compare;

    #[test]
    fn every_contestant_keeps_the_total_measured_and_simulated() {
        let run = |simulate, sizes: &[usize]| {
            compare("stm", |it| (it.simulate, it.capacities) = (simulate, sizes.to_vec()))
        };
        assert_eq!(run(false, &[1, 200]).unwrap().rows.len(), 2 * 4 * 6);
        let rows = run(true, &[1, 200]).unwrap().rows;
        assert_eq!(rows.len(), 2 * 4);
        assert!(rows.iter().all(|row| row.capacity != Some(1) || row.metrics["aborts"] > 0.0));
        let notes = run(false, &[list::MOST_KEYS + 1]).unwrap().notes;
        assert!(notes.iter().any(|note| note.contains("at most 2000")), "{notes:?}");
        assert!(matches!(run(false, &[MAX_CELLS + 1]), Err(Error::Size(_))));
    }
}
