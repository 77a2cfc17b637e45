//! Waiting for a name.

mod common;

use std::collections::VecDeque;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::task::{Context, Poll, Wake, Waker};
use std::thread;
use std::time::{Duration, Instant};

use levelarray::LevelArray;
use moir_anderson::Bitmap;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use renaming_registry::{Full, NamePool, PoolName, Renaming};

#[derive(Default)]
struct Woken(AtomicBool);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Relaxed);
    }
}

/// An `acquire` on the least of executors: the test polls it by hand.
struct Task<'a, R: Renaming> {
    future: Pin<Box<dyn Future<Output = PoolName<'a, R>> + Send + 'a>>,
    woken: Arc<Woken>,
}

impl<'a, R: Renaming> Task<'a, R> {
    fn new(pool: &'a NamePool<R>) -> Self {
        Self { future: Box::pin(pool.acquire()), woken: Arc::default() }
    }

    fn waiting(pool: &'a NamePool<R>) -> Self {
        let mut task = Self::new(pool);
        assert!(task.poll().is_none());
        task
    }

    /// Each poll brings a new waker, as when a task moves between threads.
    fn poll(&mut self) -> Option<PoolName<'a, R>> {
        self.woken = Arc::default();
        let waker = Waker::from(Arc::clone(&self.woken));
        match self.future.as_mut().poll(&mut Context::from_waker(&waker)) {
            Poll::Ready(name) => Some(name),
            Poll::Pending => None,
        }
    }

    fn is_woken(&self) -> bool {
        self.woken.0.load(Relaxed)
    }
}

#[test]
fn there_are_exactly_capacity_holders() {
    fn check(names: impl Renaming) {
        let pool = NamePool::new(names);
        for _ in 0..3 {
            let names: Vec<_> = std::iter::from_fn(|| pool.try_acquire().ok()).collect();
            let mut indices: Vec<_> = names.iter().map(PoolName::index).collect();
            indices.sort_unstable();
            assert!(names.len() == 4 && pool.available() == 0 && pool.held().eq(indices));
        }
    }
    common::with_each_algorithm!(4, check);
}

#[test]
fn waiters_are_served_in_order_and_nobody_overtakes() {
    let pool = NamePool::new(Bitmap::new(1));
    let mut name = pool.try_acquire().unwrap();
    let mut line: VecDeque<_> = (0..5).map(|_| Task::waiting(&pool)).collect();
    for _ in 0..20 {
        drop(name);
        assert!(pool.try_acquire().is_err());
        line.push_back(Task::waiting(&pool));
        let mut first = line.pop_front().unwrap();
        assert!(first.is_woken() && line.iter_mut().all(|task| task.poll().is_none()));
        name = first.poll().unwrap();
    }
}

#[test]
fn a_future_cancelled_after_its_wake_up_passes_the_name_on() {
    let pool = NamePool::new(Bitmap::new(1));
    let name = pool.try_acquire().unwrap();
    let (first, second) = (Task::waiting(&pool), Task::waiting(&pool));
    drop(name);
    assert!(first.is_woken() && !second.is_woken());
    drop(first);
    assert!(second.is_woken());
    drop(second);
    assert_eq!((pool.available(), pool.held().count()), (1, 0));
}

#[test]
fn a_timeout_waits_its_time_and_leaves_the_line() {
    let pool = Arc::new(NamePool::new(Bitmap::new(1)));
    let name = pool.acquire_owned_timeout(Duration::ZERO).unwrap();
    for timeout in [Duration::ZERO, Duration::from_millis(20)] {
        let start = Instant::now();
        assert_eq!(pool.acquire_timeout(timeout).unwrap_err(), Full);
        assert!(start.elapsed() >= timeout);
    }
    thread::scope(|scope| {
        let waiter = scope.spawn(|| pool.acquire_timeout(Duration::MAX).map(|name| name.index()));
        thread::sleep(Duration::from_millis(5));
        drop(name);
        assert_eq!(waiter.join().unwrap(), Ok(0));
    });
    assert_eq!(pool.available(), 1);
}

#[test]
fn an_owned_acquire_can_be_spawned_and_outlive_its_arc() {
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    let pool = Arc::new(NamePool::new(Bitmap::new(1)));
    let first = pool.try_acquire_owned().unwrap();
    let second = runtime.spawn(pool.acquire_owned());
    drop((pool, first));
    assert_eq!(runtime.block_on(second).unwrap().index(), 0);
}

#[test]
fn a_holder_that_panics_gives_its_name_back() {
    let pool = Arc::new(NamePool::new(Bitmap::new(1)));
    let name = pool.try_acquire_owned().unwrap();
    let holder = thread::spawn(move || panic!("on purpose, with {name:?}"));
    assert_eq!(pool.acquire_owned_blocking().index(), 0);
    assert!(holder.join().is_err());
}

