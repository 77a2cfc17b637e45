//! The `slab` family: values under small keys that any thread can use.

mod checks;
mod contestants;
mod workloads;

use contestants::{LOCKED, Locked, OURS, SHARDED, SLOTMAP, Slots};
use renaming_harness::plan::{Case, Contestant};
use renaming_harness::verify::Subject;
use renaming_harness::{
    Benchmark, Error, Family, Highlight, Listing, Settings, churn::Churn, cores,
};
use workloads::{Work, time};

const ONE: Listing =
    Listing::new("slab-one", "insert one value and take it; the bytes are for 100,000 values");
const HUNDREDS: Listing = Listing::new("slab-hundreds", "insert 400 values, and then take them");
const SCATTERED: Listing =
    Listing::new("slab-scattered", "among many values, take 16 random ones and insert 16");
const BURSTS: Listing = Listing::new("slab-bursts", "the same, 256 at a time");
const GET: Listing = Listing::new("slab-get", "all threads read random ones of the same values");
const MIX: Listing = Listing::new(
    "slab-mix",
    "the same, and every tenth operation takes a value and inserts another",
);
const HANDOFF: Listing = Listing::new("slab-handoff", "insert on one thread and take on another");

const CONTESTANTS: &[Contestant<Work>] = &[
    (OURS, time::<renaming_slab::Slab<u64>>),
    (SHARDED, time::<sharded_slab::Slab<u64>>),
    (SLOTMAP, time::<Slots>),
    (LOCKED, time::<Locked>),
];

pub(crate) struct Slabs;

impl Family for Slabs {
    fn listing(&self) -> Listing {
        Listing::new("slab", "concurrent slabs: values under small keys")
    }

    fn highlights(&self) -> Vec<Highlight> {
        let full = |words, workload| Highlight::new(words, workload).only_in_full();
        vec![
            Highlight::new("Insert into a slab and take out", ONE),
            full("The same, on 8 threads", ONE).threads(&[8]),
            full("The same, with hundreds in", HUNDREDS).threads(&[1, 2, 8]),
            full("The same, 16 scattered at a time", SCATTERED).threads(&[1, 2, 8]),
            full("The same, 256 scattered at a time", BURSTS).threads(&[1, 2, 8]),
            full("Read a slab's values", GET).threads(&[1, 2, 8]),
            Highlight::new("Use a slab with 90% reads", MIX),
            full("The same, on 8 threads", MIX).threads(&[8]),
            full("Take them out on another thread", HANDOFF).threads(&[2, 8]),
        ]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let mut benchmarks = Vec::new();
        for threads in settings.threads_or_cores() {
            benchmarks.push(benchmark(ONE, threads, Work::Churn(Churn::One)));
            benchmarks.push(benchmark(HUNDREDS, threads, Work::Churn(Churn::Waves(400))));
            for values in settings.sizes("the number of values", [10_000; 2], 1 << 24)? {
                let steady = |batch| Work::Churn(Churn::Steady { held: values / threads, batch });
                let works = [
                    (SCATTERED, steady(16)),
                    (BURSTS, steady(256)),
                    (GET, Work::Reads { values, mixed: false }),
                    (MIX, Work::Reads { values, mixed: true }),
                ];
                benchmarks.extend(works.map(|(workload, work)| {
                    benchmark(workload, threads, work).capacity(values).needing(threads)
                }));
            }
        }
        for threads in settings.threads_or(&[(cores() / 2 * 2).max(1)]) {
            let mut handoff = benchmark(HANDOFF, threads, Work::Churn(Churn::Handoff));
            if threads % 2 == 1 {
                handoff.skip("it needs an even number of threads");
            }
            benchmarks.push(handoff);
        }
        Ok(benchmarks)
    }

    fn subjects(&self) -> Vec<Subject> {
        vec![checks::subject()]
    }
}

fn benchmark(workload: Listing, threads: usize, work: Work) -> Benchmark {
    let unit = match work {
        Work::Churn(_) => "insert-take pairs",
        Work::Reads { .. } => "operations",
    };
    Case::new(work, threads, 0).benchmark(workload, unit, CONTESTANTS)
}
