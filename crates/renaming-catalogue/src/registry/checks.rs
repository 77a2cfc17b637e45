//! What `verify` runs on the registry: register against scan, growth, and frozen threads.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use renaming_core::SizeError;
use renaming_harness::verify::{Setup, Subject};
use renaming_harness::{Error, Listing};
use renaming_registry::Registry;
use renaming_sim::check::{Claims, NameLog, Plan, Scenario, Violation};
use renaming_sim::{Sim, Simulation};

use super::workloads::register::Simulated;

/// `churn` is register and drop, `scan` adds a scanner, and in `burst` each thread also holds three
/// entries at a time.
const CASES: [&str; 3] = ["churn", "scan", "burst"];

/// A value is 1 once it is prepared. It is no word of the algorithm, so using it is no step.
type Stamped = Simulated<AtomicUsize>;

fn entries_each(setup: &Setup) -> usize {
    if setup.case == "burst" { 3 } else { 1 }
}

struct Stage {
    registry: Rc<Stamped>,
    log: NameLog,
    /// Each value's address with its slot's index, from when a holder first had it.
    homes: RefCell<Vec<(usize, usize)>>,
}

fn address(value: &AtomicUsize) -> usize {
    std::ptr::from_ref(value).addr()
}

impl Stage {
    fn work(&self, setup: &Setup) {
        let mut entries = Vec::new();
        for _ in 0..setup.rounds {
            for _ in 0..entries_each(setup) {
                // A refusal is in the log, which decides whether it was allowed.
                let _ = self.log.acquire(|| {
                    let entry = self.registry.register_with(|value| value.store(1, Relaxed))?;
                    self.homes.borrow_mut().push((address(&entry), entry.index()));
                    Ok(entries.push_mut(entry).index())
                });
            }
            entries.drain(..).for_each(|entry| self.log.release(entry.index(), || drop(entry)));
        }
    }

    fn scan(&self) {
        let index = |value: &AtomicUsize| {
            assert_eq!(value.load(Relaxed), 1, "a scan found a value that was not prepared");
            let homes = self.homes.borrow();
            let home = homes.iter().find(|home| home.0 == address(value));
            home.expect("a scan found an entry whose register had not finished").1
        };
        self.log.collect(|| self.registry.iter().map(index).collect());
    }

    fn judge(&self, sim: &Simulation) -> Result<(), Violation> {
        self.log.judge(sim, &Claims::default())?;
        let homes = self.homes.borrow();
        let moved = |&&(at, index): &&(usize, usize)| {
            homes.iter().any(|other| (other.0 == at) != (other.1 == index))
        };
        match homes.iter().find(moved) {
            Some((_, index)) => {
                Err(Violation::new("stable address", format!("entry {index} has moved")))
            }
            None => Ok(()),
        }
    }

    /// At most `peak` entries were held at once, and a block has `block` slots.
    fn judge_growth(&self, sim: &Simulation, peak: usize, block: usize) -> Result<(), Violation> {
        let slots = self.registry.namespace();
        if slots > block.max(2 * peak.next_power_of_two()) {
            let detail = format!("{slots} slots were allocated for at most {peak} holders");
            return Err(Violation::new("memory follows the peak", detail));
        }
        if (0..sim.threads()).all(|thread| sim.is_finished(thread)) {
            let index = self.registry.register().map_or(usize::MAX, |entry| entry.index());
            if index >= block {
                let detail = format!("with nobody left, a new entry got index {index}");
                return Err(Violation::new("back to the front", detail));
            }
        }
        Ok(())
    }
}

fn scenario(
    setup: &Setup,
    build: fn(usize, Sim) -> Result<Stamped, SizeError>,
) -> Result<Scenario, Error> {
    build(setup.capacity, Sim)?;
    let setup = Rc::new(setup.clone());
    Ok(Scenario::new(move |sim| {
        let registry = Rc::new(build(setup.capacity, Sim).expect("this size was just built"));
        let (capacity, slots) = (registry.capacity(), registry.namespace());
        let log = match capacity {
            Some(capacity) => NameLog::new(capacity, slots),
            None => NameLog::new(usize::MAX, usize::MAX),
        };
        let peak = setup.threads * entries_each(&setup);
        // Far more than any schedule needs, so that only a thread that is stuck reaches it.
        sim.limit_steps(20_000 + (peak * setup.rounds * 8 * (slots + peak + 20)) as u64);
        sim.describe(registry.clone());
        let stage = Rc::new(Stage { registry, log, homes: RefCell::default() });
        let (shared, scanner) = (Rc::clone(&setup), Rc::clone(&stage));
        sim.spawn_each(setup.threads, &stage, move |stage, _| stage.work(&shared));
        if setup.case != "churn" {
            sim.spawn(move || scanner.scan());
        }
        move |sim: &Simulation| {
            stage.judge(sim)?;
            if capacity.is_none() { stage.judge_growth(sim, peak, slots) } else { Ok(()) }
        }
    }))
}

fn search(preemptions: usize) -> Plan {
    Plan::new().exhaustive(preemptions).random(100).freeze_each()
}

fn subject(listing: Listing, build: fn(usize, Sim) -> Result<Stamped, SizeError>) -> Subject {
    Subject::new(listing, &CASES, move |setup| scenario(setup, build))
        .property("distinct slots at stable addresses, and no refusal within capacity")
        .property("a scan finds those who stay throughout, and only prepared entries")
        .property("progress with any one thread frozen at any step")
        .check(Setup::new("churn", 2, 2, 2), search(2))
        .check(Setup::new("scan", 2, 1, 1), search(2))
        .check(Setup::new("scan", 2, 2, 2), search(2))
        .check(Setup::new("burst", 4, 2, 2), Plan::new().random(200).freeze_many(100))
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

#[cfg(test)]
mod tests {
    use renaming_harness::Family;

    use super::*;

    #[test]
    fn both_registries_pass_their_checks() {
        for subject in crate::registry::Registries.subjects() {
            for (setup, _) in &subject.checks {
                // `verify` searches further, which takes too long in a debug build.
                let plan = Plan::new().random(30).freeze_many(30);
                let plan = if setup.threads < 4 { plan.exhaustive(1) } else { plan };
                let report = plan.run(&subject.scenario(setup).unwrap()).unwrap();
                assert!(report.counterexample.is_none(), "{setup:?}: {:?}", report.counterexample);
            }
        }
    }
}
