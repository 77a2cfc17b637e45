//! The `registry` family: its entrants and its heats.

use renaming_core::SizeError;
use renaming_registry::Registry;
use renaming_sim::Sim;

use super::scan::{self, Counters, SURVIVORS};
use super::{checks, if_all_fit, register};
use crate::verify::Subject;
use crate::{Error, Family, Heat, Listing, Role, Settings};

const MAX_EPOCH_RESIDENTS: usize = 10_000;

const GROWING: Listing =
    Listing::algorithm("registry-growing", Role::Ours, "Registry::growing: no capacity, no lock");
const FIXED: Listing =
    Listing::algorithm("registry-fixed", Role::Ours, "Registry::new: a value per LevelArray name");
const SEIZE: Listing = Listing::algorithm(
    "seize",
    Role::Peer,
    "enter_owned: an id from a locked heap; it also starts and ends a protected section",
);
const EPOCH: Listing = Listing::algorithm(
    "crossbeam-epoch",
    Role::Peer,
    "register, pin, drop: allocates a list node; it also pins, and collects garbage",
);
const THREAD_LOCAL: Listing =
    Listing::algorithm("thread-local", Role::Peer, "ThreadLocal::iter, over unpadded values");
const PADDED_THREAD_LOCAL: Listing = Listing::algorithm(
    "thread-local-padded",
    Role::Peer,
    "ThreadLocal::iter, over values that are cache-padded as a registry's are",
);

const REGISTER: Listing = Listing::new("register", "each thread registers and drops the entry");
const CROWDED: Listing =
    Listing::new("register-crowded", "the same, beside as many lasting entries as the capacity");
const SCAN: Listing = Listing::new("scan-entries", "sum the values of all entries");
const BURST: Listing =
    Listing::new("scan-burst", "the same, at the peak of a burst and when its first 4 are left");

/// The most entries of a heat. They take up to 400 MB.
const MAX_ENTRIES: usize = 1 << 20;

pub(super) struct Registries;

fn sizes(settings: &Settings, quick: usize, usual: usize) -> Result<Vec<usize>, SizeError> {
    let sizes = settings.capacities_or(&[if settings.quick { quick } else { usual }]);
    sizes.into_iter().map(|size| SizeError::check("capacity", size, 1..=MAX_ENTRIES)).collect()
}

fn register_sizes(settings: &Settings, threads: usize) -> Result<Vec<usize>, SizeError> {
    sizes(settings, threads.max(256), threads.max(256))
}

/// `residents` entries stay throughout, and a fixed registry has room for `capacity` in all.
fn register_heat(mut heat: Heat, capacity: usize, residents: usize) -> Heat {
    let threads = heat.threads;
    heat.enter(GROWING.name, move |turn| {
        register::ours(&Counters::growing(), residents, threads, turn)
    });
    heat.enter(FIXED.name, move |turn| {
        register::ours(&Counters::try_new(capacity)?, residents, threads, turn)
    });
    heat.enter(SEIZE.name, move |turn| register::seize(residents, threads, turn));
    if residents <= MAX_EPOCH_RESIDENTS {
        heat.enter(EPOCH.name, move |turn| register::epoch(residents, threads, turn));
    } else {
        heat.leave_out(
            EPOCH.name,
            format!("beside more than {MAX_EPOCH_RESIDENTS} entries, where it is too slow to fill"),
        );
    }
    heat
}

fn simulated_heat(mut heat: Heat, capacity: usize, rounds: usize) -> Heat {
    let threads = heat.threads;
    heat.enter(GROWING.name, move |turn| {
        register::simulate(Registry::try_growing_in(64, Sim)?, threads, rounds, turn.seed)
    });
    heat.enter(FIXED.name, move |turn| {
        register::simulate(Registry::try_new_in(capacity, Sim)?, threads, rounds, turn.seed)
    });
    heat
}

/// `peak` entries register, and all but the first `left` are dropped.
fn scan_heat(workload: Listing, threads: usize, peak: usize, left: usize) -> Heat {
    let mut heat = Heat::new(workload.name, "scans", threads).capacity(peak);
    heat.enter(GROWING.name, move |turn| scan::ours(Counters::growing, peak, left, threads, turn));
    heat.enter(FIXED.name, move |turn| {
        scan::ours(|| Counters::new(peak), peak, left, threads, turn)
    });
    heat
}

impl Family for Registries {
    fn listing(&self) -> Listing {
        Listing::new("registry", "a value for each holder: register, drop and scan")
    }

    fn algorithms(&self) -> Vec<Listing> {
        vec![GROWING, FIXED, SEIZE, EPOCH, THREAD_LOCAL, PADDED_THREAD_LOCAL]
    }

    fn workloads(&self) -> Vec<Listing> {
        vec![REGISTER, CROWDED, SCAN, BURST]
    }

    fn heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        let mut heats = Vec::new();
        for threads in settings.threads_or_cores() {
            let heat = |workload: Listing| Heat::new(workload.name, "registrations", threads);
            for capacity in register_sizes(settings, threads)? {
                heats.push(if_all_fit(heat(REGISTER).capacity(capacity), |heat| {
                    register_heat(heat, capacity, 0)
                }));
            }
            for residents in sizes(settings, 256, 1000)? {
                let heat = heat(CROWDED).capacity(residents);
                heats.push(register_heat(heat, residents + threads, residents));
            }
        }
        heats.sort_by_key(|heat| heat.workload);
        for threads in settings.threads_or(&[1]) {
            for entries in sizes(settings, 256, 4096)? {
                let mut heat = scan_heat(SCAN, threads, entries, entries);
                scan::enter_thread_local::<scan::Bare>(&mut heat, THREAD_LOCAL.name, entries);
                scan::enter_thread_local::<scan::Padded>(
                    &mut heat,
                    PADDED_THREAD_LOCAL.name,
                    entries,
                );
                heats.push(heat);
            }
            for peak in sizes(settings, 4000, 40_000)? {
                let left = SURVIVORS.min(peak);
                heats.push(scan_heat(BURST, threads, peak, peak).variant("at the peak"));
                heats.push(scan_heat(BURST, threads, peak, left).variant("after the burst"));
            }
        }
        Ok(heats)
    }

    fn simulated_heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        let rounds = if settings.quick { 50 } else { 500 };
        let mut heats = Vec::new();
        for threads in settings.threads_or(&[1, 8, 64, 80]) {
            for capacity in register_sizes(settings, threads)? {
                let heat = Heat::new(REGISTER.name, "registrations", threads).capacity(capacity);
                heats.push(if_all_fit(heat, |heat| simulated_heat(heat, capacity, rounds)));
            }
        }
        Ok(heats)
    }

    fn subjects(&self) -> Vec<Subject> {
        vec![checks::growing(GROWING), checks::fixed(FIXED)]
    }
}
