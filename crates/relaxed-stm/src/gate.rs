//! How a transaction that keeps losing gets to run alone.
//!
//! It closes the gate and fences. A commit takes its locks, fences, and looks at the gate. So either
//! the commit sees the gate closed and backs out, or the lone transaction sees its locks and waits for
//! its values. No variable changes once the lone transaction has read it, so it cannot conflict.

use renaming_core::memory::Ordering::{Acquire, Relaxed, Release, SeqCst};
use renaming_core::memory::{Atomic, Memory, Peek};

/// True while closed.
pub(crate) struct Gate<M: Memory>(Atomic<bool, M>);

/// Keeps the gate closed until it is dropped, by a panic too.
pub(crate) struct Alone<'a, M: Memory>(&'a Gate<M>);

impl<M: Memory> Gate<M> {
    pub(crate) fn new() -> Self {
        Self(Atomic::new(false))
    }

    #[inline]
    pub(crate) fn is_closed(&self) -> bool {
        // Pairs with the reopening, so that this commit's writes follow the lone transaction's reads.
        // Only load buffering could break that, which loom does not model.
        self.0.load(Acquire)
    }

    #[cold]
    pub(crate) fn wait(&self) {
        let mut round = 0_u32;
        while self.0.load(Relaxed) {
            M::pause(round);
            round = round.saturating_add(1);
        }
    }

    #[cold]
    pub(crate) fn close(&self) -> Alone<'_, M> {
        while self.0.compare_exchange(false, true, Relaxed, Relaxed).is_err() {
            self.wait();
        }
        // Pairs with the fence in `commit`, and acquires the last reopening.
        M::fence(SeqCst);
        Alone(self)
    }

    pub(crate) fn word(&self) -> &dyn Peek {
        &self.0
    }
}

impl<M: Memory> Drop for Alone<'_, M> {
    fn drop(&mut self) {
        self.0.0.store(false, Release);
    }
}
