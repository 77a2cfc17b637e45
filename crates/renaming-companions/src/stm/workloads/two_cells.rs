//! The TL2 benchmark of Alistarh, Brown, Kopinsky, Li and Nadiradze, "Distributionally Linearizable
//! Data Structures": each transaction increments two random cells, and the total is checked.

use std::cell::Cell;

use parking_lot::Mutex;
use relaxed_stm::{Clock, Stm, TVar};
use renaming_core::memory::{Memory, Native};
use renaming_core::try_boxed_slice;
use renaming_harness::plan::Case;
use renaming_harness::{Error, Trial, check};

use super::{Measured, time};

/// What a cell holds.
pub(crate) trait Value: Clone + Send + Sync + 'static {
    fn zero() -> Self;

    fn count(&mut self) -> &mut u64;

    #[inline(always)]
    fn incremented(mut self) -> Self {
        *self.count() += 1;
        self
    }
}

impl Value for u64 {
    fn zero() -> Self {
        0
    }

    fn count(&mut self) -> &mut u64 {
        self
    }
}

/// A value that owns memory. Each transactional write clones one and replaces one.
pub(crate) type Record = Vec<u64>;

impl Value for Record {
    fn zero() -> Self {
        vec![0; 4]
    }

    fn count(&mut self) -> &mut u64 {
        &mut self[0]
    }
}

#[inline(always)]
fn two_indices<M: Memory>(cells: usize) -> [usize; 2] {
    M::with_caller(|random| [random.below(cells), random.below(cells)])
}

#[inline(always)]
fn two_of<T, M: Memory>(cells: &[T]) -> (&T, &T) {
    two_indices::<M>(cells.len()).map(|at| &cells[at]).into()
}

/// One transaction. It returns how many attempts it took.
#[inline(always)]
pub(crate) fn increment_two<V: Value, M: Memory>(stm: &Stm<M>, cells: &[TVar<V, M>]) -> u64 {
    let ((one, other), mut attempts) = (two_of::<_, M>(cells), 0);
    stm.atomically(|tx| {
        attempts += 1;
        tx.modify(one, V::incremented)?;
        tx.modify(other, V::incremented)
    });
    attempts
}

fn checked(measured: Measured, values: impl Iterator<Item: Value>) -> Result<Measured, Error> {
    let sum = values.map(|mut value| *value.count()).sum();
    check::equal("the sum", sum, 2 * measured.1.commits).map(|()| measured)
}

pub(crate) fn ours<V: Value>(case: Case<Clock>, trial: &Trial) -> Result<Measured, Error> {
    let stm = Stm::try_with_clock(case.work)?;
    let cells = try_boxed_slice(case.size, |_| stm.var(V::zero()))?;
    let measured = time(case.threads, trial, || || increment_two(&stm, &cells))?;
    checked(measured, cells.into_iter().map(TVar::into_inner))
}

pub(crate) fn peer<V: Value>(case: Case, trial: &Trial) -> Result<Measured, Error> {
    let cells = try_boxed_slice(case.size, |_| fast_stm::TVar::new(V::zero()))?;
    let measured = time(case.threads, trial, || {
        || {
            let ((one, other), attempts) = (two_of::<_, Native>(&cells), Cell::new(0));
            fast_stm::atomically(|tx| {
                attempts.update(|attempts| attempts + 1);
                one.modify(tx, V::incremented)?;
                other.modify(tx, V::incremented)
            });
            attempts.get()
        }
    })?;
    checked(measured, cells.iter().map(fast_stm::TVar::read_atomic))
}

/// Under a lock the values change in place, with no clone.
pub(crate) fn locked<V: Value>(case: Case, trial: &Trial) -> Result<Measured, Error> {
    let values = Mutex::new(try_boxed_slice(case.size, |_| V::zero())?);
    let measured = time(case.threads, trial, || {
        || {
            let (chosen, mut values) = (two_indices::<Native>(case.size), values.lock());
            chosen.into_iter().for_each(|at| *values[at].count() += 1);
            1
        }
    })?;
    checked(measured, values.into_inner().into_iter())
}

/// The paper's Figures 1(c) to 1(e). It is not generic, so it is compiled here whoever calls it.
#[inline(never)]
pub(crate) fn on_words(case: Case<Clock>, trial: &Trial) -> Result<Measured, Error> {
    ours::<u64>(case, trial)
}
