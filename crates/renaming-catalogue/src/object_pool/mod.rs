//! The `object-pool` family: borrowing a scratch buffer.

mod checks;
mod contestants;
mod workloads;

use contestants::{BOUNDED, LINEAR, LOCKED, OURS, REGEX, REGEX_OWNED, SPIN, UNBOUNDED};
use renaming_harness::plan::Case;
use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Settings};

const ONE: Listing = Listing::new("object-get", "each thread gets a buffer and returns it");
const SEVERAL: Listing =
    Listing::new("object-get-several", "the same, holding as many at once as the capacity");
const LIMITED: Listing =
    Listing::new("object-get-bounded", "one at a time, from a pool with a limit; nobody waits");

const MAX_HELD: usize = 1 << 12;

pub(crate) struct ObjectPools;

impl Family for ObjectPools {
    fn listing(&self) -> Listing {
        Listing::new("object-pool", "reusable objects: get one, and give it back")
    }

    fn highlights(&self) -> Vec<Highlight> {
        const NO_OWNER: [&str; 5] = [OURS.name, REGEX.name, LOCKED.name, LINEAR.name, SPIN.name];
        const OWNER: [&str; 2] = [OURS.name, REGEX_OWNED.name];
        let in_full = |words, workload| Highlight::new(words, workload).only_in_full();
        vec![
            Highlight::new("Borrow a buffer from a pool", ONE).among(&NO_OWNER),
            Highlight::new("Borrow one, against regex's owner path", ONE).among(&OWNER),
            in_full("Borrow a buffer, on 8 threads", ONE).among(&NO_OWNER).threads(&[8]),
            in_full("The same, against regex's owner path", ONE).among(&OWNER).threads(&[8]),
            in_full("Borrow 4 buffers at once", SEVERAL).capacity(4),
            in_full("Borrow 200 buffers at once", SEVERAL).capacity(200),
            in_full("Borrow a buffer from a bounded pool", LIMITED),
        ]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let mut benchmarks = Vec::new();
        for threads in settings.threads_or_cores() {
            let one = Case::new((), threads, 0);
            benchmarks.push(one.benchmark(ONE, "gets", UNBOUNDED));
            for held in settings.sizes("capacity", [4, 4], MAX_HELD)? {
                benchmarks.push(Case { size: held, ..one }.benchmark(SEVERAL, "gets", UNBOUNDED));
            }
            benchmarks.push(one.benchmark(LIMITED, "gets", BOUNDED));
        }
        Ok(benchmarks)
    }

    fn subjects(&self) -> Vec<Subject> {
        vec![checks::subject()]
    }
}
