//! A control for the paper's validity of Collect (Section 2), which `verify` checks.

use levelarray::{LevelArray, LevelArrayConfig};
use renaming_core::memory::{Inspect, Visit};
use renaming_core::{Full, Renaming, Seen};
use renaming_harness::Listing;
use renaming_harness::renaming::standard_checks;
use renaming_harness::verify::Subject;
use renaming_scenarios::long_lived::{CASES, scenario};
use renaming_sim::Sim;
use renaming_sim::check::Claims;

/// A LevelArray whose collect stops where the backup begins.
struct SkipsBackup(LevelArray<Sim>);

// SAFETY: the names are those of the array. The scan is wrong on purpose, and no memory is reached
// through what it reports.
unsafe impl Renaming for SkipsBackup {
    fn capacity(&self) -> usize {
        self.0.capacity()
    }

    fn namespace(&self) -> usize {
        self.0.namespace()
    }

    fn acquire_index(&self) -> Result<usize, Full> {
        self.0.acquire_index()
    }

    unsafe fn release_index(&self, index: usize) {
        // SAFETY: the caller holds the name.
        unsafe { self.0.release_index(index) }
    }

    fn scan(&self, from: usize) -> Option<Seen> {
        let levels = from..self.namespace() - self.capacity();
        self.0.held().find(|name| levels.contains(name)).map(Seen::one)
    }
}

impl Inspect for SkipsBackup {
    fn inspect(&self, visit: &mut Visit<'_>) {
        self.0.inspect(visit);
    }
}

#[test]
fn the_standard_checks_catch_a_collect_that_skips_the_backup() {
    let subject = standard_checks(Subject::sized(Listing::ours("skips", ""), &CASES, |setup| {
        let config = LevelArrayConfig::tuned();
        let build = move |n| LevelArray::try_with_config_in(n, config, Sim).map(SkipsBackup);
        scenario(setup, build, |_, _| Claims::default())
    }));
    let mut collects = subject.checks.iter().filter(|(setup, _)| setup.case == "collect");
    let found = collects.find_map(|(setup, plan)| {
        plan.run(&subject.scenario(setup).unwrap()).unwrap().counterexample
    });
    assert!(found.expect("no case fills the backup").violation.property.contains("collect"));
}
