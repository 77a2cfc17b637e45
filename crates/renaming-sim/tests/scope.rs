//! No thread outlives its scope, and the coroutines survive odd surroundings.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, panic_any};
use std::sync::mpsc::{Sender, channel};
use std::{rc::Rc, thread};

use renaming_core::memory::{Atomic, Ordering::SeqCst};
use renaming_sim::schedulers::LockStep;
use renaming_sim::{Sim, SimError, Simulation};

fn step() {
    Atomic::<u8, Sim>::new(0).load(SeqCst);
}

/// The steps of one thread that runs `body`.
fn run_alone(body: impl FnOnce() + 'static) -> Result<u64, SimError> {
    Simulation::scope(0, |sim| {
        sim.spawn(body);
        sim.run(&mut LockStep::new()).map(|()| sim.now())
    })
}

struct OnDrop<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

#[test]
fn a_borrow_of_a_thread_local_ends_with_the_scope_even_if_that_panics() {
    thread_local!(static LOCAL: RefCell<u32> = const { RefCell::new(0) });
    let add_slowly = || {
        LOCAL.with_borrow_mut(|count| {
            step();
            *count += 1;
        });
    };
    Simulation::scope(0, |sim| sim.spawn(add_slowly));
    assert_eq!(LOCAL.with_borrow(|count| *count), 1);
    let panicked = catch_unwind(AssertUnwindSafe(|| {
        Simulation::scope(0, |sim| {
            sim.spawn(add_slowly);
            panic!("with a thread suspended");
        })
    }));
    assert!(panicked.is_err());
    assert_eq!(LOCAL.with_borrow(|count| *count), 2);
}

#[test]
fn a_simulation_runs_in_a_thread_local_destructor() {
    struct Last(Sender<Result<u64, SimError>>);

    impl Drop for Last {
        fn drop(&mut self) {
            self.0.send(run_alone(step)).unwrap();
        }
    }

    thread_local!(static LAST: Cell<Option<Last>> = const { Cell::new(None) });
    let (sender, receiver) = channel();
    thread::spawn(|| {
        LAST.set(Some(Last(sender)));
        // The simulator's own thread-locals are now younger, and are destroyed first.
        run_alone(step)
    });
    assert_eq!(receiver.recv(), Ok(Ok(1)));
}

#[test]
fn a_simulation_inside_a_simulated_thread_keeps_its_steps_to_itself() {
    let outer = run_alone(|| {
        Simulation::scope(0, |inner| {
            inner.spawn(|| (0..5).for_each(|_| step()));
            inner.step(0).unwrap();
            step();
            inner.step(0).unwrap();
            assert_eq!(inner.now(), 2);
        });
    });
    assert_eq!(outer, Ok(1));
}

#[test]
fn a_thread_may_capture_a_large_value() {
    let (large, sum) = ([1_u64; 1000], Rc::new(Cell::new(0)));
    let shared = Rc::clone(&sum);
    run_alone(move || shared.set(large.iter().sum())).unwrap();
    assert_eq!(sum.get(), 1000);
}

#[test]
fn a_panic_whose_payload_panics_too_is_only_an_error() {
    let error = run_alone(|| panic_any(OnDrop(|| panic!("in the payload")))).unwrap_err();
    assert_eq!(error.to_string(), "thread 0 panicked: no message");
    assert_eq!(run_alone(step), Ok(1));
}

#[test]
fn a_finished_thread_is_not_resumed_for_a_panic_that_another_left_unfinished() {
    let never_unwinds = || {
        let _endless = OnDrop(|| {
            loop {
                step()
            }
        });
        panic!("for ever");
    };
    // The OS thread counts as panicking from then on, so it has to be one of its own.
    let outer = thread::spawn(move || {
        run_alone(move || {
            let error = run_alone(never_unwinds).unwrap_err();
            assert_eq!(error.to_string(), "thread 0 panicked: and its destructors did not finish");
        })
    });
    assert_eq!(outer.join().unwrap(), Ok(0));
}
