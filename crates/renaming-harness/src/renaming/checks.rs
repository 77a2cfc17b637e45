//! What `verify` runs on every long-lived renaming algorithm.

use renaming_sim::Sim;
use renaming_sim::check::{Plan, Workout};

use super::Algorithm;
use crate::verify::{Setup, Subject};

/// `churn` is acquire and release, `collect` adds a scanner, and `pairs` holds two names at a time.
const CASES: [&str; 3] = ["churn", "collect", "pairs"];

fn names_each(setup: &Setup) -> usize {
    if setup.case == "pairs" { 2 } else { 1 }
}

pub(crate) fn workout(setup: &Setup) -> Workout {
    let workout = Workout::new(setup.threads).rounds(setup.rounds).names_each(names_each(setup));
    if setup.case == "collect" { workout.with_scanner() } else { workout }
}

pub(crate) fn subject<A: Algorithm>() -> Subject {
    let subject = Subject::new(A::LISTING, &CASES, |setup| {
        let capacity = setup.capacity;
        A::build(capacity, Sim)?;
        let make = move || A::build(capacity, Sim).expect("this capacity was just built");
        let acquires = setup.threads * setup.rounds * names_each(setup);
        Ok(workout(setup).scenario(make, A::claims(capacity, setup.threads, acquires)))
    });
    standard_checks(subject)
        .property("uniqueness, the namespace, no refusal within capacity, collect validity")
        .property(A::BOUNDS)
        .property("progress with any one thread frozen at any step")
}

/// Small cases exhaustively and larger ones at random, each within the capacity and overloaded.
pub(crate) fn standard_checks(subject: Subject) -> Subject {
    let search = |preemptions| Plan::new().exhaustive(preemptions).random(100).freeze_each();
    subject
        .check(Setup::new("churn", 2, 2, 2), search(3))
        .check(Setup::new("churn", 3, 3, 1), search(2))
        .check(Setup::new("churn", 3, 2, 1), search(2))
        .check(Setup::new("pairs", 2, 1, 2), search(2))
        .check(Setup::new("collect", 2, 2, 2), search(2))
        .check(Setup::new("collect", 5, 5, 2), Plan::new().random(300).freeze_many(100))
        .check(Setup::new("pairs", 6, 3, 2), Plan::new().random(300).freeze_many(100))
}
