//! The renaming contract as tests on real threads, for any implementation.
//!
//! ```
//! # use levelarray::LevelArray as Mine;
//! renaming_harness::contract::check(Mine::new);
//! ```
//!
//! This crate's own tests run it on everything in the catalogue. They add loom models, and the places
//! that take a program of their own: a global allocator and a signal handler.

mod concurrent;
mod sequential;

use renaming_core::Renaming;

/// Tests `make(capacity)` for several capacities from 1 to 130, in well under a second if optimised.
///
/// # Panics
///
/// If the contract is broken. The message says which rule.
pub fn check<R: Renaming + Send + 'static>(make: impl Fn(usize) -> R) {
    for capacity in [1, 2, 3, 5, 8, 63, 64, 65, 130] {
        sequential::serves_its_capacity(&make(capacity), capacity);
        sequential::recovers_from_overload(&make(capacity));
        sequential::matches_a_set(&make(capacity));
    }
    sequential::instances_are_independent(&make(3), &make(40));
    sequential::a_panicking_holder_releases(&make(2));
    for (capacity, threads, names_each) in [(1, 1, 1), (4, 4, 1), (9, 3, 3), (1, 3, 2), (3, 4, 4)] {
        concurrent::excludes_and_hands_over(&make(capacity), threads, names_each);
    }
    concurrent::collects_during_churn(&make(12));
    concurrent::releases_on_another_thread(make(7));
    concurrent::works_in_a_thread_local_destructor(make(2));
}

/// Runs `threads` threads that each take and give back up to `names_each` names at a time, until each
/// has tried `acquires` times. Past the capacity they may be refused. Every 100,000th holder panics.
///
/// ```
/// use levelarray::{LevelArray, Renaming};
///
/// let names = LevelArray::new(4);
/// renaming_harness::contract::soak(&names, 3, 2, 1000);
/// assert_eq!(names.held().count(), 0);
/// ```
///
/// # Panics
///
/// On a duplicate name, a refusal within the capacity, or a name that is left held.
pub fn soak(names: &impl Renaming, threads: usize, names_each: usize, acquires: u64) {
    concurrent::stress(names, threads, names_each, acquires, 100_000);
}
