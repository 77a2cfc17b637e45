//! What `verify` checks of the object pool.

use std::cell::{Cell, RefCell};
use std::{iter, rc::Rc};

use renaming_harness::verify::{PROGRESS, Setup, Subject, Witness, sample, search};
use renaming_harness::world::{World, described, scenario};
use renaming_object_pool::internal::{Loan, Shelf};
use renaming_sim::{Sim, Simulation, check::Violation, note};

use super::contestants::OURS;

/// `reuse` is get and return, in `nested` each thread holds two objects at a time, and in `detach` the
/// first thread keeps what it gets. The capacity is the number of slots that a search reads one by one.
const CASES: [&str; 3] = ["reuse", "nested", "detach"];

#[derive(Clone, Copy, PartialEq)]
enum Place {
    InPool,
    Out,
    Detached,
}

/// An object is its number, in the order of making.
struct Lender {
    shelf: Rc<Shelf<usize, Sim>>,
    places: RefCell<Vec<Place>>,
    /// Gets that have begun and whose returns have not ended, now and at most.
    users: Cell<usize>,
    peak: Cell<usize>,
    witness: Witness,
}

fn held_at_once(setup: &Setup) -> usize {
    if setup.case == "nested" { 2 } else { 1 }
}

impl Lender {
    fn new(setup: &Setup, sim: &mut Simulation) -> Self {
        let shelf = Shelf::try_new_in(setup.capacity, Sim).expect("the front's size is valid");
        // Far more than any schedule needs, so that only a thread that is stuck reaches it.
        let most = setup.threads * held_at_once(setup);
        sim.limit_steps(
            20_000 + (most * setup.rounds * 50) as u64 * (most + setup.capacity) as u64,
        );
        let (places, users, peak, witness) = Default::default();
        Self { shelf: described(sim, shelf), places, users, peak, witness }
    }

    /// The objects that belong to the pool, in order.
    fn alive(&self) -> Vec<usize> {
        let places = self.places.borrow();
        (0..places.len()).filter(|&object| places[object] != Place::Detached).collect()
    }

    fn make(&self) -> usize {
        self.places.borrow_mut().push(Place::InPool);
        let (objects, peak) = (self.alive().len(), self.peak.get());
        let detail = format_args!("{objects} objects for {peak} users");
        self.witness.require(objects <= peak, "objects follow users", detail);
        self.places.borrow().len() - 1
    }

    fn get(&self) -> Loan<'_, usize, Sim> {
        self.users.update(|users| users + 1);
        self.peak.update(|peak| peak.max(self.users.get()));
        let loan = self.shelf.take_or_add(|| self.make()).expect("a few slots are not refused");
        note(format_args!("got object {}", *loan));
        let was = std::mem::replace(&mut self.places.borrow_mut()[*loan], Place::Out);
        let detail = format_args!("object {} was lent twice", *loan);
        self.witness.require(was == Place::InPool, "one user at a time", detail);
        loan
    }

    fn finish(&self, loan: Loan<'_, usize, Sim>, detach: bool) {
        let object = *loan;
        self.places.borrow_mut()[object] = Place::InPool;
        if detach {
            // Other threads run during the removal, so no borrow may span it.
            let kept = loan.remove();
            self.places.borrow_mut()[kept] = Place::Detached;
        } else {
            loan.put_back();
        }
        note(format_args!("{} object {object}", if detach { "kept" } else { "returned" }));
        self.users.update(|users| users - 1);
    }
}

impl World for Lender {
    fn round(&self, setup: &Setup, thread: usize, _: usize) {
        let loans: Vec<_> = (0..held_at_once(setup)).map(|_| self.get()).collect();
        loans.into_iter().for_each(|loan| self.finish(loan, setup.case == "detach" && thread == 0));
    }

    fn judge(&self, _: &Setup, sim: &Simulation) -> Result<(), Violation> {
        if sim.all_finished() {
            let mut found: Vec<_> = iter::from_fn(|| self.shelf.take()).map(Loan::remove).collect();
            found.sort_unstable();
            let alive = self.alive();
            self.witness.require(
                found == alive,
                "no object is lost",
                format_args!("{found:?} of {alive:?}"),
            );
        }
        self.witness.verdict()
    }
}

pub(super) fn subject() -> Subject {
    Subject::new(OURS, &CASES, |setup| Ok(scenario(setup, &[], Lender::new)))
        .capacity_up_to(64, "the number of slots that a pool starts with")
        .property("an object has one user at a time, and none is lost")
        .property("never more objects than there were users at one time")
        .property(PROGRESS)
        .check(Setup::new("reuse", 2, 2, 3), search(2))
        .check(Setup::new("reuse", 3, 1, 2), search(1))
        .check(Setup::new("nested", 2, 2, 2), search(2))
        .check(Setup::new("detach", 2, 1, 2), search(2))
        .check(Setup::new("reuse", 3, 4, 12), sample(200))
        .check(Setup::new("nested", 4, 4, 4), sample(200))
}
