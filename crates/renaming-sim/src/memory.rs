//! The simulator's shared memory: real atomics that wait for their turn.

use std::cell::UnsafeCell;
use std::panic::Location;

use renaming_core::Caller;
use renaming_core::memory::backend::{RawAtomic, Rmw};
use renaming_core::memory::{Atomic, Memory, Native, Ordering, Peek, Word};

use crate::thread::with_current;
use crate::{Access, Op};

/// The simulator's shared memory. Objects in it have the layout that they have in [`Native`], on a
/// machine with many cores.
///
/// Outside a simulated thread it simply is native memory, so an object can be filled before a run and
/// examined after it, or between two steps.
///
/// ```
/// use levelarray::{LevelArray, Renaming};
/// use renaming_sim::Sim;
///
/// let names = LevelArray::try_new_in(4, Sim)?;
/// let name = names.acquire()?; // takes no step out here
/// assert!(names.held().eq([name.index()]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sim;

// SAFETY: every operation is the native one with the same ordering, at most delayed.
unsafe impl Memory for Sim {
    type Atomic<T: Word> = SimAtomic<T>;
    type Plain<T> = UnsafeCell<T>;

    fn fence(order: Ordering) {
        Native::fence(order);
    }

    fn pause(attempt: u32) {
        let access = Access { op: Op::Pause, address: 0, source: Location::caller() };
        with_current(|thread| match thread {
            // SAFETY: `with_current` lent it.
            Some(thread) => unsafe { thread.await_turn(access) },
            None => Native::pause(attempt),
        });
    }

    fn with_caller<R>(f: impl FnOnce(&Caller) -> R) -> R {
        with_current(|thread| match thread {
            Some(thread) => f(&thread.caller),
            None => Native::with_caller(f),
        })
    }
}

#[derive(Debug)]
#[repr(transparent)]
pub struct SimAtomic<T: Word>(Atomic<T>);

impl<T: Word> SimAtomic<T> {
    #[track_caller]
    fn step<R>(&self, op: Op, perform: impl FnOnce(&Atomic<T>) -> R) -> R {
        let access = Access { op, address: self.0.address(), source: Location::caller() };
        with_current(|thread| {
            let Some(thread) = thread else { return perform(&self.0) };
            // SAFETY: `with_current` lent it.
            unsafe { thread.await_turn(access) };
            let before = self.0.peek();
            let result = perform(&self.0);
            thread.values.set((before, self.0.peek()));
            result
        })
    }
}

// A step costs far more than a call, and a copy of it at each access only slows the build.
impl<T: Word> RawAtomic<T> for SimAtomic<T> {
    fn new(value: T) -> Self {
        Self(Atomic::new(value))
    }

    #[inline(never)]
    fn load(&self, order: Ordering) -> T {
        self.step(Op::Load, |word| word.load(order))
    }

    #[inline(never)]
    fn store(&self, value: T, order: Ordering) {
        self.step(Op::Store, |word| word.store(value, order));
    }

    #[inline(never)]
    fn rmw(&self, op: Rmw, operand: T, order: Ordering) -> T {
        self.step(Op::of(op), |word| word.rmw(op, operand, order))
    }

    #[inline(never)]
    fn compare_exchange(
        &self,
        current: T,
        new: T,
        success: Ordering,
        failure: Ordering,
    ) -> Result<T, T> {
        self.step(Op::CompareExchange, |word| word.compare_exchange(current, new, success, failure))
    }
}
