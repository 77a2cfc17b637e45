//! The contract under loom, which tries the orderings that the hardware may never show.

use std::sync::Arc;

use loom::cell::UnsafeCell;
use loom::sync::atomic::{AtomicBool, Ordering, fence};
use loom::thread;
use renaming_core::Renaming;
use renaming_core::memory::{Interleaved, Loom};

use crate::for_every_algorithm;

fn model(preemptions: usize, run: impl Fn() + Send + Sync + 'static) {
    let mut builder = loom::model::Builder::new();
    builder.preemption_bound = Some(preemptions);
    builder.check(run);
}

/// Two threads each write the cell of their name `rounds` times; loom reports a race on any.
fn write_under_names<R: Renaming + 'static>(names: R, rounds: usize) {
    let cells: Vec<_> = (0..names.namespace()).map(|_| UnsafeCell::new(())).collect();
    let shared = std::rc::Rc::new((names, cells));
    let work = move || {
        let (names, cells) = &*shared;
        for _ in 0..rounds {
            match names.acquire() {
                Ok(name) => cells[name.index()].with_mut(|_| ()),
                Err(_) => assert!(names.capacity() < 2, "refused within the capacity"),
            }
        }
    };
    let other = thread::spawn(work.clone());
    work();
    other.join().unwrap();
}

for_every_algorithm! {
    fn no_holder_races_with_the_next<A>() {
        model(2, || write_under_names(A::build(2, Loom).unwrap(), 2));
    }
}

for_every_algorithm! {
    fn a_rival_that_changes_its_name_is_not_seen_with_both<A>() {
        model(2, || {
            let names = Arc::new(A::build(2, Interleaved).unwrap());
            let (first, second) = (names.acquire().unwrap(), names.acquire_owned().unwrap());
            drop(first);
            let observer = thread::spawn({
                let names = Arc::clone(&names);
                move || names.acquire_index().expect("refused within the capacity")
            });
            drop(second);
            let own = names.acquire_index().expect("refused within the capacity");
            assert_ne!(own, observer.join().unwrap());
        });
    }
}

for_every_algorithm! {
    fn overload_gives_no_name_twice<A>() {
        model(2, || write_under_names(A::build(1, Loom).unwrap(), 2));
    }
}

for_every_algorithm! {
    fn fenced_scanner_and_fenced_reader_cannot_miss_each_other<A>() {
        model(2, || {
            let shared = Arc::new((A::build(2, Loom).unwrap(), AtomicBool::new(false)));
            let reader = thread::spawn({
                let shared = Arc::clone(&shared);
                move || {
                    let index = shared.0.acquire_index().unwrap();
                    fence(Ordering::SeqCst);
                    (index, shared.1.load(Ordering::Relaxed))
                }
            });
            shared.1.store(true, Ordering::Relaxed);
            fence(Ordering::SeqCst);
            let seen: Vec<_> = shared.0.held().collect();
            let (index, saw_unlink) = reader.join().unwrap();
            assert!(saw_unlink || seen.contains(&index));
        });
    }
}

for_every_algorithm! {
    fn scanner_that_misses_a_holder_comes_after_its_work<A>() {
        model(2, || {
            let shared = std::rc::Rc::new((A::build(2, Loom).unwrap(), UnsafeCell::new(())));
            let index = shared.0.acquire_index().unwrap();
            let holder = thread::spawn({
                let shared = shared.clone();
                move || {
                    shared.1.with(|_| ());
                    // SAFETY: the name was acquired above, and is released only here.
                    unsafe { shared.0.release_index(index) };
                }
            });
            if shared.0.held().next().is_none() {
                shared.1.with_mut(|_| ());
            }
            holder.join().unwrap();
        });
    }
}
