//! Lets k holders in, and the rest in their order of arrival.
//!
//! A [`Balance`] counts the free places, and goes below zero by one for each waiter. While nobody
//! waits, entering and leaving are one read-modify-write each. Otherwise whoever leaves adds a permit
//! to a fair semaphore, which hands it to the first in line. At all times
//!
//! ```text
//! waiters = max(-balance, 0) + permits that are on their way or not yet taken
//! ```
//!
//! A newcomer walks in only while the balance is above zero, when every waiter has a permit coming.

use std::mem;

use renaming_core::memory::Ordering::{Acquire, Relaxed, Release};
use renaming_core::memory::{Atomic, Memory, Native};
use tokio::sync::Semaphore;

/// The greatest number of places.
pub(super) const MAX_PLACES: usize = Semaphore::MAX_PERMITS;

pub(super) struct Gate {
    balance: Balance<Native>,
    line: Semaphore,
}

/// A place inside the gate, which is given up on drop.
pub(super) struct Pass<'a>(&'a Gate);

impl Gate {
    pub(super) fn new(places: usize) -> Self {
        Self { balance: Balance(Atomic::new(places)), line: Semaphore::new(0) }
    }

    pub(super) fn available(&self) -> usize {
        self.balance.get().max(0).cast_unsigned()
    }

    #[inline]
    pub(super) fn try_enter(&self) -> Option<Pass<'_>> {
        self.balance.take_if_free().then(|| Pass(self))
    }

    pub(super) async fn enter(&self) -> Pass<'_> {
        if !self.balance.take_or_owe() {
            // On cancellation the semaphore's future is dropped first, and passes on any permit it had.
            let waiter = Waiter(self);
            self.line.acquire().await.expect("the semaphore is never closed").forget();
            mem::forget(waiter);
        }
        Pass(self)
    }

    /// Gives up a place whose [`Pass`] is dropped or forgotten.
    #[inline]
    pub(super) fn leave(&self) {
        if self.balance.give_back() {
            self.line.add_permits(1);
        }
    }
}

impl Drop for Pass<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.leave();
    }
}

/// Takes a cancelled waiter off the balance.
struct Waiter<'a>(&'a Gate);

impl Drop for Waiter<'_> {
    fn drop(&mut self) {
        let take_permit = || self.0.line.try_acquire().map(|permit| permit.forget()).is_ok();
        if self.0.balance.withdraw(take_permit) {
            self.0.leave();
        }
    }
}

/// Free places less unserved waiters, in two's complement. Release on the way out pairs with Acquire
/// on the way in, so that whoever gets a place finds the name of its last holder free.
struct Balance<M: Memory>(Atomic<usize, M>);

impl<M: Memory> Balance<M> {
    #[inline]
    fn get(&self) -> isize {
        self.0.load(Relaxed).cast_signed()
    }

    /// Adds `change` if the balance is on the given side of zero.
    #[inline]
    fn add_if(&self, change: isize, allowed: impl Fn(isize) -> bool) -> bool {
        let mut seen = self.0.load(Relaxed);
        while allowed(seen.cast_signed()) {
            match self.0.compare_exchange(seen, seen.wrapping_add_signed(change), Acquire, Relaxed)
            {
                Ok(_) => return true,
                Err(now) => seen = now,
            }
        }
        false
    }

    #[inline]
    fn take_if_free(&self) -> bool {
        self.add_if(-1, |balance| balance > 0)
    }

    /// Takes a place, or else is counted as a waiter and returns `false`.
    #[inline]
    fn take_or_owe(&self) -> bool {
        self.0.fetch_sub(1, Acquire).cast_signed() > 0
    }

    /// Whether the place is owed to a waiter, for whom the caller must add a permit.
    #[inline]
    fn give_back(&self) -> bool {
        self.0.fetch_add(1, Release).cast_signed() < 0
    }

    /// Stops being a waiter. Returns `true` if that was too late, and the caller now has a place.
    fn withdraw(&self, take_permit: impl Fn() -> bool) -> bool {
        let mut attempt = 0;
        loop {
            if self.add_if(1, |balance| balance < 0) {
                return false;
            }
            if take_permit() {
                return true;
            }
            // Somebody who is leaving has counted us as served, and is about to add the permit.
            M::pause(attempt);
            attempt = attempt.saturating_add(1);
        }
    }
}

#[cfg(test)]
mod tests {
    use loom::{cell::UnsafeCell, sync::Arc, sync::Mutex, thread};
    use renaming_core::memory::Loom;

    use super::*;

    /// A gate for one, with a locked count where the semaphore would be.
    struct Model {
        balance: Balance<Loom>,
        permits: Mutex<usize>,
        inside: UnsafeCell<u32>,
    }

    impl Model {
        fn take_permit(&self) -> bool {
            let mut permits = self.permits.lock().unwrap();
            permits.checked_sub(1).map(|left| *permits = left).is_some()
        }

        fn visit_and_leave(&self) {
            // SAFETY: loom fails the model if two threads are inside.
            self.inside.with_mut(|visits| unsafe { *visits += 1 });
            if self.balance.give_back() {
                *self.permits.lock().unwrap() += 1;
            }
        }

        fn try_once(&self) {
            if self.balance.take_if_free() {
                self.visit_and_leave();
            }
        }

        fn queue_and_cancel(&self) {
            if self.balance.take_or_owe() || self.balance.withdraw(|| self.take_permit()) {
                self.visit_and_leave();
            }
        }
    }

    /// One holder leaves while the `others` arrive. In the end the one place must be free.
    fn check(others: &'static [fn(&Model)]) {
        let mut builder = loom::model::Builder::new();
        builder.preemption_bound = Some(2);
        builder.check(move || {
            let (balance, inside) = (Balance(Atomic::new(0)), UnsafeCell::new(0));
            let model = Arc::new(Model { balance, permits: Mutex::new(0), inside });
            let spawn = |other: &'static fn(&Model)| {
                let model = model.clone();
                thread::spawn(move || other(&model))
            };
            let threads: Vec<_> = others.iter().map(spawn).collect();
            model.visit_and_leave();
            threads.into_iter().for_each(|thread| thread.join().unwrap());
            assert_eq!((model.balance.get(), *model.permits.lock().unwrap()), (1, 0));
        });
    }

    #[test]
    fn a_cancel_that_races_a_release_loses_no_place() {
        check(&[Model::queue_and_cancel]);
    }

    #[test]
    fn a_newcomer_does_not_share_the_place_of_a_cancelled_waiter() {
        check(&[Model::queue_and_cancel, Model::try_once]);
    }
}
