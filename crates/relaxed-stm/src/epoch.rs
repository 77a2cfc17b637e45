//! The epochs that keep replaced values alive for their readers.
//!
//! The collector is the STM's own. With crossbeam-epoch's default one, any code that pins, in a
//! transaction's body too, would run the values' destructors where they cannot start a transaction.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::{Arc, LazyLock};

use crossbeam_epoch::{Collector, Guard, LocalHandle};
use renaming_core::memory::{Memory, Native};

use crate::host;
use crate::value::Garbage;

static COLLECTOR: LazyLock<Collector> = LazyLock::new(Collector::new);

thread_local! {
    static HANDLE: LocalHandle = COLLECTOR.register();
    /// Stands in for `HANDLE` once that is destroyed. It has no destructor, and is empty between uses.
    static LATE_HANDLE: ManuallyDrop<RefCell<Option<LocalHandle>>> =
        const { ManuallyDrop::new(RefCell::new(None)) };
    /// True in the destructor of a replaced value, which runs with the epoch pinned.
    static COLLECTING: Cell<bool> = const { Cell::new(false) };
}

/// Pins the epoch. That may drop old values, whose destructors are no part of the current
/// transaction and are free to run their own.
pub(crate) fn pin() -> Guard {
    host::outside(|| HANDLE.try_with(LocalHandle::pin).unwrap_or_else(|_| pin_late()))
}

/// A handle collects at its first pin. The destructors that this runs share the handle, or else each
/// would collect in turn, one level deeper on the stack.
#[cold]
fn pin_late() -> Guard {
    LATE_HANDLE.with(|late| {
        let outermost = late.borrow().is_none();
        if outermost {
            late.replace(Some(COLLECTOR.register()));
        }
        let guard = late.borrow().as_ref().expect("it was just set").pin();
        if outermost {
            // The guard keeps the thread registered.
            late.take();
        }
        guard
    })
}

/// Drops `garbage` once every attempt that is pinned now has ended.
pub(crate) fn retire(garbage: Garbage, guard: &Guard) {
    guard.defer(move || {
        let was_collecting = COLLECTING.replace(true);
        drop(garbage);
        COLLECTING.set(was_collecting);
    });
}

/// Returns once all that this thread has retired, or another has handed to the collector, is dropped.
pub(crate) fn drain() {
    if COLLECTING.get() {
        // It would wait for this thread's own pin.
        return;
    }
    // Garbage is taken in order, so the first marker shows that all before it has been taken. A thread
    // that is still dropping some is pinned, and holds up the second.
    for _ in 0..2 {
        let reached = Arc::new(AtomicBool::new(false));
        let marker = Arc::clone(&reached);
        pin().defer(move || marker.store(true, Release));
        let mut round = 0_u32;
        while !reached.load(Acquire) {
            pin().flush();
            Native::pause(round);
            round = round.saturating_add(1);
        }
    }
}
