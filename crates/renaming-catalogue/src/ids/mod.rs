//! The `ids` family: exactly the ids below a bound, as plain integers.

mod checks;
mod contestants;

use contestants::{Allocator, DELAYED, LOCKED, QUICKEST, SBITMAP};
use renaming_harness::churn::{self, Churn, LockedSlab, Store};
use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Meter, Settings};
use renaming_ids::{IdAllocator, IdOrder};
use sbitmap::Sbitmap;

const ONE: Listing = Listing::new("id-one", "allocate one id and free it");
const HUNDREDS: Listing = Listing::new("id-hundreds", "allocate 400 ids, and then free them");
const NEARLY_FULL: Listing =
    Listing::new("id-nearly-full", "99% of the ids are out; free a random one and allocate again");
const SCATTERED: Listing =
    Listing::new("id-scattered", "99% of the ids are out; free 16 random ones and allocate 16");

const WAVE: usize = 400;

pub(crate) struct Ids;

impl Family for Ids {
    fn listing(&self) -> Listing {
        Listing::new("ids", "id allocators: exactly the ids below a bound, as plain integers")
    }

    fn highlights(&self) -> Vec<Highlight> {
        let highlight = |words, workload| {
            Highlight::new(words, workload).among(&[QUICKEST.name, SBITMAP.name, LOCKED.name])
        };
        let full = |words, workload| highlight(words, workload).threads(&[1, 2, 8]).only_in_full();
        vec![
            highlight("Allocate a request tag and free it", ONE),
            full("The same, with hundreds out", HUNDREDS),
            full("The same, 99% full", NEARLY_FULL),
            full("The same, 99% full, 16 at a time", SCATTERED),
        ]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let mut benchmarks = Vec::new();
        for workload in [ONE, HUNDREDS, NEARLY_FULL, SCATTERED] {
            for threads in settings.threads_or_cores() {
                let usual = 32_768.max(threads * WAVE);
                for bound in settings.sizes("the bound", [usual; 2], 1 << 26)? {
                    benchmarks.push(benchmark(workload, threads, bound));
                }
            }
        }
        Ok(benchmarks)
    }

    fn subjects(&self) -> Vec<Subject> {
        vec![
            checks::subject(QUICKEST, IdOrder::Quickest),
            checks::subject(DELAYED, IdOrder::DelayReuse),
        ]
    }
}

fn benchmark(workload: Listing, threads: usize, bound: usize) -> Benchmark {
    let held = (bound * 99 / 100 / threads).max(1);
    let (churn, each) = match workload {
        ONE => (Churn::One, 1),
        HUNDREDS => (Churn::Waves(WAVE), WAVE),
        NEARLY_FULL => (Churn::Steady { held, batch: 1 }, held),
        _ => (Churn::Steady { held, batch: 16 }, held),
    };
    let mut benchmark = Benchmark::new(workload, "allocate-free pairs", threads)
        .capacity(bound)
        .needing(threads * each);
    let ours = move |order| Ok(Allocator(IdAllocator::try_with_order(bound, order)?));
    add(&mut benchmark, QUICKEST, churn, move || ours(IdOrder::Quickest));
    add(&mut benchmark, DELAYED, churn, move || ours(IdOrder::DelayReuse));
    add(&mut benchmark, SBITMAP, churn, move || Ok(Sbitmap::new(bound, None, false)));
    add(&mut benchmark, LOCKED, churn, move || {
        Ok(LockedSlab::new(slab::Slab::with_capacity(bound)))
    });
    benchmark
}

fn add<S: Store>(
    benchmark: &mut Benchmark,
    listing: Listing,
    churn: Churn,
    build: impl Fn() -> Result<S, Error> + 'static,
) {
    let threads = benchmark.threads();
    benchmark.add(listing, move |trial| {
        let (ids, bytes) = Meter::bytes(&build)?;
        Ok(churn::time(ids, churn, threads, trial)?.metric("bytes", bytes))
    });
}
