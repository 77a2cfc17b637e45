//! What `verify` runs on the registry: register against scan, growth, and frozen threads.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{cell::RefCell, rc::Rc};

use renaming_core::SizeError;
use renaming_harness::Listing;
use renaming_harness::verify::{PROGRESS, Setup, Subject, sample, search};
use renaming_harness::world::{World, described, scenario};
use renaming_registry::Registry;
use renaming_sim::check::{Claims, NameLog, Violation};
use renaming_sim::{Sim, Simulation};

use super::simulate::Simulated;

/// `churn` is register and drop, `scan` adds a scanner, and in `burst` each thread also holds three
/// entries at a time.
const CASES: [&str; 3] = ["churn", "scan", "burst"];

fn entries_each(setup: &Setup) -> usize {
    if setup.case == "burst" { 3 } else { 1 }
}

struct Stage {
    /// A value is 1 once it is prepared.
    registry: Rc<Simulated>,
    /// How many slots it had at first.
    block: usize,
    log: NameLog,
    /// Each value's address with its slot's index, from when a holder first had it.
    homes: RefCell<Vec<(usize, usize)>>,
}

fn address(value: &AtomicUsize) -> usize {
    std::ptr::from_ref(value).addr()
}

impl Stage {
    fn new(registry: Simulated, setup: &Setup, sim: &mut Simulation) -> Self {
        let (block, peak) = (registry.namespace(), setup.threads * entries_each(setup));
        let log = match registry.capacity() {
            Some(capacity) => NameLog::new(capacity, block),
            None => NameLog::new(usize::MAX, usize::MAX),
        };
        // Far more than any schedule needs, so that only a thread that is stuck reaches it.
        sim.limit_steps(20_000 + (peak * setup.rounds * 8 * (block + peak + 20)) as u64);
        Self { registry: described(sim, registry), block, log, homes: RefCell::default() }
    }

    /// At most `peak` entries were held at once.
    fn judge_growth(&self, sim: &Simulation, peak: usize) -> Result<(), Violation> {
        let (slots, block) = (self.registry.namespace(), self.block);
        if slots > block.max(2 * peak.next_power_of_two()) {
            let detail = format!("{slots} slots were allocated for at most {peak} holders");
            return Err(Violation::new("memory follows the peak", detail));
        }
        if sim.all_finished() {
            let index = self.registry.register().map_or(usize::MAX, |entry| entry.index());
            if index >= block {
                let detail = format!("with nobody left, a new entry got index {index}");
                return Err(Violation::new("back to the front", detail));
            }
        }
        Ok(())
    }
}

impl World for Stage {
    fn round(&self, setup: &Setup, _: usize, _: usize) {
        let mut entries = Vec::new();
        for _ in 0..entries_each(setup) {
            // A refusal is in the log, which decides whether it was allowed.
            let _ = self.log.acquire(|| {
                let entry = self.registry.register_with(|value| value.store(1, Relaxed))?;
                self.homes.borrow_mut().push((address(&entry), entry.index()));
                Ok(entries.push_mut(entry).index())
            });
        }
        entries.into_iter().for_each(|entry| self.log.release(entry.index(), || drop(entry)));
    }

    fn help(&self, _: &Setup) {
        let index = |value: &AtomicUsize| {
            assert_eq!(value.load(Relaxed), 1, "a scan found a value that was not prepared");
            let homes = self.homes.borrow();
            let home = homes.iter().find(|home| home.0 == address(value));
            home.expect("a scan found an entry whose register had not finished").1
        };
        self.log.collect(|| self.registry.iter().map(index).collect());
    }

    fn judge(&self, setup: &Setup, sim: &Simulation) -> Result<(), Violation> {
        self.log.judge(sim, &Claims::default())?;
        let homes = self.homes.borrow();
        let moved = |&&(at, index): &&(usize, usize)| {
            homes.iter().any(|other| (other.0 == at) != (other.1 == index))
        };
        match homes.iter().find(moved) {
            Some((_, index)) => {
                Err(Violation::new("stable address", format!("entry {index} has moved")))
            }
            None if self.registry.capacity().is_some() => Ok(()),
            None => self.judge_growth(sim, setup.threads * entries_each(setup)),
        }
    }
}

fn subject(listing: Listing, build: fn(usize, Sim) -> Result<Simulated, SizeError>) -> Subject {
    let stage = move |setup: &Setup, sim: &mut Simulation| {
        Stage::new(build(setup.capacity, Sim).expect("this size was just built"), setup, sim)
    };
    let checked = move |setup: &Setup| {
        build(setup.capacity, Sim).map(|_| scenario(setup, &CASES[1..], stage))
    };
    Subject::sized(listing, &CASES, checked)
        .property("distinct slots at stable addresses, and no refusal within capacity")
        .property("a scan finds those who stay throughout, and only prepared entries")
        .property(PROGRESS)
        .check(Setup::new("churn", 2, 2, 2), search(2))
        .check(Setup::new("scan", 2, 1, 1), search(2))
        .check(Setup::new("scan", 2, 2, 2), search(2))
        .check(Setup::new("burst", 4, 2, 2), sample(200))
}

pub(super) fn fixed(listing: Listing) -> Subject {
    subject(listing, Registry::try_new_in)
}

/// Its setups' capacity is the size of a block.
pub(super) fn growing(listing: Listing) -> Subject {
    subject(listing, Registry::try_growing_in)
        .capacity_up_to(64, "the capacity that a growing registry starts with")
        .property("at most twice the slots that the peak needs, rounded up to a power of two")
        .property("when all have left, a new entry is in the first block")
        .check(Setup::new("churn", 3, 1, 1), search(2))
        .check(Setup::new("burst", 2, 1, 1), search(1))
}
