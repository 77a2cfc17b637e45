//! The `pool` family: names for a bounded number of holders, who wait when there is none.

mod contestants;
mod workloads;

use contestants::{FreeList, Pool};
use levelarray::LevelArray;
use moir_anderson::Bitmap;
use renaming_core::SizeError;
use renaming_harness::timing::repeat;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Sample, Settings, check};
use renaming_registry::NamePool;
use workloads::await_names;

const OVER_BITMAP: Listing = Listing::ours("pool-bitmap", "NamePool over a Bitmap");
const OVER_LEVEL_ARRAY: Listing = Listing::ours("pool-levelarray", "NamePool over a LevelArray");
const TOKIO: Listing =
    Listing::peer("tokio-semaphore", "tokio's Semaphore with a Mutex<Vec<usize>>");

const TRY: Listing = Listing::new("pool-try", "try to acquire, and release; nobody waits");
const AWAIT: Listing = Listing::new("pool-await", "await a name, and release; nobody waits");
const WAIT: Listing =
    Listing::new("pool-wait", "the same with one name for all threads, so that they wait");

const MAX_NAMES: usize = 1 << 20;

pub(crate) struct Pools;

fn add<P: Pool>(
    benchmark: &mut Benchmark,
    (workload, capacity): (Listing, usize),
    contestant: Listing,
    build: fn(usize) -> Result<P, SizeError>,
) {
    let threads = benchmark.threads();
    benchmark.add(contestant, move |trial| {
        let pool = &build(capacity)?;
        let sample = if workload == TRY {
            repeat(threads, trial, 256, |_| move || pool.try_use().expect("a name is free"))?
        } else {
            Sample::throughput(await_names(pool, threads, trial)?)
        };
        check::equal("the number of free names", pool.available(), capacity).map(|()| sample)
    });
}

fn benchmark(workload: Listing, threads: usize, capacity: usize) -> Benchmark {
    let mut benchmark =
        Benchmark::new(workload, "acquire-release pairs", threads).capacity(capacity);
    let case = (workload, capacity);
    add(&mut benchmark, case, OVER_BITMAP, |size| NamePool::try_new(Bitmap::try_new(size)?));
    add(&mut benchmark, case, OVER_LEVEL_ARRAY, |size| {
        NamePool::try_new(LevelArray::try_new(size)?)
    });
    add(&mut benchmark, case, TOKIO, |size| Ok(FreeList::new(size)));
    benchmark
}

impl Family for Pools {
    fn listing(&self) -> Listing {
        Listing::new("pool", "names for a bounded number of holders, with waiting")
    }

    fn highlights(&self) -> Vec<Highlight> {
        vec![
            Highlight::new("Await one of a bounded set of ids", AWAIT),
            Highlight::new("Wait in line for the only id", WAIT).only_in_full(),
        ]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let mut benchmarks = Vec::new();
        for workload in [TRY, AWAIT] {
            for threads in settings.threads_or_cores() {
                for capacity in settings.capacities_or(&[threads.max(64)]) {
                    SizeError::check("capacity", capacity, 1..=MAX_NAMES)?;
                    benchmarks.push(benchmark(workload, threads, capacity).needing(threads));
                }
            }
        }
        benchmarks.extend(
            settings.threads_or(&[4]).into_iter().map(|threads| benchmark(WAIT, threads, 1)),
        );
        Ok(benchmarks)
    }
}
