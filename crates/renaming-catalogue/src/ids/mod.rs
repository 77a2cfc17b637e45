//! The `ids` family: exactly the ids below a bound, as plain integers.

mod checks;
mod contestants;

use contestants::{CONTESTANTS, DELAYED, LOCKED, QUICKEST, SBITMAP};
use renaming_harness::plan::{Case, plan};
use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Settings, churn::Churn};
use renaming_ids::IdOrder;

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
            full("The same, on 8 threads", ONE).threads(&[8]),
            full("The same, with hundreds out", HUNDREDS),
            full("The same, 99% full", NEARLY_FULL),
            full("The same, 99% full, 16 at a time", SCATTERED),
        ]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let bounds =
            |threads| settings.sizes("the bound", [32_768.max(threads * WAVE); 2], 1 << 26);
        let workloads = [ONE, HUNDREDS, NEARLY_FULL, SCATTERED];
        plan(&workloads, &settings.threads_or_cores(), &bounds, &benchmark)
    }

    fn subjects(&self) -> Vec<Subject> {
        vec![
            checks::subject(QUICKEST, IdOrder::Quickest),
            checks::subject(DELAYED, IdOrder::DelayReuse),
        ]
    }
}

fn benchmark(Case { work: workload, threads, size: bound }: Case<Listing>) -> Benchmark {
    let held = (bound * 99 / 100 / threads).max(1);
    let (churn, each) = match workload {
        ONE => (Churn::One, 1),
        HUNDREDS => (Churn::Waves(WAVE), WAVE),
        NEARLY_FULL => (Churn::Steady { held, batch: 1 }, held),
        _ => (Churn::Steady { held, batch: 16 }, held),
    };
    let case = Case::new(churn, threads, bound);
    case.benchmark(workload, "allocate-free pairs", CONTESTANTS).needing(threads * each)
}
