//! The `object-pool` family: borrowing a scratch buffer.

mod checks;
mod contestants;
mod workloads;

use contestants::{
    BOUNDED, Buffer, LINEAR, LOCKED, OURS, Pool, REGEX, REGEX_OWNED, SEMAPHORE, SPIN,
    SemaphoreStack, make,
};
use lockfree_object_pool::{LinearObjectPool, SpinLockObjectPool};
use regex_automata::util::pool::Pool as RegexPool;
use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Settings};
use renaming_object_pool::{BoundedObjectPool, ObjectPool};

const ONE: Listing = Listing::new("object-get", "each thread gets a buffer and returns it");
const SEVERAL: Listing =
    Listing::new("object-get-several", "the same, holding as many at once as the capacity");
const LIMITED: Listing =
    Listing::new("object-get-bounded", "one at a time, from a pool with a limit; nobody waits");

const MAX_HELD: usize = 1 << 12;

pub(crate) struct ObjectPools;

fn add<P: Pool>(
    benchmark: &mut Benchmark,
    held: usize,
    contestant: Listing,
    build: impl Fn() -> P + Copy + 'static,
) {
    let threads = benchmark.threads();
    benchmark.add(contestant, move |trial| workloads::borrow(build, held, threads, trial));
}

fn unbounded(mut benchmark: Benchmark, held: usize) -> Benchmark {
    add(&mut benchmark, held, OURS, || ObjectPool::<Buffer>::new(make));
    add(&mut benchmark, held, REGEX_OWNED, || RegexPool::<Buffer>::new(make));
    add(&mut benchmark, held, REGEX, || {
        let pool = RegexPool::<Buffer>::new(make);
        drop(pool.get());
        pool
    });
    add(&mut benchmark, held, LOCKED, || object_pool::Pool::new(0, make));
    add(&mut benchmark, held, LINEAR, || LinearObjectPool::new(make, |_| ()));
    add(&mut benchmark, held, SPIN, || SpinLockObjectPool::new(make, |_| ()));
    benchmark
}

fn bounded(mut benchmark: Benchmark) -> Benchmark {
    let limit = benchmark.threads();
    add(&mut benchmark, 1, BOUNDED, move || BoundedObjectPool::<Buffer>::new(limit, make));
    add(&mut benchmark, 1, SEMAPHORE, move || SemaphoreStack::new(limit));
    benchmark
}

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
            let benchmark = |workload| Benchmark::new(workload, "gets", threads);
            benchmarks.push(unbounded(benchmark(ONE), 1));
            for held in settings.sizes("capacity", [4, 4], MAX_HELD)? {
                benchmarks.push(unbounded(benchmark(SEVERAL).capacity(held), held));
            }
            benchmarks.push(bounded(benchmark(LIMITED)));
        }
        Ok(benchmarks)
    }

    fn subjects(&self) -> Vec<Subject> {
        vec![checks::subject()]
    }
}
