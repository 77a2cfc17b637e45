//! The suite and the harness notice an implementation that breaks a rule.

use std::collections::BTreeSet;
use std::sync::Mutex;

use renaming_core::{Full, Renaming, Seen};
use renaming_harness::{Error, Renamings, Settings, contract};

/// What it does wrong with its last name.
#[derive(Clone, Copy, PartialEq)]
enum Fault {
    Shares,
    Refuses,
    Hides,
}

struct Faulty(Fault, usize, Mutex<BTreeSet<usize>>);

fn faulty(fault: Fault) -> impl Fn(usize) -> Faulty {
    move |capacity| Faulty(fault, capacity, Mutex::default())
}

// SAFETY: none, on purpose. Nothing in these tests trusts a name with memory.
unsafe impl Renaming for Faulty {
    fn capacity(&self) -> usize {
        self.1
    }

    fn namespace(&self) -> usize {
        self.1
    }

    fn acquire_index(&self) -> Result<usize, Full> {
        let mut held = self.2.lock().unwrap();
        match (self.0, (0..self.1).find(|&index| !held.contains(&index))) {
            (Fault::Shares, Some(index)) if index + 1 == self.1 => Ok(index.saturating_sub(1)),
            (Fault::Refuses, Some(index)) if index + 1 == self.1 => Err(Full),
            (_, free) => free.filter(|&index| held.insert(index)).ok_or(Full),
        }
    }

    unsafe fn release_index(&self, index: usize) {
        self.2.lock().unwrap().remove(&index);
    }

    fn scan(&self, from: usize) -> Option<Seen> {
        let next = self.2.lock().unwrap().range(from..).next().copied();
        next.filter(|&index| self.0 != Fault::Hides || index + 1 < self.1).map(Seen::one)
    }
}

#[test]
#[should_panic(expected = "rule 2")]
fn the_suite_finds_an_early_refusal() {
    contract::check(faulty(Fault::Refuses));
}

#[test]
#[should_panic(expected = "rule 4")]
fn the_suite_finds_a_hidden_name() {
    contract::check(faulty(Fault::Hides));
}

#[test]
#[should_panic(expected = "rule 1")]
fn the_soak_finds_a_shared_name() {
    contract::soak(&faulty(Fault::Shares)(4), 1, 4, 100);
}

#[test]
fn a_comparison_fails_loudly_on_a_shared_name() {
    let make = faulty(Fault::Shares);
    let family = Renamings::new().with("faulty", move |capacity| Ok(make(capacity)));
    let mut settings = Settings::quick();
    settings.algorithms = vec!["faulty".into()];
    settings.workloads = vec!["paper".into()];
    let Err(Error::Wrong(message)) = family.compare(&settings) else { panic!("it passed") };
    assert!(
        message.starts_with("faulty FAILED on the workload paper: UNIQUENESS IS BROKEN"),
        "{message}"
    );
}
