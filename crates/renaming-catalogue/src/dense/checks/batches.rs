//! The bitmap's batches, as a subject of `verify` and `trace`.

use std::{cell::Cell, rc::Rc};

use moir_anderson::Bitmap;
use renaming_core::Renaming;
use renaming_harness::verify::{PROGRESS, Setup, Subject, Witness, sample, search};
use renaming_harness::world::{World, described, scenario};
use renaming_scenarios::{grids::allow_steps, long_lived::NARROW};
use renaming_sim::{Sim, Simulation, check::Violation, measure, note};

use crate::dense::contestants::BITMAP_BATCH;

pub(super) fn subject() -> Subject {
    Subject::new(BITMAP_BATCH, &["churn"], |setup| Ok(scenario(setup, &[], Ledger::new)))
        .property("with b = 2 and batches of 3, 2 and 1 names: uniqueness, all or nothing, no leak")
        .property("no refusal if all the batches fit, and a collect lists a held batch")
        .property("acquire in at most 2k + ceil(k/b) steps, release in one a word")
        .property(PROGRESS)
        .check(Setup::new("churn", 2, 5, 2), search(3))
        .check(Setup::new("churn", 3, 6, 1), search(2))
        .check(Setup::new("churn", 3, 4, 1), search(2))
        .check(Setup::new("churn", 6, 12, 3), sample(200))
        .check(Setup::new("churn", 6, 7, 3), sample(200))
}

fn batch_size(thread: usize) -> usize {
    3 - thread % 3
}

/// The bitmap, and what its threads write down about it.
struct Ledger {
    names: Rc<Bitmap<Sim>>,
    holders: Vec<Cell<Option<usize>>>,
    witness: Witness,
}

impl Ledger {
    fn new(&Setup { threads, capacity, rounds, .. }: &Setup, sim: &mut Simulation) -> Self {
        let names = Bitmap::try_with_word_bits_in(capacity, NARROW, Sim).expect("a capacity fits");
        allow_steps(sim, threads * rounds, 4 * capacity as u64);
        let holders = vec![Cell::new(None); capacity];
        Self { names: described(sim, names), holders, witness: Witness::default() }
    }
}

impl World for Ledger {
    fn round(&self, setup: &Setup, thread: usize, _: usize) {
        let require = |holds, property, what: &str| {
            self.witness.require(holds, property, format_args!("thread {thread} {what}"));
        };
        let k = self.names.capacity();
        let (batch, cost) = measure(|| self.names.acquire_batch(batch_size(thread)));
        let bound = 2 * k + k.div_ceil(NARROW);
        require(cost.steps <= bound as u64, "step bound", "acquired too slowly");
        let Ok(batch) = batch else {
            note(format_args!("refused: Full"));
            let all_fit = (0..setup.threads).map(batch_size).sum::<usize>() <= k;
            return require(!all_fit, "no refusal within capacity", "was refused");
        };
        let mine: Vec<usize> = batch.iter().collect();
        note(format_args!("acquired {mine:?}"));
        require(mine.len() == batch_size(thread), "all or nothing", "got a part");
        for &name in &mine {
            let was_free = self.holders[name].replace(Some(thread)).is_none();
            require(was_free, "uniqueness", "got a name that another holds");
        }
        // The collect's steps are also the time for which the batch is held.
        let listed = self.names.held().filter(|name| mine.contains(name)).count();
        require(listed == mine.len(), "collect validity", "missed its own names");
        mine.iter().for_each(|&name| self.holders[name].set(None));
        let words = mine.chunk_by(|one, next| one / NARROW == next / NARROW).count();
        let ((), cost) = measure(|| drop(batch));
        note(format_args!("released {mine:?}"));
        require(cost.steps == words as u64, "step bound", "released too slowly");
    }

    fn judge(&self, _: &Setup, sim: &Simulation) -> Result<(), Violation> {
        self.witness.verdict()?;
        match self.names.held().next().filter(|_| sim.all_finished()) {
            Some(name) => Err(Violation::new("no leak", format!("name {name} is still held"))),
            None => Ok(()),
        }
    }
}
