//! What `verify` runs on every long-lived renaming algorithm.

use renaming_core::{Renaming, SizeError, memory::Inspect};
use renaming_scenarios::long_lived::{self, CASES};
use renaming_sim::Sim;
use renaming_sim::check::{Claims, Plan};

use super::algorithm::Algorithm;
use crate::Listing;
use crate::verify::{PROGRESS, Setup, Subject, search};

/// The renaming contract, as a property of a subject.
pub const CONTRACT: &str =
    "uniqueness, the namespace, no refusal within capacity, collect validity";

pub(super) fn subject<A: Algorithm>() -> Subject {
    let subject = Subject::sized(A::LISTING, &CASES, |setup| {
        long_lived::scenario(
            setup,
            |capacity| A::build(capacity, Sim),
            |capacity, rivalry| A::claims(capacity, rivalry.threads, rivalry.acquires),
        )
    });
    standard_checks(subject).property(A::BOUNDS).property(PROGRESS)
}

/// The contract and progress alone, with no bound on steps.
pub(super) fn contract_subject<R: Renaming + Inspect + 'static>(
    listing: Listing,
    build: fn(usize) -> Result<R, SizeError>,
) -> Subject {
    let scenario =
        move |setup: &Setup| long_lived::scenario(setup, build, |_, _| Claims::default());
    standard_checks(Subject::sized(listing, &CASES, scenario)).property(PROGRESS)
}

pub(super) fn broken_lock() -> Subject {
    let summary = "flags behind a spin lock: a frozen holder stops everyone";
    let listing = Listing::baseline("broken-lock", summary);
    standard_checks(Subject::sized(listing, &CASES, long_lived::broken_lock))
        .property(PROGRESS)
        .broken()
}

/// Small cases exhaustively and larger ones at random, each within the capacity and overloaded.
pub fn standard_checks(subject: Subject) -> Subject {
    subject
        .property(CONTRACT)
        .check(Setup::new("churn", 2, 2, 2), search(3))
        .check(Setup::new("churn", 3, 3, 1), search(2))
        .check(Setup::new("churn", 3, 2, 1), search(2))
        .check(Setup::new("pairs", 2, 1, 2), search(2))
        .check(Setup::new("collect", 2, 2, 2), search(2))
        .check(Setup::new("collect", 5, 5, 2), Plan::new().random(300).freeze_many(100))
        // So overloaded that holders reach a LevelArray's backup, which a collect must read too.
        .check(Setup::new("collect", 6, 1, 2), Plan::new().random(300).freeze_many(100))
        .check(Setup::new("pairs", 6, 3, 2), Plan::new().random(300).freeze_many(100))
}
