//! The `registry` family: registering, and scanning the entries.

mod checks;
mod contestants;
mod simulate;
mod workloads;

use contestants::{EPOCH, FIXED, GROWING, REGISTERING, SCANNING, SEIZE, enter_thread_locals};
use renaming_core::SizeError;
use renaming_harness::plan::{Case, plan};
use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Settings};

/// How many entries outlast a burst.
const SURVIVORS: usize = 4;
const MAX_EPOCH_RESIDENTS: usize = 10_000;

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
    settings.sizes("capacity", [threads.max(256); 2], MAX_ENTRIES)
}

fn register_benchmark(workload: Listing, case: Case<usize>) -> Benchmark {
    let mut benchmark = case.benchmark(workload, "registrations", REGISTERING);
    if case.work <= MAX_EPOCH_RESIDENTS {
        case.enter(&mut benchmark, (EPOCH, workloads::epoch));
    } else {
        let why =
            format!("beside more than {MAX_EPOCH_RESIDENTS} entries, where it is too slow to fill");
        benchmark.leave_out(EPOCH, why);
    }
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
            for capacity in register_sizes(settings, threads)? {
                let case = Case::new(0, threads, capacity);
                benchmarks.push(register_benchmark(REGISTER, case).needing(threads));
            }
            for residents in settings.sizes("capacity", [256, 1000], MAX_ENTRIES)? {
                let case = Case::new(residents, threads, residents + threads);
                benchmarks.push(register_benchmark(CROWDED, case).capacity(residents));
            }
        }
        for threads in settings.threads_or(&[1]) {
            let scans = |workload, peak, left| {
                Case::new(left, threads, peak).benchmark(workload, "scans", SCANNING)
            };
            for entries in settings.sizes("capacity", [256, 4096], MAX_ENTRIES)? {
                enter_thread_locals(benchmarks.push_mut(scans(SCAN, entries, entries)), entries);
            }
            for peak in settings.sizes("capacity", [4000, 40_000], MAX_ENTRIES)? {
                benchmarks.push(scans(BURST, peak, peak).variant("at the peak"));
                benchmarks.push(scans(BURST, peak, SURVIVORS.min(peak)).variant("after the burst"));
            }
        }
        Ok(benchmarks)
    }

    fn simulated_benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let rounds = if settings.quick { 50 } else { 500 };
        let sizes = |threads| register_sizes(settings, threads);
        plan(&[rounds], &settings.threads_or(&[1, 8, 64, 80]), &sizes, &|case| {
            case.benchmark(REGISTER, "registrations", simulate::CONTESTANTS).needing(case.threads)
        })
    }

    fn subjects(&self) -> Vec<Subject> {
        vec![checks::growing(GROWING), checks::fixed(FIXED)]
    }
}
