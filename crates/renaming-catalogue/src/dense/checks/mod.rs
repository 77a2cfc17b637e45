//! What `verify` checks of Moir and Anderson's long-lived algorithms, beyond the renaming contract.

mod batches;

use renaming_harness::Listing;
use renaming_harness::renaming::{CONTRACT, standard_checks};
use renaming_harness::verify::{PROGRESS, READS_AND_WRITES, Setup, Subject, sample, search};
use renaming_scenarios::long_lived::{self, CASES};
use renaming_scenarios::{bounds, grids, splitters};

pub(super) fn subjects() -> Vec<Subject> {
    let subject = |name, summary, scenario: fn(&Setup) -> _| {
        standard_checks(Subject::sized(Listing::ours(name, summary), &CASES, scenario))
    };
    vec![
        resettable_splitter(),
        read_write_grid(),
        subject("bitmap-narrow", "bitmap with b = 2, for several words", long_lived::narrow_bitmap)
            .property(bounds::BITMAP)
            .property(PROGRESS),
        subject(
            "bitmap-tree-narrow",
            "bitmap-tree with b = 2, for several leaves",
            long_lived::narrow_bitmap_tree,
        )
        .property(bounds::BITMAP_TREE)
        .property(PROGRESS),
        batches::subject(),
        subject(
            "broken-tree",
            "the counter tree with a plain fetch-and-decrement",
            long_lived::broken_tree,
        )
        .broken(),
    ]
}

fn resettable_splitter() -> Subject {
    let listing = Listing::ours(
        "resettable-splitter",
        "Moir-Anderson Figure 6: a splitter that can be used again",
    );
    Subject::sized(listing, &["churn"], splitters::resettable_splitter)
        .property("at most one has stopped at a time, and a lone process stops")
        .property("enter in at most N + 3 steps, reset in 1")
        .property(READS_AND_WRITES)
        .property(PROGRESS)
        .check(Setup::new("churn", 2, 2, 2), search(3))
        .check(Setup::new("churn", 3, 3, 1), search(2))
        .check(Setup::new("churn", 5, 5, 3), sample(200))
}

/// The long-lived grid as the paper has it: each thread owns a process id.
fn read_write_grid() -> Subject {
    let listing = Listing::ours(
        "grid-read-write",
        "Moir-Anderson Theorem 3: the long-lived grid, where each thread owns a process id",
    );
    Subject::sized(listing, &["churn", "collect"], grids::read_write_grid)
        .property(CONTRACT)
        .property("acquire in at most k(N + 4) steps for N = max(threads, k), release in 2")
        .property(READS_AND_WRITES)
        .property(PROGRESS)
        .check(Setup::new("churn", 2, 2, 2), search(3))
        .check(Setup::new("churn", 3, 3, 1), search(2))
        .check(Setup::new("churn", 3, 2, 1), search(2))
        .check(Setup::new("collect", 2, 2, 1), search(2))
        .check(Setup::new("collect", 5, 5, 2), sample(200))
        .check(Setup::new("churn", 5, 3, 3), sample(200))
}
