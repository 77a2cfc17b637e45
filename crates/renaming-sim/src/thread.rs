//! A simulated thread: a coroutine that suspends before each step, and what it can ask about itself.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{fmt, mem, ptr, rc::Rc, thread::panicking};

use corosensei::{Coroutine, CoroutineResult, Yielder, stack::DefaultStack};
use renaming_core::Caller;

use crate::{Access, Cost};

/// Address space; only the pages that a thread touches take memory.
const STACK_BYTES: usize = 512 * 1024;
const SPARE_STACKS: usize = 256;
const UNWINDING_STEPS: usize = 100_000;

thread_local! {
    /// The simulated thread that is running now, or null.
    static CURRENT: Cell<*const Context> = const { Cell::new(ptr::null()) };
    /// A search makes many short runs, and mapping a stack costs more than one of them.
    static STACKS: RefCell<Vec<DefaultStack>> = const { RefCell::new(Vec::new()) };
}

/// What all threads of one simulation share.
#[derive(Default)]
pub(crate) struct Clock {
    pub(crate) steps: Cell<u64>,
    pub(crate) stopping: Cell<bool>,
}

/// What a thread and its simulation tell each other.
pub(crate) struct Context {
    pub(crate) id: usize,
    pub(crate) caller: Caller,
    pub(crate) cost: Cell<Cost>,
    /// The word of the latest step, before and after it.
    pub(crate) values: Cell<(u64, u64)>,
    /// `None` if the run is not recorded.
    pub(crate) notes: Option<RefCell<Vec<String>>>,
    clock: Rc<Clock>,
    yielder: Cell<*const Yielder<(), Access>>,
}

impl Context {
    /// Suspends until the scheduler picks this thread. Only the thread itself calls this.
    pub(crate) fn await_turn(&self, access: Access) {
        // SAFETY: the coroutine stored its yielder first of all, and is the code that is running.
        unsafe { &*self.yielder.get() }.suspend(access);
    }
}

pub(crate) fn with_current<R>(f: impl FnOnce(Option<&Context>) -> R) -> R {
    // SAFETY: `resume` sets the pointer only while that coroutine runs, and the coroutine owns a
    // count of the context, so it lives as long as any frame on the coroutine's stack.
    f(unsafe { CURRENT.get().as_ref() })
}

pub(crate) struct Thread {
    pub(crate) context: Rc<Context>,
    /// Its next step, or `None` once it has finished.
    pub(crate) pending: Option<Access>,
    coroutine: Option<Coroutine<(), Access, ()>>,
}

impl Thread {
    pub(crate) fn new(
        id: usize,
        seed: u64,
        clock: Rc<Clock>,
        recorded: bool,
        body: impl FnOnce() + 'static,
    ) -> Self {
        let context = Rc::new(Context {
            id,
            caller: Caller::seeded(seed),
            cost: Cell::default(),
            values: Cell::default(),
            notes: recorded.then(RefCell::default),
            clock,
            yielder: Cell::new(ptr::null()),
        });
        let stack = STACKS.with_borrow_mut(Vec::pop).unwrap_or_else(|| {
            DefaultStack::new(STACK_BYTES).expect("no memory for a simulated thread's stack")
        });
        let own = Rc::clone(&context);
        let coroutine = Coroutine::with_stack(stack, move |yielder, ()| {
            own.yielder.set(yielder);
            body();
        });
        Self { context, pending: None, coroutine: Some(coroutine) }
    }

    /// Takes the pending step and runs up to the next. The error is the message of a panic.
    pub(crate) fn resume(&mut self) -> Result<(), String> {
        let Some(coroutine) = &mut self.coroutine else { return Ok(()) };
        let outer = CURRENT.replace(Rc::as_ptr(&self.context));
        let was_panicking = panicking();
        let unwinding = || panicking() && !was_panicking;
        let result = catch_unwind(AssertUnwindSafe(|| {
            // The steps of a panicking thread's destructors are taken at once. If it could be frozen
            // among them, its panic would never be heard of.
            let mut state = coroutine.resume(());
            for _ in (0..UNWINDING_STEPS).take_while(|_| unwinding()) {
                state = coroutine.resume(());
            }
            state
        }));
        let result = if unwinding() {
            Err(Box::new("and its destructors did not finish") as _)
        } else {
            result
        };
        CURRENT.set(outer);
        self.pending = match result {
            Ok(CoroutineResult::Yield(access)) => Some(access),
            _ => None,
        };
        result.map(drop).map_err(|payload| panic_message(&*payload))
    }
}

impl Drop for Thread {
    fn drop(&mut self) {
        let Some(coroutine) = self.coroutine.take() else { return };
        if !coroutine.done() {
            // Dropping it would unwind out of an atomic access, which no algorithm is written for.
            return mem::forget(coroutine);
        }
        // This fails only while the OS thread exits, and then the stack is unmapped instead.
        let _ = STACKS.try_with(|stacks| {
            let mut stacks = stacks.borrow_mut();
            if stacks.len() < SPARE_STACKS {
                stacks.push(coroutine.into_stack());
            }
        });
    }
}

fn panic_message(payload: &(dyn Any + Send)) -> String {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    text.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("no message").to_owned()
}

/// The number of the simulated thread that calls this, or `None` outside one.
pub fn current_thread() -> Option<usize> {
    with_current(|thread| thread.map(|thread| thread.id))
}

/// How many steps the simulation has taken, the caller's latest included. 0 outside a simulated thread.
pub fn now() -> u64 {
    with_current(|thread| thread.map_or(0, |thread| thread.clock.steps.get()))
}

/// Whether the caller's simulation is being dropped. A thread that loops for ever should then return.
pub fn stopping() -> bool {
    with_current(|thread| thread.is_some_and(|thread| thread.clock.stopping.get()))
}

/// Runs `operation` and gives what it cost the calling simulated thread. Outside one, the cost is zero.
pub fn measure<R>(operation: impl FnOnce() -> R) -> (R, Cost) {
    let before = cost_so_far();
    let result = operation();
    (result, cost_so_far() - before)
}

pub(crate) fn cost_so_far() -> Cost {
    with_current(|thread| thread.map(|thread| thread.cost.get()).unwrap_or_default())
}

/// Attaches `text` to the caller's latest step, if the run is recorded. It is no step itself.
pub fn note(text: fmt::Arguments<'_>) {
    with_current(|thread| {
        if let Some(notes) = thread.and_then(|thread| thread.notes.as_ref()) {
            let text = text.to_string();
            notes.borrow_mut().push(text);
        }
    });
}
