//! Timed loops. All contestants run the same task on the same kind of pool: rayon's, with pinned threads.
//!
//! A loop's time runs from building it to the first moment at which a thread knows it to be finished.

use std::hint::black_box;
use std::rc::Rc;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crossbeam_utils::CachePadded;
use parking_lot::{Condvar, Mutex};
use rayon::ThreadPool;
use rayon::prelude::*;
use renaming_core::SizeError;
use renaming_core::memory::Native;
use renaming_harness::plan::{Case, Outcome};
use renaming_harness::{Benchmark, Error, Listing, Meter, Sample, Settings, cores};
use write_all::{WriteAll, WriteAllConfig};

use super::contestants::{Algorithm, RAYON};
use crate::shared::pool::with_pool;

/// This many rounds of [`hash`] take about 100 ns on a Zen 4 core.
const ROUNDS: u32 = 76;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Workload {
    Even,
    Tiny,
    Few,
    Stalled,
}

impl Workload {
    pub(super) const ALL: [Self; 4] = [Self::Even, Self::Tiny, Self::Few, Self::Stalled];

    pub(super) fn listing(self) -> Listing {
        match self {
            Self::Even => Listing::new("even-tasks", "a million tasks of about 100 ns"),
            Self::Tiny => Listing::new("tiny-tasks", "a million tasks of a few nanoseconds"),
            Self::Few => Listing::new("few-tasks", "15 tasks of some milliseconds"),
            Self::Stalled => Listing::new(
                "stalled-worker",
                "even-tasks, with one worker asleep for a second in mid-task",
            ),
        }
    }

    pub(super) fn threads(self, settings: &Settings) -> Vec<usize> {
        match self {
            Self::Even => settings.threads_or_cores(),
            _ => settings.threads_or(&[cores()]),
        }
    }

    pub(super) fn tasks(self, quick: bool) -> usize {
        match self {
            Self::Few => 15,
            _ if quick => 10_000,
            _ => 1_000_000,
        }
    }

    fn rounds(self, tasks: usize, quick: bool) -> u32 {
        match self {
            Self::Even | Self::Stalled => ROUNDS,
            Self::Tiny => 1,
            // Half the work of `Even`, however many tasks share it.
            Self::Few => (Self::Even.tasks(quick) * ROUNDS as usize / 2).div_ceil(tasks) as u32,
        }
    }
}

