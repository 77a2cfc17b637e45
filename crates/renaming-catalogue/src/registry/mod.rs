//! The `registry` family: registering, and scanning the entries.

mod checks;
mod workloads;

use renaming_core::SizeError;
use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Settings};
use renaming_registry::Registry;
use renaming_sim::Sim;
use workloads::register;
use workloads::scan::{self, Counters, SURVIVORS};

const MAX_EPOCH_RESIDENTS: usize = 10_000;

const GROWING: Listing =
    Listing::ours("registry-growing", "Registry::growing: no capacity, no lock");
const FIXED: Listing =
    Listing::ours("registry-fixed", "Registry::new: a value per LevelArray name");
const SEIZE: Listing = Listing::peer(
    "seize",
    "enter_owned: an id from a locked heap; it also starts and ends a protected section",
);
const EPOCH: Listing = Listing::peer(
    "crossbeam-epoch",
    "register, pin, drop: allocates a list node; it also pins, and collects garbage",
);
const THREAD_LOCAL: Listing =
    Listing::peer("thread-local", "ThreadLocal::iter, over unpadded values");
const PADDED_THREAD_LOCAL: Listing = Listing::peer(
    "thread-local-padded",
    "ThreadLocal::iter, over values that are cache-padded as a registry's are",
);

const REGISTER: Listing = Listing::new("register", "each thread registers and drops the entry");
const CROWDED: Listing =
    Listing::new("register-crowded", "the same, beside as many lasting entries as the capacity");
const SCAN: Listing = Listing::new("scan-entries", "sum the values of all entries");
const BURST: Listing =
    Listing::new("scan-burst", "the same, at the peak of a burst and when its first 4 are left");

/// The most entries of a benchmark. They take up to 400 MB.
const MAX_ENTRIES: usize = 1 << 20;

pub(crate) struct Registries;

fn register_sizes(settings: &Settings, threads: usize) -> Result<Vec<usize>, SizeError> {
    settings.sizes("capacity", [threads.max(256), threads.max(256)], MAX_ENTRIES)
}

/// `residents` entries stay throughout, and a fixed registry has room for `capacity` in all.
fn register_benchmark(mut benchmark: Benchmark, capacity: usize, residents: usize) -> Benchmark {
    let threads = benchmark.threads();
    benchmark
        .add(GROWING, move |trial| register::ours(&Counters::growing(), residents, threads, trial));
    benchmark.add(FIXED, move |trial| {
        register::ours(&Counters::try_new(capacity)?, residents, threads, trial)
    });
    benchmark.add(SEIZE, move |trial| register::seize(residents, threads, trial));
    if residents <= MAX_EPOCH_RESIDENTS {
        benchmark.add(EPOCH, move |trial| register::epoch(residents, threads, trial));
    } else {
        benchmark.leave_out(
            EPOCH,
            format!("beside more than {MAX_EPOCH_RESIDENTS} entries, where it is too slow to fill"),
        );
    }
    benchmark
}

fn simulated_benchmark(mut benchmark: Benchmark, capacity: usize, rounds: usize) -> Benchmark {
    let threads = benchmark.threads();
    benchmark.add(GROWING, move |trial| {
        register::simulate(Registry::try_growing_in(64, Sim)?, threads, rounds, trial.seed)
    });
    benchmark.add(FIXED, move |trial| {
        register::simulate(Registry::try_new_in(capacity, Sim)?, threads, rounds, trial.seed)
    });
    benchmark
}

/// `peak` entries register, and all but the first `left` are dropped.
fn scan_benchmark(workload: Listing, threads: usize, peak: usize, left: usize) -> Benchmark {
    let mut benchmark = Benchmark::new(workload, "scans", threads).capacity(peak);
    benchmark.add(GROWING, move |trial| scan::ours(Counters::growing, peak, left, threads, trial));
    benchmark
        .add(FIXED, move |trial| scan::ours(|| Counters::new(peak), peak, left, threads, trial));
    benchmark
}

impl Family for Registries {
    fn listing(&self) -> Listing {
        Listing::new("registry", "a value for each holder: register, drop and scan")
    }

    fn highlights(&self) -> Vec<Highlight> {
        vec![
            Highlight::new("Register a participant, and leave", REGISTER),
            Highlight::new("Scan all participants' values", SCAN).capacity(256),
            Highlight::new("Register beside 1,000 others, growing", CROWDED)
                .capacity(1000)
                .among(&[GROWING.name, SEIZE.name, EPOCH.name])
                .only_in_full(),
        ]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let mut benchmarks = Vec::new();
        for threads in settings.threads_or_cores() {
            let benchmark = |workload: Listing| Benchmark::new(workload, "registrations", threads);
            for capacity in register_sizes(settings, threads)? {
                benchmarks.push(register_benchmark(
                    benchmark(REGISTER).capacity(capacity).needing(threads),
                    capacity,
                    0,
                ));
            }
            for residents in settings.sizes("capacity", [256, 1000], MAX_ENTRIES)? {
                let benchmark = benchmark(CROWDED).capacity(residents);
                benchmarks.push(register_benchmark(benchmark, residents + threads, residents));
            }
        }
        for threads in settings.threads_or(&[1]) {
            for entries in settings.sizes("capacity", [256, 4096], MAX_ENTRIES)? {
                let mut benchmark = scan_benchmark(SCAN, threads, entries, entries);
                scan::enter_thread_local::<scan::Bare>(&mut benchmark, THREAD_LOCAL, entries);
                scan::enter_thread_local::<scan::Padded>(
                    &mut benchmark,
                    PADDED_THREAD_LOCAL,
                    entries,
                );
                benchmarks.push(benchmark);
            }
            for peak in settings.sizes("capacity", [4000, 40_000], MAX_ENTRIES)? {
                let left = SURVIVORS.min(peak);
                benchmarks.push(scan_benchmark(BURST, threads, peak, peak).variant("at the peak"));
                benchmarks
                    .push(scan_benchmark(BURST, threads, peak, left).variant("after the burst"));
            }
        }
        Ok(benchmarks)
    }

    fn simulated_benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let rounds = if settings.quick { 50 } else { 500 };
        let mut benchmarks = Vec::new();
        for threads in settings.threads_or(&[1, 8, 64, 80]) {
            for capacity in register_sizes(settings, threads)? {
                let benchmark =
                    Benchmark::new(REGISTER, "registrations", threads).capacity(capacity);
                benchmarks.push(simulated_benchmark(benchmark.needing(threads), capacity, rounds));
            }
        }
        Ok(benchmarks)
    }

    fn subjects(&self) -> Vec<Subject> {
        vec![checks::growing(GROWING), checks::fixed(FIXED)]
    }
}