#[test]
fn blocking_works_in_a_tokio_task_that_has_used_up_its_budget() {
    let pool = NamePool::new(Bitmap::new(1));
    let name = pool.try_acquire().unwrap();
    thread::scope(|scope| {
        tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
            while tokio::task::coop::has_budget_remaining() {
                tokio::task::coop::consume_budget().await;
            }
            scope.spawn(move || {
                thread::sleep(Duration::from_millis(5));
                drop(name);
            });
            assert!(pool.acquire_timeout(Duration::from_secs(10)).is_ok());
        });
    });
}

#[test]
fn names_held_behind_the_pools_back_are_reported_and_cost_no_place() {
    let names = Bitmap::new(1);
    let (pool, outside) = (NamePool::new(&names), names.acquire().unwrap());
    assert!(pool.try_acquire().is_err());
    let panic = thread::scope(|scope| scope.spawn(|| drop(pool.acquire_blocking())).join());
    assert!(panic.unwrap_err().downcast_ref::<String>().unwrap().contains("outside the pool"));
    drop(outside);
    assert!(pool.try_acquire().is_ok());
}

/// Six threads wait, time out and cancel for two names. A lost wake-up shows as a timeout.
fn crowd(names: impl Renaming, rounds: usize) {
    let pool = NamePool::new(names);
    let taken: Vec<_> = (0..pool.namespace()).map(|_| AtomicBool::new(false)).collect();
    let inside = AtomicUsize::new(0);
    let visit = |way| {
        let name = match way % 4 {
            0 => pool.try_acquire().ok()?,
            1 => pool.acquire_timeout(Duration::from_micros(1)).ok()?,
            2 => match pin!(pool.acquire()).poll(&mut Context::from_waker(Waker::noop())) {
                Poll::Ready(name) => name,
                Poll::Pending => return None,
            },
            _ => {
                let (start, patience) = (Instant::now(), Duration::from_secs(20));
                let name = pool.acquire_timeout(patience);
                assert!(start.elapsed() < patience, "a wake-up was lost");
                name.unwrap()
            }
        };
        assert!(inside.fetch_add(1, Relaxed) < 2 && !taken[name.index()].swap(true, Relaxed));
        thread::yield_now();
        taken[name.index()].store(false, Relaxed);
        Some(inside.fetch_sub(1, Relaxed))
    };
    thread::scope(|scope| {
        for first in 0..6 {
            scope.spawn(move || (first..first + rounds).filter_map(visit).count());
        }
    });
    assert_eq!((pool.available(), pool.held().count()), (2, 0));
    let _both = [pool.try_acquire().unwrap(), pool.try_acquire().unwrap()];
    assert!(Task::new(&pool).poll().is_none(), "a stray permit was left");
}

#[test]
fn no_wake_up_is_lost_in_a_crowd() {
    fn check(names: impl Renaming) {
        crowd(names, 200);
    }
    common::with_each_algorithm!(2, check);
}

#[test]
#[ignore = "a soak"]
fn no_wake_up_is_lost_in_a_crowd_for_long() {
    crowd(Bitmap::new(2), 200_000);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// The model is one line, in which the first `capacity - holders` have a name promised.
    #[test]
    fn a_pool_follows_a_queue(
        capacity in 1..4_usize,
        steps in prop::collection::vec((0..6, 0..100_usize), 0..80),
    ) {
        let pool = NamePool::new(LevelArray::new(capacity));
        let (mut holders, mut line) = (Vec::new(), Vec::<Task<'_, _>>::new());
        for (action, chosen) in steps {
            let unheld = capacity - holders.len();
            let before = holders.len();
            match action {
                0 => {
                    holders.extend(pool.try_acquire());
                    prop_assert_eq!(holders.len() > before, unheld > line.len());
                }
                1 | 2 if unheld > line.len() => holders.push(Task::new(&pool).poll().unwrap()),
                1 | 2 => line.push(Task::waiting(&pool)),
                3 if before > 0 => drop(holders.remove(chosen % before)),
                4 if !line.is_empty() => drop(line.remove(chosen % line.len())),
                5 if !line.is_empty() => {
                    let at = chosen % line.len();
                    holders.extend(line[at].poll());
                    prop_assert_eq!(holders.len() > before, at < unheld);
                    if at < unheld {
                        line.remove(at);
                    }
                }
                _ => {}
            }
            let unheld = capacity - holders.len();
            prop_assert_eq!(pool.available(), unheld.saturating_sub(line.len()));
            prop_assert!(line.iter().enumerate().all(|(at, task)| task.is_woken() == (at < unheld)));
        }
    }
}
