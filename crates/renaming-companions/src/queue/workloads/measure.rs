//! A workload on real threads: throughput and memory, and in a run of its own, rank error and delay.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use crossbeam_utils::CachePadded;
use renaming_core::Caller;
use renaming_core::memory::{Memory, Native};
use renaming_harness::timing::{timed_loop, timed_once};
use renaming_harness::{Error, Meter, Sample, Trial, check};

use super::quality::{Event, Order, Quality, replay};
use super::{Contestant, ROUND, Runner, Shape};

/// A thread's run numbers its items from a multiple of 2 to this power.
const ID_BITS: u32 = 40;

/// One contestant's runs. It keeps one queue for the first `repetitions`.
pub(crate) fn runs(
    build: Box<dyn Fn() -> Result<Box<dyn Contestant>, Error>>,
    shape: Shape,
    repetitions: usize,
) -> impl FnMut(&Trial) -> Result<Sample, Error> {
    let mut kept = None;
    move |trial| {
        let filled = kept.take().map_or_else(|| Filled::new(&build, shape, trial), Ok)?;
        let sample =
            Sample::throughput(filled.time(trial)?).metric("memory_ratio", filled.memory_ratio);
        let is_exact = filled.queue.is_exact();
        if trial.repetition + 1 >= repetitions {
            filled.finish()?;
        } else {
            kept = Some(filled);
        }
        Ok(if is_exact { sample } else { quality(&*build()?, shape, trial.seed)?.add_to(sample) })
    }
}

/// A queue that is filled once and timed several times, since filling some takes far longer than a trial.
struct Filled {
    queue: Box<dyn Contestant>,
    shape: Shape,
    /// For each thread, the sum of the numbers that it pushed less those that it popped.
    balances: Vec<CachePadded<AtomicU64>>,
    /// How many threads have ever run on it.
    runners: AtomicU64,
    /// The most memory that it held while it was filled and warmed up, over the items' own size.
    memory_ratio: Option<f64>,
}

impl Filled {
    fn new(
        build: &dyn Fn() -> Result<Box<dyn Contestant>, Error>,
        shape: Shape,
        trial: &Trial,
    ) -> Result<Self, Error> {
        let mut items = shape.first_items(trial.seed);
        let balances = (0..shape.threads).map(|_| CachePadded::default()).collect();
        let (filled, usage) = Meter::measure(|| {
            let queue = build()?;
            queue.fill(&mut items);
            let filled = Self { queue, shape, balances, runners: 1.into(), memory_ratio: None };
            filled.time(trial).map(|_| filled)
        });
        let (filled, own_size) = (filled?, shape.items * shape.workload.item_bytes());
        let peak = usage.map(|usage| usage.peak.saturating_sub(size_of_val(&*filled.queue)));
        Ok(Self { memory_ratio: peak.map(|peak| peak as f64 / own_size as f64), ..filled })
    }

    /// Pairs a second.
    fn time(&self, trial: &Trial) -> Result<f64, Error> {
        timed_loop(self.shape.threads, trial, |thread| {
            let number = self.runners.fetch_add(1, Relaxed);
            let random = Caller::seeded(trial.seed.rotate_left(24) ^ number);
            let (mut handle, workload) = (self.queue.enter(thread), self.shape.workload);
            let mut runner =
                Runner { workload, random, next_id: number << ID_BITS, last_popped: 0 };
            move || {
                self.balances[thread].fetch_add(handle.round(&mut runner), Relaxed);
                ROUND
            }
        })
    }

    /// Empties the queue, and checks that what came out is what went in.
    fn finish(self) -> Result<(), Error> {
        let (mut left, mut sum) = (0, 0_u64);
        self.queue.drain(&mut |(_, id)| (left, sum) = (left + 1, sum.wrapping_add(id)));
        let balances = self.balances.iter().map(|balance| balance.load(Relaxed));
        let expected = (0..self.shape.items as u64).chain(balances).fold(0, u64::wrapping_add);
        check::equal("the number of items left", left, self.shape.items)?;
        check::that(sum == expected, "the items that came out are not those that went in")
    }
}

/// Runs the workload on a new queue with each operation's time noted, and replays that.
fn quality(queue: &dyn Contestant, shape: Shape, seed: u64) -> Result<Quality, Error> {
    // A FIFO behaves alike at any length, and a shorter one gets past its first items sooner.
    let (items, pairs) = match shape.workload.order() {
        Order::Key => (shape.items, shape.items / 4),
        Order::Arrival => (shape.items.min(100_000), 3 * shape.items.min(100_000)),
    };
    let (shape, pairs) = (Shape { items, ..shape }, pairs.clamp(2_000, 1 << 21));
    let each = pairs.div_ceil(shape.threads);
    let mut first = shape.first_items(seed);
    Native::with_caller(|caller| caller.reseed(seed));
    queue.fill(&mut first);

    let start = Instant::now();
    let (_, logs) = timed_once(shape.threads, |thread| {
        Native::with_caller(|caller| caller.reseed(!seed ^ thread as u64));
        // Written once beforehand, so that the run takes no page faults for it.
        let mut log = vec![(u64::MAX, Event::Pop { id: 0 }); 2 * each];
        log.clear();
        move || {
            shape.work_logged(&mut *queue.enter(thread), (thread, each), seed, &mut |event| {
                log.push((start.elapsed().as_nanos() as u64, event));
            });
            log
        }
    })?;
    let mut log = logs.concat();
    log.sort_by_key(|&(time, _)| time);
    let log: Vec<_> = log.into_iter().map(|(_, event)| event).collect();
    replay(&first, &log, shape.workload.order(), pairs / 10)
}
