//! The rules that take several threads.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::thread;

use renaming_core::{Name, Renaming};

use super::sequential::{is_as_new, unwind_holding};

const ACQUIRES: u64 = 4_000;

pub(super) fn excludes_and_hands_over(names: &impl Renaming, threads: usize, names_each: usize) {
    stress(names, threads, names_each, ACQUIRES, 1_000);
}

/// What each name guards.
#[derive(Default)]
struct Guarded {
    in_use: AtomicBool,
    /// Incremented by a load and a store, so it loses counts unless each holder follows the last.
    uses: AtomicU64,
}

pub(super) fn stress<R: Renaming>(
    names: &R,
    threads: usize,
    names_each: usize,
    acquires: u64,
    panic_every: u64,
) {
    let guarded: Vec<_> = (0..names.namespace()).map(|_| Guarded::default()).collect();
    let overloaded = threads * names_each > names.capacity();
    let enter = |name: &Name<'_, R>| {
        let cell = &guarded[name.index()];
        assert!(!cell.in_use.swap(true, Relaxed), "rule 1: two threads hold name {}", name.index());
        cell.uses.store(cell.uses.load(Relaxed) + 1, Relaxed);
    };
    let work = || {
        let (mut held, mut granted) = (Vec::new(), 0);
        for attempt in 1..=acquires {
            match names.acquire() {
                Ok(name) => enter(held.push_mut(name)),
                Err(_) => assert!(overloaded, "rule 2: refused within the capacity"),
            }
            if attempt % names_each as u64 == 0 || attempt == acquires {
                // Now and then be descheduled as a holder, since there may be few cores.
                if attempt % 997 == 0 {
                    thread::yield_now();
                }
                granted += held.len() as u64;
                held.iter().for_each(|name| guarded[name.index()].in_use.store(false, Relaxed));
                if attempt % panic_every < names_each as u64 {
                    unwind_holding(std::mem::take(&mut held));
                }
                held.clear();
            }
        }
        granted
    };
    let granted: u64 = thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        workers
            .into_iter()
            .map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .sum()
    });
    let uses: u64 = guarded.iter().map(|cell| cell.uses.load(Relaxed)).sum();
    assert_eq!(uses, granted, "rule 3: a holder missed the write of the holder before it");
    is_as_new(names);
}

pub(super) fn collects_during_churn(names: &impl Renaming) {
    let acquire = || names.acquire().expect("rule 2: refused within the capacity");
    let mut kept: Vec<_> = (0..names.capacity()).map(|_| acquire()).collect();
    let mut keep = [true, false].into_iter().cycle();
    kept.retain(|_| keep.next() == Some(true));
    let churned: Vec<_> = (0..names.namespace()).map(|_| AtomicBool::new(false)).collect();
    let churn = || {
        for _ in 0..ACQUIRES {
            [acquire(), acquire()]
                .iter()
                .for_each(|name| churned[name.index()].store(true, Relaxed));
        }
    };
    let mut ever_seen = vec![false; names.namespace()];
    thread::scope(|scope| {
        let churners = [scope.spawn(churn), scope.spawn(churn)];
        let mut last = false;
        while !last {
            last = churners.iter().all(|churner| churner.is_finished());
            let seen: Vec<_> = names.held().collect();
            assert!(
                seen.is_sorted_by(|one, next| one < next),
                "rule 4: {seen:?} is not increasing"
            );
            for index in kept.iter().map(Name::index) {
                assert!(seen.contains(&index), "rule 4: a collect missed the held name {index}");
            }
            seen.into_iter().for_each(|index| ever_seen[index] = true);
        }
    });
    kept.iter().for_each(|name| ever_seen[name.index()] = false);
    let phantom =
        (0..names.namespace()).find(|&index| ever_seen[index] && !churned[index].load(Relaxed));
    assert_eq!(phantom, None, "rule 4: a collect gave a name that nobody ever held");
}

pub(super) fn releases_on_another_thread<R: Renaming + Send + 'static>(names: R) {
    let names = Arc::new(names);
    // One name more is with the sender, and one with the receiver.
    let (send, receive) = mpsc::sync_channel(names.capacity() - 2);
    let consumer = thread::spawn(move || receive.into_iter().count());
    for _ in 0..500 {
        let name = names.acquire_owned().expect("rule 2: refused within the capacity");
        send.send(name).expect("the consumer is running");
    }
    drop(send);
    assert_eq!(consumer.join().ok(), Some(500));
    is_as_new(&*names);
}

pub(super) fn works_in_a_thread_local_destructor<R: Renaming + Send + 'static>(names: R) {
    struct AtExit(Option<Box<dyn FnOnce()>>);

    impl Drop for AtExit {
        fn drop(&mut self) {
            self.0.take().into_iter().for_each(|run| run());
        }
    }

    thread_local!(static AT_EXIT: RefCell<AtExit> = const { RefCell::new(AtExit(None)) });

    let names = Arc::new(names);
    let (send, receive) = mpsc::channel();
    let shared = Arc::clone(&names);
    let thread = thread::spawn(move || {
        // Registered before the first acquire, so that it runs after any destructor of the algorithm's.
        AT_EXIT.with_borrow(|_| ());
        let first = shared.acquire_owned();
        let at_exit = move || {
            let second = shared.acquire_owned();
            let _ = send.send((first.is_ok(), second.is_ok(), R::held(&shared).count()));
        };
        AT_EXIT.with_borrow_mut(|slot| slot.0 = Some(Box::new(at_exit)));
    });
    thread.join().expect("the thread does not panic");
    assert_eq!(
        receive.recv(),
        Ok((true, true, 2)),
        "rule 5: it fails in a thread-local destructor"
    );
    is_as_new(&*names);
}
