//! Flat combining (Hendler, Incze, Shavit and Tzafrir): a sequential priority queue, shared.
//!
//! A thread does not wait for the lock to run its own operation. It registers a request, and whoever
//! has the lock scans the registry and serves every request that it finds. The heap stays in one
//! core's cache, and the lock changes hands once for many operations.
//!
//! The registry is the paper's publication list. A request is written by `register_with`, so a
//! combiner never finds half of one.

use std::collections::BinaryHeap;
use std::sync::Mutex;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU8, AtomicU64};
use std::thread;

use levelarray::LevelArray;
use renaming_core::memory::{Memory, Native};
use renaming_registry::{Full, Registry, Renaming};

/// The states of a request: two answers, and two questions.
const NOTHING: u8 = 0;
const POPPED: u8 = 1;
const PUSH: u8 = 2;
const POP: u8 = 3;

#[derive(Default)]
struct Request {
    /// Each store releases `value` to the other side.
    state: AtomicU8,
    value: AtomicU64,
}

struct CombiningHeap<R> {
    requests: Registry<Request, R>,
    heap: Mutex<BinaryHeap<u64>>,
}

impl<R: Renaming> CombiningHeap<R> {
    fn new(names: R) -> Self {
        Self { requests: Registry::over(names), heap: Mutex::default() }
    }

    fn push(&self, value: u64) -> Result<(), Full> {
        self.ask(PUSH, value).map(drop)
    }

    /// Takes the greatest value.
    fn pop(&self) -> Result<Option<u64>, Full> {
        self.ask(POP, 0)
    }

    /// Fails if more threads ask at once than the registry serves.
    fn ask(&self, question: u8, value: u64) -> Result<Option<u64>, Full> {
        let request = self.requests.register_with(|request| {
            request.value.store(value, Relaxed);
            // A combiner that found the slot's last holder may still be looking, hence Release.
            request.state.store(question, Release);
        })?;
        let mut attempt = 0;
        loop {
            match request.state.load(Acquire) {
                NOTHING => return Ok(None),
                POPPED => return Ok(Some(request.value.load(Relaxed))),
                _ => match self.heap.try_lock() {
                    Ok(mut heap) => self.combine(&mut heap),
                    Err(_) => Native::pause(attempt),
                },
            }
            attempt = attempt.saturating_add(1);
        }
    }

    fn combine(&self, heap: &mut BinaryHeap<u64>) {
        for request in &self.requests {
            let answer = match request.state.load(Acquire) {
                PUSH => {
                    heap.push(request.value.load(Relaxed));
                    NOTHING
                }
                POP => heap.pop().map_or(NOTHING, |value| {
                    request.value.store(value, Relaxed);
                    POPPED
                }),
                _ => continue,
            };
            request.state.store(answer, Release);
        }
    }
}

const THREADS: usize = 4;

/// The threads push each number below `count`, and pop after each push. Returns all that was popped.
fn push_and_pop(heap: &CombiningHeap<impl Renaming>, count: u64) -> Vec<u64> {
    let round = |value| {
        heap.push(value).expect("all threads fit");
        heap.pop().expect("all threads fit").expect("each pop follows a push")
    };
    let work = |first| (first..count).step_by(THREADS).map(round).collect::<Vec<_>>();
    thread::scope(|scope| {
        let threads: Vec<_> = (0..THREADS as u64).map(|at| scope.spawn(move || work(at))).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    })
}

fn main() {
    let heap = CombiningHeap::new(LevelArray::new(THREADS));
    println!("{THREADS} threads popped {} values", push_and_pop(&heap, 100_000).len());
}

#[cfg(test)]
#[path = "../tests/common/mod.rs"]
mod common;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_comes_out_once() {
        fn check(names: impl Renaming) {
            let heap = CombiningHeap::new(names);
            let mut popped = push_and_pop(&heap, 4000);
            popped.sort_unstable();
            assert!(popped.into_iter().eq(0..4000));
            assert_eq!(heap.pop(), Ok(None));
        }
        common::with_each_algorithm!(THREADS, check);
    }

    #[test]
    fn one_combiner_serves_all_who_wait() {
        let shared = CombiningHeap::new(LevelArray::new(THREADS));
        let mut heap = shared.heap.lock().unwrap();
        thread::scope(|scope| {
            for value in [2, 3, 1] {
                let shared = &shared;
                scope.spawn(move || shared.push(value).unwrap());
            }
            while shared.requests.iter().count() < 3 {
                thread::yield_now();
            }
            shared.combine(&mut heap);
        });
        drop(heap);
        assert_eq!([(); 4].map(|()| shared.pop().unwrap()), [Some(3), Some(2), Some(1), None]);
    }
}
