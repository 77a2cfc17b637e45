//! The bitmap's batches, as a subject of `verify` and `trace`.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use moir_anderson::Bitmap;
use renaming_core::Renaming;
use renaming_harness::Listing;
use renaming_harness::verify::{PROGRESS, Setup, Subject, search};
use renaming_scenarios::{grids::allow_steps, long_lived::NARROW};
use renaming_sim::check::{Plan, Scenario, Violation};
use renaming_sim::{Sim, Simulation, measure, note};

pub(super) const LISTING: Listing = Listing::ours(
    "bitmap-batch",
    "Bitmap::acquire_batch: many names with one atomic operation a word",
);

pub(super) fn subject() -> Subject {
    Subject::new(LISTING, &["churn"], |setup| Ok(scenario(setup)))
        .property("with b = 2 and batches of 3, 2 and 1 names: uniqueness, all or nothing, no leak")
        .property("no refusal if all the batches fit, and a collect lists a held batch")
        .property("acquire in at most 2k + ceil(k/b) steps, release in one a word")
        .property(PROGRESS)
        .check(Setup::new("churn", 2, 5, 2), search(3))
        .check(Setup::new("churn", 3, 6, 1), search(2))
        .check(Setup::new("churn", 3, 4, 1), search(2))
        .check(Setup::new("churn", 6, 12, 3), Plan::new().random(200).freeze_many(100))
        .check(Setup::new("churn", 6, 7, 3), Plan::new().random(200).freeze_many(100))
}

fn batch_size(thread: usize) -> usize {
    3 - thread % 3
}

/// The bitmap, and what its threads write down about it.
struct Ledger {
    names: Rc<Bitmap<Sim>>,
    all_fit: bool,
    holders: Vec<Cell<Option<usize>>>,
    violation: RefCell<Option<Violation>>,
}

impl Ledger {
    fn require(&self, holds: bool, property: &'static str, thread: usize, what: &str) {
        if !holds {
            let violation = Violation::new(property, format!("thread {thread} {what}"));
            self.violation.borrow_mut().get_or_insert(violation);
        }
    }

    fn round(&self, thread: usize) {
        let k = self.names.capacity();
        let (batch, cost) = measure(|| self.names.acquire_batch(batch_size(thread)));
        let bound = 2 * k + k.div_ceil(NARROW);
        self.require(cost.steps <= bound as u64, "step bound", thread, "acquired too slowly");
        let Ok(batch) = batch else {
            note(format_args!("refused: Full"));
            return self.require(
                !self.all_fit,
                "no refusal within capacity",
                thread,
                "was refused",
            );
        };
        let mine: Vec<usize> = batch.iter().collect();
        note(format_args!("acquired {mine:?}"));
        self.require(mine.len() == batch_size(thread), "all or nothing", thread, "got a part");
        for &name in &mine {
            let was_free = self.holders[name].replace(Some(thread)).is_none();
            self.require(was_free, "uniqueness", thread, "got a name that another holds");
        }
        // The collect's steps are also the time for which the batch is held.
        let listed = self.names.held().filter(|name| mine.contains(name)).count();
        self.require(listed == mine.len(), "collect validity", thread, "missed its own names");
        mine.iter().for_each(|&name| self.holders[name].set(None));
        let words = mine.chunk_by(|one, next| one / NARROW == next / NARROW).count();
        let ((), cost) = measure(|| drop(batch));
        note(format_args!("released {mine:?}"));
        self.require(cost.steps == words as u64, "step bound", thread, "released too slowly");
    }

    fn judge(&self, sim: &Simulation) -> Result<(), Violation> {
        if let Some(violation) = self.violation.borrow().clone() {
            return Err(violation);
        }
        let all_finished = (0..sim.threads()).all(|thread| sim.is_finished(thread));
        match self.names.held().next().filter(|_| all_finished) {
            Some(name) => Err(Violation::new("no leak", format!("name {name} is still held"))),
            None => Ok(()),
        }
    }
}

fn scenario(&Setup { threads, capacity, rounds, .. }: &Setup) -> Scenario {
    Scenario::new(move |sim| {
        let names = Bitmap::try_with_word_bits_in(capacity, NARROW, Sim);
        let ledger = Rc::new(Ledger {
            names: Rc::new(names.expect("a setup's capacity fits")),
            all_fit: (0..threads).map(batch_size).sum::<usize>() <= capacity,
            holders: vec![Cell::new(None); capacity],
            violation: RefCell::default(),
        });
        sim.describe(ledger.names.clone());
        allow_steps(sim, threads * rounds, 4 * capacity as u64);
        sim.spawn_each(threads, &ledger, move |ledger, thread| {
            (0..rounds).for_each(|_| ledger.round(thread));
        });
        move |sim: &Simulation| ledger.judge(sim)
    })
}