/// A chain of dependent multiplications. It is never 0.
#[inline]
fn hash(task: usize, rounds: u32) -> u32 {
    let mix = |bits: u64, _| (bits ^ bits >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((0..rounds).fold(task as u64, mix) >> 32) as u32 | 1
}

pub(super) fn benchmark(case: Case<Workload>, quick: bool) -> Benchmark {
    let Case { work: workload, threads, size: tasks } = case;
    let mut benchmark = Benchmark::new(workload.listing(), "tasks", threads).capacity(tasks);
    let stall = (workload == Workload::Stalled)
        .then(|| Duration::from_millis(if quick { 50 } else { 1000 }));
    if stall.is_some() && threads < 2 {
        benchmark.skip("it needs 2 threads");
    }
    if let Some(stall) = stall {
        benchmark = benchmark.variant(format!("asleep for {} ms", stall.as_millis()));
    }
    let rounds = workload.rounds(tasks, quick);
    let bench = Rc::new(Bench { threads, tasks, rounds, stall, expected: OnceLock::new() });
    for algorithm in Algorithm::ALL.map(Some).into_iter().chain([None]) {
        let bench = Rc::clone(&bench);
        benchmark.add(algorithm.map_or(RAYON, Algorithm::listing), move |trial| {
            let config = algorithm.map(Algorithm::config);
            let sample = with_pool(threads, trial, &mut |pool| bench.sample(config, pool))?;
            let usage = config.and_then(|config| Meter::measure(|| bench.job(config)).1);
            Ok(sample.metric("bits_per_task", usage.map(|it| 8.0 * it.kept as f64 / tasks as f64)))
        });
    }
    benchmark
}

/// One loop as rayon runs it, and as each worker of a Write-All does.
type Loops<'a> = (&'a (dyn Fn() + Sync), &'a (dyn Fn(&WriteAll, usize) + Sync));

/// What the contestants of one benchmark share. In its methods, no `config` means rayon.
struct Bench {
    threads: usize,
    tasks: usize,
    rounds: u32,
    stall: Option<Duration>,
    expected: OnceLock<Vec<u32>>,
}

impl Bench {
    fn sample(&self, config: Option<WriteAllConfig>, pool: &ThreadPool) -> Outcome {
        let rounds = black_box(self.rounds);
        let outputs: Vec<_> = (0..self.tasks).map(|_| AtomicU32::new(0)).collect();
        let outputs = outputs.as_slice();
        let task = move |task: usize| outputs[task].store(hash(task, rounds), Relaxed);

        // Repeats are counted in a run of their own, which also warms the pool up.
        let runs: Vec<_> =
            (0..self.threads).map(|_| CachePadded::new(AtomicUsize::new(0))).collect();
        self.time(pool, config, &|| (), |index| {
            task(index);
            let mine = &runs[rayon::current_thread_index().unwrap_or(0)];
            mine.store(mine.load(Relaxed) + 1, Relaxed);
        })?;
        self.check_and_clear(outputs)?;
        let repeats = runs.iter().map(|runs| runs.load(Relaxed)).sum::<usize>() - self.tasks;

        let time = match self.stall.map(Nap::new) {
            None => self.time(pool, config, &|| (), task)?,
            Some(nap) => self.time(pool, config, &|| nap.end(), |index| {
                if index == self.tasks / 4 {
                    nap.take();
                }
                task(index);
            })?,
        };
        self.check_and_clear(outputs)?;

        let repeated = 100.0 * repeats as f64 / self.tasks as f64;
        Ok(Sample::throughput(self.tasks as f64 / time.as_secs_f64().max(1e-9))
            .metric("loop_ms", 1e3 * time.as_secs_f64())
            .metric("repeated_percent", self.stall.is_none().then_some(repeated)))
    }

    fn job(&self, config: WriteAllConfig) -> Result<WriteAll, SizeError> {
        WriteAll::try_with_config_in(self.tasks, self.threads, config, Native)
    }

    fn time(
        &self,
        pool: &ThreadPool,
        config: Option<WriteAllConfig>,
        finished: &(dyn Fn() + Sync),
        task: impl Fn(usize) + Copy + Send + Sync,
    ) -> Result<Duration, Error> {
        let by_rayon = || (0..self.tasks).into_par_iter().for_each(task);
        self.time_either(pool, config, finished, (&by_rayon, &|job, worker| job.work(worker, task)))
    }

    /// `finished` is called once the clock has stopped.
    fn time_either(
        &self,
        pool: &ThreadPool,
        config: Option<WriteAllConfig>,
        finished: &(dyn Fn() + Sync),
        (by_rayon, work): Loops<'_>,
    ) -> Result<Duration, Error> {
        let start = Instant::now();
        let stop = || {
            let time = start.elapsed();
            finished();
            time
        };
        let Some(config) = config else {
            return Ok(pool.install(|| {
                by_rayon();
                stop()
            }));
        };
        let job = self.job(config)?;
        let times = pool.broadcast(|worker| {
            work(&job, worker.index());
            stop()
        });
        Ok(times.into_iter().min().unwrap_or_default())
    }

    fn check_and_clear(&self, outputs: &[AtomicU32]) -> Result<(), Error> {
        let all = || (0..self.tasks).map(|task| hash(task, self.rounds)).collect();
        let mut pairs = outputs.iter().zip(self.expected.get_or_init(all));
        match pairs.position(|(output, &expected)| output.swap(0, Relaxed) != expected) {
            Some(task) => Err(Error::Wrong(format!("task {task} left no result, or a wrong one"))),
            None => Ok(()),
        }
    }
}

/// One sleep, for the first worker to ask. It is cut short once the loop has been timed, so only a
/// contestant that waits for the sleeper sits it out.
struct Nap {
    length: Duration,
    taken: AtomicBool,
    ended: Mutex<bool>,
    alarm: Condvar,
}

impl Nap {
    fn new(length: Duration) -> Self {
        Self { length, taken: false.into(), ended: false.into(), alarm: Condvar::new() }
    }

    #[cold]
    fn take(&self) {
        if !self.taken.swap(true, Relaxed) {
            self.alarm.wait_while_for(&mut self.ended.lock(), |ended| !*ended, self.length);
        }
    }

    fn end(&self) {
        *self.ended.lock() = true;
        self.alarm.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_result_is_an_error() {
        let bench =
            Bench { threads: 1, tasks: 2, rounds: 3, stall: None, expected: OnceLock::new() };
        let error = bench.check_and_clear(&[hash(0, 3).into(), 0.into()]).unwrap_err();
        assert!(error.to_string().starts_with("task 1 left no result"));
    }
}
