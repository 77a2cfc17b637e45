//! What `verify` checks of the id allocator.

use std::rc::Rc;

use renaming_harness::Listing;
use renaming_harness::verify::{PROGRESS, Setup, Subject, sample, search};
use renaming_harness::world::{World, described, scenario};
use renaming_ids::{IdAllocator, IdOrder};
use renaming_sim::check::{Claims, NameLog, Violation};
use renaming_sim::{Sim, Simulation};

/// In `claim` all threads but the first ask for given ids in turn, which moves the free ids
/// about behind the first's search. `list` adds a thread that lists the ids. The capacity is the bound.
const CASES: [&str; 3] = ["churn", "claim", "list"];

struct Logged {
    ids: Rc<IdAllocator<Sim>>,
    log: NameLog,
}

impl World for Logged {
    fn round(&self, setup: &Setup, thread: usize, round: usize) {
        let (Self { ids, log }, wanted) = (self, (thread + round + 1) % setup.capacity);
        let claimed = || setup.case == "claim" && thread > 0 && ids.claim(wanted).is_ok();
        if let Ok(id) = log.acquire(|| if claimed() { Ok(wanted) } else { ids.allocate() }) {
            log.release(id, || ids.free(id).expect("this thread has the id"));
        }
    }

    fn help(&self, _: &Setup) {
        self.log.collect(|| self.ids.iter().collect());
    }

    fn judge(&self, _: &Setup, sim: &Simulation) -> Result<(), Violation> {
        self.log.judge(sim, &Claims::default())
    }
}

pub(super) fn subject(listing: Listing, order: IdOrder) -> Subject {
    let build = move |&Setup { capacity: bound, .. }: &Setup, sim: &mut Simulation| {
        let ids = IdAllocator::try_with_order_in(bound, order, Sim).expect("the bound is valid");
        Logged { ids: described(sim, ids), log: NameLog::new(bound, bound) }
    };
    Subject::new(listing, &CASES, move |setup| Ok(scenario(setup, &["list"], build)))
        .property("uniqueness, the bound, no refusal while an id is free, a valid list")
        .property(PROGRESS)
        .check(Setup::new("claim", 2, 2, 2), search(3))
        .check(Setup::new("churn", 3, 2, 1), search(2))
        .check(Setup::new("churn", 2, 1, 2), search(2))
        .check(Setup::new("list", 2, 2, 1), search(2))
        .check(Setup::new("claim", 4, 4, 4), sample(200))
}
