//! What the STM asks of the thread that it runs on: whether it is in a transaction, and to sleep.
//!
//! loom and the simulator run all their threads on one OS thread, which must never sleep and whose
//! thread-locals they share. There a thread is known by its `Caller`, and it waits by pausing.

use std::any::TypeId;
use std::cell::{Cell, RefCell};
use std::{marker::PhantomData, ptr, thread};

use renaming_core::memory::{Memory, Native};

thread_local! {
    /// It has no destructor, so transactions work in those of other thread-locals.
    static INSIDE: Cell<bool> = const { Cell::new(false) };
    static CALLERS_INSIDE: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) };
}

#[inline(always)]
pub(crate) fn is_native<M: Memory>() -> bool {
    TypeId::of::<M>() == TypeId::of::<Native>()
}

/// Sets whether the current thread is in a transaction, and says whether it was.
#[inline]
fn set_inside<M: Memory>(inside: bool) -> bool {
    if is_native::<M>() {
        return INSIDE.replace(inside);
    }
    let me = M::with_caller(|caller| ptr::from_ref(caller).addr());
    CALLERS_INSIDE.with_borrow_mut(|callers| {
        let was_inside = callers.contains(&me);
        callers.retain(|&caller| caller != me);
        callers.extend(inside.then_some(me));
        was_inside
    })
}

/// Marks the current thread as running a transaction's body.
pub(crate) struct Inside<M: Memory>(PhantomData<*const M>);

impl<M: Memory> Inside<M> {
    #[inline]
    #[track_caller]
    pub(crate) fn enter() -> Self {
        assert!(
            !set_inside::<M>(true),
            "a transaction was started inside another: pass the outer one's `tx` down instead"
        );
        Self(PhantomData)
    }
}

impl<M: Memory> Drop for Inside<M> {
    #[inline]
    fn drop(&mut self) {
        set_inside::<M>(false);
    }
}

/// Pins the epoch. That may drop old values, whose destructors are no part of the current
/// transaction and are free to run their own.
pub(crate) fn pin() -> crossbeam_epoch::Guard {
    let was_inside = INSIDE.replace(false);
    let guard = crossbeam_epoch::pin();
    INSIDE.set(was_inside);
    guard
}

/// Waits a while, or until the thread is unparked.
pub(crate) fn doze<M: Memory>() {
    if is_native::<M>() {
        thread::park();
    } else {
        M::pause(0);
    }
}
