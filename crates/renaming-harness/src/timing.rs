//! Runs workers on real threads for a set time.

use std::iter;
use std::sync::atomic::{AtomicU8, AtomicUsize, Ordering::Relaxed};
use std::thread::{self, ScopedJoinHandle};
use std::time::{Duration, Instant};

use crossbeam_utils::{CachePadded, sync::WaitGroup};
use renaming_core::memory::{Memory, Native};
use renaming_sim::internal::panic_message;

use crate::{Error, Turn};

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
/// to warm up, then for `turn.duration`. A call does a round of some microseconds and returns how many
/// operations that was. It must not wait for another worker, which may have stopped.
///
/// Threads are pinned to the cores in turn, and their `Caller`s are seeded from `turn.seed`.
pub(crate) fn race<W: FnMut() -> u64>(
    threads: usize,
    turn: &Turn,
    set_up: impl Fn(usize) -> W + Sync,
) -> Result<f64, Error> {
    let phase = CachePadded::new(AtomicU8::new(WAIT));
    let ready = AtomicUsize::new(0);
    let cores = core_affinity::get_core_ids().unwrap_or_default();
    let work = |thread: usize, running: WaitGroup| {
        if let Some(&core) = cores.get(thread % cores.len().max(1)) {
            core_affinity::set_for_current(core);
        }
        Native::with_caller(|caller| caller.reseed(turn.seed.rotate_left(16) ^ thread as u64));
        let mut worker = set_up(thread);
        ready.fetch_add(1, Relaxed);
        let lap = run_phases(&phase, &mut worker);
        // What the worker holds is let go only when nobody is being timed or watched any more.
        running.wait();
        lap
    };
    let laps = thread::scope(|scope| {
        let spawn = |(thread, running)| {
            thread::Builder::new().spawn_scoped(scope, move || work(thread, running))
        };
        let handles: Result<Vec<_>, _> =
            iter::repeat_n(WaitGroup::new(), threads).enumerate().map(spawn).collect();
        if let Ok(handles) = &handles {
            // A thread that has finished by now has panicked.
            while ready.load(Relaxed) < threads
                && !handles.iter().any(ScopedJoinHandle::is_finished)
            {
                thread::sleep(Duration::from_micros(50));
            }
            phase.store(WARM_UP, Relaxed);
            thread::sleep(turn.duration / 8);
            phase.store(MEASURE, Relaxed);
            thread::sleep(turn.duration);
        }
        phase.store(STOP, Relaxed);
        let laps: Vec<_> = handles.map_err(Error::Thread)?.into_iter().map(join).collect();
        laps.into_iter().collect::<Result<Vec<_>, _>>()
    })?;
    let start = laps.iter().map(|lap| lap.start).min();
    let end = laps.iter().map(|lap| lap.end).max();
    let seconds = end.zip(start).map_or(0.0, |(end, start)| (end - start).as_secs_f64());
    Ok(laps.iter().map(|lap| lap.operations).sum::<u64>() as f64 / seconds.max(1e-9))
}

#[inline(never)]
fn run_phases(phase: &AtomicU8, worker: &mut impl FnMut() -> u64) -> Lap {
    while phase.load(Relaxed) == WAIT {
        thread::yield_now();
    }
    // One call site, so that the worker is inlined once and the warm-up trains the same branches.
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

/// The thread's result, or its panic as an error.
pub(crate) fn join<T>(handle: ScopedJoinHandle<'_, T>) -> Result<T, Error> {
    handle
        .join()
        .map_err(|panic| Error::Wrong(format!("a thread panicked: {}", panic_message(&*panic))))
}
