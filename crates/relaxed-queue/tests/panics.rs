//! Comparisons and workers that panic or lie: no item is lost or dropped twice, and no lock is kept.

use std::cell::Cell;
use std::cmp::Ordering;
use std::iter;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{LazyLock, mpsc};
use std::time::Duration;

use relaxed_queue::{MultiQueue, QueueConfig, RelaxedFifo};
use renaming_core::Caller;

thread_local! {
    /// The comparison that brings this to zero panics.
    static FUSE: Cell<usize> = const { Cell::new(usize::MAX) };
    static LIES: Cell<bool> = const { Cell::new(false) };
    static RANDOM: Caller = const { Caller::seeded(1) };
}

fn random(bound: usize) -> usize {
    RANDOM.with(|random| random.below(bound))
}

#[derive(PartialEq, Eq)]
struct Touchy(usize);

impl Ord for Touchy {
    fn cmp(&self, other: &Self) -> Ordering {
        FUSE.set(FUSE.get().wrapping_sub(1));
        if FUSE.get() == 0 {
            // Unlike `panic!`, this prints nothing.
            resume_unwind(Box::new(()));
        }
        if LIES.get() { random(3).cmp(&1) } else { self.0.cmp(&other.0) }
    }
}

impl PartialOrd for Touchy {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Counts its drops.
struct Tally<'a>(&'a AtomicU32);

impl Drop for Tally<'_> {
    fn drop(&mut self) {
        self.0.fetch_add(1, Relaxed);
    }
}

fn counters(count: usize) -> Vec<AtomicU32> {
    iter::repeat_with(AtomicU32::default).take(count).collect()
}

fn all_dropped_once(drops: &[AtomicU32]) -> bool {
    drops.iter().all(|count| count.load(Relaxed) == 1)
}

#[test]
fn a_comparison_that_panics_leaves_the_queue_whole() {
    for queues in [1, 3] {
        let drops = counters(4_000);
        let queue = MultiQueue::with_config(1, QueueConfig::paper().queues(queues));
        let (mut len, mut failed_pushes, mut failed_pops) = (0, 0, 0);
        for count in &drops {
            FUSE.set(1 + random(200));
            match catch_unwind(|| queue.push(Touchy(random(1_000)), Tally(count))) {
                Ok(()) => len += 1,
                Err(_) => failed_pushes += 1,
            }
        }
        let mut keys = Vec::new();
        while keys.len() < len / 2 {
            FUSE.set(1 + random(20) * random(20) * random(20));
            match catch_unwind(|| queue.pop()) {
                Ok(item) => keys.push(item.unwrap().0.0),
                Err(_) => failed_pops += 1,
            }
            assert_eq!(queue.len(), len - keys.len());
        }
        assert!(failed_pushes > 10 && failed_pops > 10, "{failed_pushes} and {failed_pops}");
        assert!(queues > 1 || keys.is_sorted());
        drop(queue);
        assert!(all_dropped_once(&drops));
    }
}

#[test]
fn a_batch_that_panics_drops_only_what_was_not_pushed() {
    let drops = counters(200);
    let queue = MultiQueue::new(1);
    let mut batch: Vec<_> = drops.iter().map(|count| (Touchy(random(99)), Tally(count))).collect();
    FUSE.set(300);
    assert!(catch_unwind(AssertUnwindSafe(|| queue.handle().push_batch(&mut batch))).is_err());
    let dropped = drops.iter().filter(|count| count.load(Relaxed) > 0).count();
    assert!(batch.is_empty() && (1..200).contains(&dropped));
    assert_eq!(iter::from_fn(|| queue.pop()).count(), 200 - dropped);
    assert!(all_dropped_once(&drops));
}

#[test]
fn an_item_whose_push_panics_is_dropped_with_no_lock_held() {
    static QUEUE: LazyLock<MultiQueue<Touchy, Option<Popper>>> =
        LazyLock::new(|| MultiQueue::with_config(1, QueueConfig::paper().queues(1)));
    struct Popper;
    impl Drop for Popper {
        fn drop(&mut self) {
            QUEUE.pop();
        }
    }
    let pushes: [fn(); 3] = [
        || QUEUE.push(Touchy(1), Some(Popper)),
        || QUEUE.handle().push(Touchy(1), Some(Popper)),
        || QUEUE.handle().push_batch(&mut vec![(Touchy(1), Some(Popper))]),
    ];
    for push in pushes {
        QUEUE.push(Touchy(0), None);
        let (done, outcome) = mpsc::channel();
        std::thread::spawn(move || {
            FUSE.set(1);
            done.send(catch_unwind(push).is_err())
        });
        assert_eq!(outcome.recv_timeout(Duration::from_secs(20)), Ok(true));
        assert!(QUEUE.is_empty());
    }
}

#[test]
fn an_order_that_lies_loses_nothing() {
    LIES.set(true);
    let drops = counters(3_000);
    let mut queue = MultiQueue::new(2);
    queue.extend(drops.iter().map(|count| (Touchy(0), Tally(count))));
    // The standard library's sort may notice, and panic.
    while !matches!(catch_unwind(|| queue.pop()), Ok(None)) {}
    assert!(all_dropped_once(&drops));
}

#[test]
fn a_worker_that_panics_stops_the_run_and_leaves_the_rest_queued() {
    for threads in [1, 2, 5] {
        let (drops, started) = (counters(1_000), AtomicU32::new(0));
        let mut queue = MultiQueue::new(threads);
        queue.extend(drops.iter().enumerate().map(|(key, count)| (key, Tally(count))));
        let outcome = catch_unwind(|| {
            // The work never runs out, so only the panic can end it.
            queue.run(threads, |handle, key, item| {
                if started.fetch_add(1, Relaxed) == 500 {
                    resume_unwind(Box::new("the worker's own payload"));
                }
                handle.push(key + 1_000, item);
            });
        });
        assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&"the worker's own payload"));
        assert_eq!(queue.len(), 999);
        queue.run(threads, |_, _, _| ());
        assert!(all_dropped_once(&drops));
    }
}

#[test]
fn a_worker_that_panics_wakes_those_that_wait_for_it() {
    let fifo = RelaxedFifo::new(4);
    fifo.push(());
    let fail = || {
        std::thread::sleep(Duration::from_millis(30));
        resume_unwind(Box::new(()))
    };
    assert!(catch_unwind(|| fifo.run(4, |_, ()| fail())).is_err());
}

#[test]
fn a_dropped_fifo_drops_its_items() {
    let drops = counters(2_000);
    let mut fifo = RelaxedFifo::new(2);
    fifo.extend(drops.iter().map(Tally));
    assert_eq!(iter::from_fn(|| fifo.pop()).take(700).count(), 700);
    drop(fifo);
    assert!(all_dropped_once(&drops));
}

#[test]
#[should_panic(expected = "cannot run workers: threads must be")]
fn run_refuses_no_threads() {
    RelaxedFifo::<()>::new(1).run(0, |_, ()| ());
}
