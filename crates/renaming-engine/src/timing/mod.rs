//! Runs workers on real threads for a set time.

mod threads;

use std::sync::Mutex;
use std::sync::atomic::{AtomicU8, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::thread::{self, ScopedJoinHandle};
use std::time::{Duration, Instant};
use std::{hint::black_box, iter};

use crossbeam_utils::{CachePadded, sync::WaitGroup};
use renaming_core::memory::{Memory, Native};

use crate::{Error, Sample, Trial};
pub(crate) use threads::has_room;
pub use threads::pinner;
use threads::{join_all, spawn_all};

const WAIT: u8 = 0;
const WARM_UP: u8 = 1;
const MEASURE: u8 = 2;
const STOP: u8 = 3;

/// What one thread did in the measured part.
struct Lap {
    start: Instant,
    end: Instant,
    operations: u64,
}

/// Operations a second, over all of `threads` threads.
///
/// Each thread calls `set_up(thread)` for its worker, and then calls the worker again and again: first
/// to warm up, then for `trial.duration`. A call does a round of some microseconds and returns how many
/// operations that was. It must not wait for another worker, which may have stopped.
///
/// Threads are pinned to the cores in turn, and their `Caller`s are seeded from `trial.seed`.
pub fn timed_loop<W: FnMut() -> u64>(
    threads: usize,
    trial: &Trial,
    set_up: impl Fn(usize) -> W + Sync,
) -> Result<f64, Error> {
    // A round is long enough to hide one indirect call, and the threads' code is compiled only once.
    time_workers(threads, trial, &|thread| Box::new(set_up(thread)), run_phases)
}

/// Times one operation. Each thread calls `set_up(thread)` for its own, and repeats it in rounds of
/// `round`, which should take some microseconds. The compiler must assume that each result is used.
pub fn repeat<T, F: FnMut() -> T>(
    threads: usize,
    trial: &Trial,
    round: u64,
    set_up: impl Fn(usize) -> F + Sync,
) -> Result<Sample, Error> {
    let worker = |thread| {
        let mut operation = set_up(thread);
        move || {
            for _ in 0..round {
                black_box(operation());
            }
            round
        }
    };
    timed_loop(threads, trial, worker).map(Sample::throughput)
}

type Worker<'a> = Box<dyn FnMut() -> u64 + 'a>;

fn time_workers<'a>(
    threads: usize,
    trial: &Trial,
    set_up: &(dyn Fn(usize) -> Worker<'a> + Sync),
    run_phases: fn(&AtomicU8, &mut dyn FnMut() -> u64) -> Lap,
) -> Result<f64, Error> {
    let phase = CachePadded::new(AtomicU8::new(WAIT));
    let ready = AtomicUsize::new(0);
    let pin = pinner();
    let work = |thread: usize, running: WaitGroup| {
        pin(thread);
        Native::with_caller(|caller| caller.reseed(trial.seed.rotate_left(16) ^ thread as u64));
        let mut worker = set_up(thread);
        ready.fetch_add(1, Relaxed);
        let lap = run_phases(&phase, &mut *worker);
        // What the worker holds is let go only when nobody is being timed or watched any more.
        running.wait();
        lap
    };
    let laps = thread::scope(|scope| {
        let mut running = iter::repeat_n(WaitGroup::new(), threads);
        let handles = spawn_all(scope, threads, |thread| {
            let running = running.next().expect("there is one for each thread");
            move || work(thread, running)
        });
        drop(running);
        if let Ok(handles) = &handles {
            // A thread that has finished by now has panicked.
            while ready.load(Relaxed) < threads
                && !handles.iter().any(ScopedJoinHandle::is_finished)
            {
                thread::sleep(Duration::from_micros(50));
            }
            phase.store(WARM_UP, Relaxed);
            thread::sleep(trial.duration / 8);
            phase.store(MEASURE, Relaxed);
            thread::sleep(trial.duration);
        }
        phase.store(STOP, Relaxed);
        join_all(handles?)
    })?;
    Ok(laps.iter().map(|lap| lap.operations).sum::<u64>() as f64 / span(&laps).as_secs_f64())
}

/// From the first start to the last end, and never zero.
fn span(laps: &[Lap]) -> Duration {
    let (start, end) =
        (laps.iter().map(|lap| lap.start).min(), laps.iter().map(|lap| lap.end).max());
    end.zip(start).map_or(Duration::ZERO, |(end, start)| end - start).max(Duration::from_nanos(1))
}

/// It is timed, so [`timed_loop`] names it, which has it compiled and optimised in the caller's crate.
#[inline]
fn run_phases(phase: &AtomicU8, worker: &mut dyn FnMut() -> u64) -> Lap {
    while phase.load(Relaxed) == WAIT {
        thread::yield_now();
    }
    let (mut start, mut operations) = (None, 0);
    loop {
        if start.is_none() && phase.load(Relaxed) >= MEASURE {
            (start, operations) = (Some(Instant::now()), 0);
        }
        operations += worker();
        if let Some(start) = start.filter(|_| phase.load(Relaxed) == STOP) {
            return Lap { start, end: Instant::now(), operations };
        }
    }
}

/// Times work that has an end. Each thread calls `set_up(thread)` for its share, and all start at
/// once. The time runs from the first start to the last end.
pub fn timed_once<T: Send, W: FnOnce() -> T>(
    threads: usize,
    set_up: impl Fn(usize) -> W + Sync,
) -> Result<(Duration, Vec<T>), Error> {
    let results: Vec<_> = (0..threads).map(|_| Mutex::new(None)).collect();
    let time = time_shares(threads, &|thread| {
        let (share, result) = (set_up(thread), &results[thread]);
        Box::new(move || *result.lock().expect("no other thread has it") = Some(share()))
    })?;
    Ok((time, results.into_iter().filter_map(|it| it.into_inner().ok()?).collect()))
}

fn time_shares<'a>(
    threads: usize,
    set_up: &(dyn Fn(usize) -> Box<dyn FnOnce() + 'a> + Sync),
) -> Result<Duration, Error> {
    let (absent, pin) = (AtomicUsize::new(threads), pinner());
    let work = |thread| {
        pin(thread);
        let share = {
            // It arrives even if it panics, so that the others do not wait for ever.
            let _arrival = Arrival(&absent);
            set_up(thread)
        };
        while absent.load(Relaxed) > 0 {
            thread::yield_now();
        }
        let start = Instant::now();
        share();
        Lap { start, end: Instant::now(), operations: 1 }
    };
    let laps =
        thread::scope(|scope| join_all(spawn_all(scope, threads, |thread| move || work(thread))?))?;
    Ok(span(&laps))
}

/// Passes a second, over as many as start within the trial's duration. Each gives the time of the
/// part of it that counts.
pub fn repeat_passes(
    trial: &Trial,
    pass: &mut dyn FnMut() -> Result<Duration, Error>,
) -> Result<f64, Error> {
    let (start, mut timed, mut passes) = (Instant::now(), Duration::ZERO, 0_u32);
    while passes == 0 || start.elapsed() < trial.duration {
        timed += pass()?;
        passes += 1;
    }
    Ok(f64::from(passes) / timed.as_secs_f64().max(1e-9))
}

struct Arrival<'a>(&'a AtomicUsize);

impl Drop for Arrival<'_> {
    fn drop(&mut self) {
        let _ = self.0.try_update(Relaxed, Relaxed, |absent| absent.checked_sub(1));
    }
}

/// A worker's own count, warm-up included, which goes into `total` when the worker is dropped.
#[derive(Debug)]
pub struct Tally<'a> {
    count: u64,
    total: &'a AtomicU64,
}

impl<'a> Tally<'a> {
    /// A count of 0.
    pub fn new(total: &'a AtomicU64) -> Self {
        Self { count: 0, total }
    }

    /// Counts `amount`, and passes it on.
    #[inline]
    pub fn add(&mut self, amount: u64) -> u64 {
        self.count += amount;
        amount
    }
}

impl Drop for Tally<'_> {
    fn drop(&mut self) {
        self.total.fetch_add(self.count, Relaxed);
    }
}
