//! What `verify` checks of the splitter and the one-time grids.

use renaming_harness::Listing;
use renaming_harness::verify::{PROGRESS, READS_AND_WRITES, Setup, Subject, sample, search};
use renaming_scenarios::{grids, splitters};
use renaming_sim::check::Plan;

use crate::dense::simulate::Theorem;

const ONE_TIME: &str = "uniqueness, the namespace, no refusal within capacity";

pub(super) fn subjects() -> Vec<Subject> {
    let sound = Listing::ours("splitter", "Moir-Anderson Figure 2: stop, right or down");
    let broken = Listing::ours("broken-splitter", "a splitter without its second check");
    vec![
        splitter(Subject::sized(sound, &["enter"], splitters::splitter)),
        one_time_grid(),
        one_time_compact(),
        splitter(Subject::sized(broken, &["enter"], splitters::broken_splitter)).broken(),
        broken_grid(),
    ]
}

fn splitter(subject: Subject) -> Subject {
    subject
        .property("at most one stops, not all go right, not all go down")
        .property("at most 4 steps")
        .property(READS_AND_WRITES)
        .property(PROGRESS)
        .check(Setup::new("enter", 2, 2, 1), search(7))
        .check(Setup::new("enter", 3, 3, 1), search(4))
        .check(Setup::new("enter", 8, 8, 1), Plan::new().random(300).freeze_many(100))
}

fn one_time_grid() -> Subject {
    Subject::sized(Theorem::OneTimeGrid.listing(), &["acquire"], grids::one_time_grid)
        .property(ONE_TIME)
        .property("at most 4 min(p, k) steps when p calls are made")
        .property(READS_AND_WRITES)
        .property(PROGRESS)
        .check(Setup::new("acquire", 2, 2, 1), search(6))
        .check(Setup::new("acquire", 3, 3, 1), search(3))
        .check(Setup::new("acquire", 3, 2, 1), search(3))
        .check(Setup::new("acquire", 7, 7, 1), sample(300))
        .check(Setup::new("acquire", 7, 3, 1), sample(300))
}

fn one_time_compact() -> Subject {
    Subject::sized(Theorem::OneTimeCompact.listing(), &["acquire"], grids::one_time_compact)
        .property("uniqueness, names below 2 min(p, k) - 1 for p calls, no refusal within capacity")
        .property("at most k^2 (k + 1)/2 + 5k + 4 steps")
        .property(READS_AND_WRITES)
        .property(PROGRESS)
        .check(Setup::new("acquire", 2, 2, 1), search(3))
        .check(Setup::new("acquire", 3, 3, 1), search(2))
        .check(Setup::new("acquire", 3, 2, 1), search(2))
        .check(Setup::new("acquire", 5, 5, 1), sample(200))
        .check(Setup::new("acquire", 3, 5, 1), sample(100))
        .check(Setup::new("acquire", 6, 3, 1), sample(300))
}

fn broken_grid() -> Subject {
    let listing = Listing::ours(
        "broken-grid",
        "the one-time grid with no splitters on its last diagonal, which overload breaks",
    );
    Subject::sized(listing, &["acquire"], grids::broken_grid)
        .property(ONE_TIME)
        .check(Setup::new("acquire", 2, 2, 1), search(3))
        .check(Setup::new("acquire", 3, 2, 1), search(3))
        .broken()
}
