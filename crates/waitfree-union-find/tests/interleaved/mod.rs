//! loom's memory, with each load made by a compare-and-swap that changes nothing.
//!
//! loom reorders a write only with the latest access to its word. If that is the writer's own load, as it
//! is before every compare-and-swap here, another thread's earlier load goes unnoticed and some schedules
//! are never tried. Loads that count as writes bring those back, at the price of seeing no stale values.

use renaming_core::Caller;
use renaming_core::memory::backend::{RawAtomic, Rmw};
use renaming_core::memory::{Loom, Memory, Ordering, Word};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Interleaved;

// SAFETY: it is `Loom`, with stronger loads.
unsafe impl Memory for Interleaved {
    type Atomic<T: Word> = Rewriting<T>;
    type Plain<T> = <Loom as Memory>::Plain<T>;

    fn fence(order: Ordering) {
        Loom::fence(order);
    }

    fn pause(attempt: u32) {
        Loom::pause(attempt);
    }

    fn with_caller<R>(f: impl FnOnce(&Caller) -> R) -> R {
        Loom::with_caller(f)
    }
}

/// The word, and any value of its type to compare with.
pub(crate) struct Rewriting<T: Word>(<Loom as Memory>::Atomic<T>, renaming_core::memory::Atomic<T>);

impl<T: Word> RawAtomic<T> for Rewriting<T> {
    fn new(value: T) -> Self {
        Self(RawAtomic::new(value), renaming_core::memory::Atomic::new(value))
    }

    fn load(&self, order: Ordering) -> T {
        let any = self.1.load(Ordering::Relaxed);
        self.compare_exchange(any, any, order, order).unwrap_or_else(|found| found)
    }

    fn store(&self, value: T, order: Ordering) {
        RawAtomic::store(&self.0, value, order);
    }

    fn rmw(&self, op: Rmw, operand: T, order: Ordering) -> T {
        self.0.rmw(op, operand, order)
    }

    fn compare_exchange(
        &self,
        current: T,
        new: T,
        success: Ordering,
        failure: Ordering,
    ) -> Result<T, T> {
        RawAtomic::compare_exchange(&self.0, current, new, success, failure)
    }
}
