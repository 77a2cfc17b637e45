//! Blocking retry: who sleeps on which variables.
//!
//! A waiter enlists, and then marks the lock of each variable that it read, provided that the version
//! is still the one it saw. A commit that locks a marked variable wakes its waiters. Both act on the
//! one lock word, so no wake-up is lost, and a commit of unwatched variables pays nothing.

use std::sync::Arc;
use std::thread::{self, Thread};

use parking_lot::Mutex;
use renaming_core::memory::Ordering::Relaxed;
use renaming_core::memory::{Atomic, Memory};

use crate::host;
use crate::var::Slot;

/// No step of `M` is taken under the mutex, so a model's or a simulation's threads never block on it.
#[derive(Default)]
pub(crate) struct Waiters<M: Memory>(Mutex<Vec<Arc<Waiter<M>>>>);

struct Waiter<M: Memory> {
    /// The sorted addresses of its variables. They may be freed while it sleeps, so these are only
    /// compared.
    addresses: Vec<usize>,
    woken: Atomic<bool, M>,
    thread: Thread,
}

/// A place among the waiters, given up on drop.
pub(crate) struct Watch<'a, M: Memory> {
    waiters: &'a Waiters<M>,
    waiter: Arc<Waiter<M>>,
}

impl<M: Memory> Waiters<M> {
    /// Watches the variables of a read set, or gives `None` if one has changed already.
    #[cold]
    #[track_caller]
    pub(crate) fn watch(&self, reads: &[(&Slot<M>, u64)]) -> Option<Watch<'_, M>> {
        assert!(!reads.is_empty(), "a transaction that has read no variable would retry for ever");
        let mut addresses: Vec<_> = reads.iter().map(|(slot, _)| slot.address()).collect();
        addresses.sort_unstable();
        let waiter =
            Arc::new(Waiter { addresses, woken: Atomic::new(false), thread: thread::current() });
        self.0.lock().push(Arc::clone(&waiter));
        let watch = Watch { waiters: self, waiter };
        reads.iter().all(|&(slot, version)| slot.lock.watch(version)).then_some(watch)
    }

    /// Wakes those that watch any of the `written` addresses.
    pub(crate) fn wake(&self, written: impl Iterator<Item = usize>) {
        let written: Vec<usize> = written.collect();
        if written.is_empty() {
            return;
        }
        let is_concerned = |waiter: &mut Arc<Waiter<M>>| {
            written.iter().any(|address| waiter.addresses.binary_search(address).is_ok())
        };
        let concerned: Vec<_> = self.0.lock().extract_if(.., is_concerned).collect();
        for waiter in concerned {
            // It needs no ordering: an attempt that still saw an old version would fail to watch it.
            waiter.woken.store(true, Relaxed);
            waiter.thread.unpark();
        }
    }
}

impl<M: Memory> Watch<'_, M> {
    /// Call it once the attempt is dropped, so that the sleeper holds neither the gate nor the epoch.
    pub(crate) fn sleep(self) {
        while !self.waiter.woken.load(Relaxed) {
            host::doze::<M>();
        }
    }
}

impl<M: Memory> Drop for Watch<'_, M> {
    fn drop(&mut self) {
        self.waiters.0.lock().retain(|waiter| !Arc::ptr_eq(waiter, &self.waiter));
    }
}
