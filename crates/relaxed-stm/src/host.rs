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

fn this_caller<M: Memory>() -> usize {
    M::with_caller(|caller| ptr::from_ref(caller).addr())
}

#[inline(always)]
#[track_caller]
pub(crate) fn assert_outside<M: Memory>() {
    let inside = if is_native::<M>() {
        INSIDE.get()
    } else {
        CALLERS_INSIDE.with_borrow(|callers| callers.contains(&this_caller::<M>()))
    };
    assert!(!inside, "a transaction was started inside another: pass the outer `tx` down instead");
}

#[inline(always)]
fn set_inside<M: Memory>(inside: bool) {
    if is_native::<M>() {
        return INSIDE.set(inside);
    }
    let me = this_caller::<M>();
    CALLERS_INSIDE.with_borrow_mut(|callers| {
        callers.retain(|&caller| caller != me);
        callers.extend(inside.then_some(me));
    });
}

/// Runs a transaction's `body` with the current thread marked as inside it.
#[inline(always)]
pub(crate) fn inside<M: Memory, R>(body: impl FnOnce() -> R) -> R {
    struct Leave<M: Memory>(PhantomData<M>);

    impl<M: Memory> Drop for Leave<M> {
        #[inline(always)]
        fn drop(&mut self) {
            set_inside::<M>(false);
        }
    }

    set_inside::<M>(true);
    let _leave = Leave::<M>(PhantomData);
    body()
}

/// Runs `work`, which does not panic, as no part of the real thread's current transaction.
#[inline(always)]
pub(crate) fn outside<R>(work: impl FnOnce() -> R) -> R {
    let was_inside = INSIDE.replace(false);
    let result = work();
    INSIDE.set(was_inside);
    result
}

/// Waits a while, or until the thread is unparked.
pub(crate) fn doze<M: Memory>() {
    if is_native::<M>() {
        thread::park();
    } else {
        M::pause(0);
    }
}
