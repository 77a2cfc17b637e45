//! Shared memory under the loom model checker. No code outside this folder knows about loom.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use loom::cell::UnsafeCell;
use loom::sync::atomic::AtomicU64;

use super::backend::{RawAtomic, RawPlain, Rmw};
use super::execution::Execution;
use super::{Memory, Ordering, Word};
use crate::Caller;

/// loom's shared memory. It can be used only inside `loom::model`, and an object only in the execution
/// that made it. Any other use panics, as does a thread's first use if it is in a thread-local's destructor.
///
/// Each thread's [`Caller`] is seeded from its id, so a model repeats exactly.
///
/// ```
/// use renaming_core::memory::{Atomic, Loom, Ordering::Relaxed};
///
/// loom::model(|| {
///     let flag = std::sync::Arc::new(Atomic::<bool, Loom>::new(false));
///     let rivals = flag.clone();
///     let rival = loom::thread::spawn(move || rivals.swap(true, Relaxed));
///     assert_ne!(flag.swap(true, Relaxed), rival.join().unwrap()); // exactly one wins
/// });
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Loom;

loom::thread_local! {
    static CALLER: Caller = Caller::seeded(seed_of_this_thread());
    static NUMBER: usize = Execution::current().next_number();
}

/// A shared counter would synchronise the threads that use it and hide races, so hash the id.
fn seed_of_this_thread() -> u64 {
    // The id itself differs from one execution to the next, and its text does not.
    let id = std::format!("{:?}", loom::thread::current().id());
    BuildHasherDefault::<DefaultHasher>::new().hash_one(id)
}

// SAFETY: loom implements the C++ memory model, and runs one thread at a time.
unsafe impl Memory for Loom {
    type Atomic<T: Word> = LoomAtomic;
    type Plain<T> = UnsafeCell<T>;

    fn fence(order: Ordering) {
        loom::sync::atomic::fence(order);
    }

    fn pause(_attempt: u32) {
        loom::thread::yield_now();
    }

    fn with_caller<R>(f: impl FnOnce(&Caller) -> R) -> R {
        if CALLER.try_with(|_| ()).is_ok() {
            CALLER.with(f)
        } else {
            // loom destroys every thread-local, and a release may come from another's destructor.
            f(&Caller::seeded(0))
        }
    }

    fn thread_number(_: impl FnOnce() -> Option<usize>) -> Option<usize> {
        NUMBER.try_with(|&number| number).ok()
    }
}

/// Every word is kept in 64 bits. Arithmetic may carry into bits that `T` lacks, so `T`s narrower
/// than that sit at the top, where a carry falls off as it would in hardware.
fn widen<T: Word>(value: T) -> u64 {
    value.to_bits() << (64 - 8 * size_of::<T>())
}

fn narrow<T: Word>(bits: u64) -> T {
    T::from_bits(bits >> (64 - 8 * size_of::<T>()))
}

/// A swap that leaves the word alone if it holds `new` already.
///
/// loom cannot order the write of a lost test-and-set against the winner's releasing store, and then
/// lets two threads win. Such a write publishes nothing, so leaving it out changes no outcome.
#[track_caller]
fn swap_unless_equal(word: &AtomicU64, new: u64, lowest_bit: u64, order: Ordering) -> u64 {
    // For a flag the first guess settles it, in one step of the model.
    let mut guess = new ^ lowest_bit;
    loop {
        match word.compare_exchange(guess, new, order, order) {
            Err(found) if found != new => guess = found,
            Ok(old) | Err(old) => return old,
        }
    }
}

#[derive(Debug)]
pub struct LoomAtomic {
    word: AtomicU64,
    made_in: Execution,
}

impl LoomAtomic {
    #[track_caller]
    fn word(&self) -> &AtomicU64 {
        self.made_in.assert_current();
        &self.word
    }
}

impl<T: Word> RawAtomic<T> for LoomAtomic {
    fn new(value: T) -> Self {
        Self { word: AtomicU64::new(widen(value)), made_in: Execution::current() }
    }

    fn load(&self, order: Ordering) -> T {
        narrow(self.word().load(order))
    }

    fn store(&self, value: T, order: Ordering) {
        self.word().store(widen(value), order);
    }

    fn rmw(&self, op: Rmw, operand: T, order: Ordering) -> T {
        let (word, operand) = (self.word(), widen(operand));
        narrow(match op {
            Rmw::Swap if matches!(order, Ordering::Relaxed | Ordering::Acquire) => {
                swap_unless_equal(word, operand, widen(T::from_bits(1)), order)
            }
            Rmw::Swap => word.swap(operand, order),
            Rmw::Add => word.fetch_add(operand, order),
            Rmw::Sub => word.fetch_sub(operand, order),
            Rmw::And => word.fetch_and(operand, order),
            Rmw::Or => word.fetch_or(operand, order),
            Rmw::Max => word.fetch_max(operand, order),
        })
    }

    fn compare_exchange(
        &self,
        current: T,
        new: T,
        success: Ordering,
        failure: Ordering,
    ) -> Result<T, T> {
        self.word()
            .compare_exchange(widen(current), widen(new), success, failure)
            .map(narrow)
            .map_err(narrow)
    }
}

impl<T> RawPlain<T> for UnsafeCell<T> {
    fn new(value: T) -> Self {
        Self::new(value)
    }

    fn with<R>(&self, f: impl FnOnce(*const T) -> R) -> R {
        self.with(f)
    }

    fn with_mut<R>(&self, f: impl FnOnce(*mut T) -> R) -> R {
        self.with_mut(f)
    }

    fn into_inner(self) -> T {
        self.into_inner()
    }
}
