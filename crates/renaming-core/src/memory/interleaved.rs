//! loom's memory, made to try the schedules that loom skips.
//!
//! loom reorders a write only with the latest access to its word. If that is the writer's own load, as
//! it is before most compare-and-swaps, another thread's earlier load goes unnoticed. So here each
//! access first increments a shadow of its word, which sets it in conflict with every other. The
//! increment is `Relaxed`, so a load can still be stale. The price is a far larger search.

use loom::sync::atomic::AtomicU64;

use super::backend::{RawAtomic, Rmw};
use super::loom::LoomAtomic;
use super::{Loom, Memory, Ordering, Word};
use crate::Caller;

/// As [`Loom`], for this workspace's smallest models.
#[derive(Clone, Copy, Debug, Default)]
pub struct Interleaved;

// SAFETY: it is `Loom`, with extra accesses to words that nothing reads.
unsafe impl Memory for Interleaved {
    type Atomic<T: Word> = Shadowed;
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

    fn thread_number(of_real_thread: impl FnOnce() -> Option<usize>) -> Option<usize> {
        Loom::thread_number(of_real_thread)
    }
}

#[derive(Debug)]
pub struct Shadowed {
    word: LoomAtomic,
    shadow: AtomicU64,
}

impl Shadowed {
    fn touch(&self) -> &LoomAtomic {
        self.shadow.fetch_add(1, Ordering::Relaxed);
        &self.word
    }
}

impl<T: Word> RawAtomic<T> for Shadowed {
    fn new(value: T) -> Self {
        Self { word: RawAtomic::new(value), shadow: AtomicU64::new(0) }
    }

    fn load(&self, order: Ordering) -> T {
        RawAtomic::load(self.touch(), order)
    }

    fn store(&self, value: T, order: Ordering) {
        RawAtomic::store(self.touch(), value, order);
    }

    fn rmw(&self, op: Rmw, operand: T, order: Ordering) -> T {
        self.touch().rmw(op, operand, order)
    }

    fn compare_exchange(
        &self,
        current: T,
        new: T,
        success: Ordering,
        failure: Ordering,
    ) -> Result<T, T> {
        RawAtomic::compare_exchange(self.touch(), current, new, success, failure)
    }
}
