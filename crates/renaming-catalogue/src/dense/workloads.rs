//! Batches, scans of large sets, and large sets that are nearly full.

use std::{collections::VecDeque, hint::black_box, iter};

use levelarray::LevelArray;
use moir_anderson::{Bitmap, BitmapTree, CounterTree};
use renaming_core::{Caller, Name, Renaming, SizeError};
use renaming_harness::renaming::{Algorithm, algorithms::Tuned};
use renaming_harness::timing::timed_loop;
use renaming_harness::{Benchmark, Error, Listing, Meter, Sample, Trial, check};
use sbitmap::Sbitmap;

use super::{batches, theorems::Theorem};

pub(super) const BATCH: Listing = Listing::new("batch", "acquire 32 names, and release them");
pub(super) const SPARSE: Listing =
    Listing::new("sparse-collect", "list 64 scattered names of a large set");
pub(super) const NEARLY_FULL: Listing = Listing::new(
    "nearly-full",
    "most names of a large set are held; release them in a random order, and acquire after each",
);

const LEVELARRAY: Listing = Tuned::LISTING;
const SBITMAP: Listing = Listing::peer(
    "sbitmap-batch",
    "the sbitmap crate's get_batch: a run of neighbouring bits in one word",
);
const BITMAP: Listing = Theorem::Bitmap.listing();
const COUNTER_TREE: Listing = Theorem::CounterTree.listing();
const BITMAP_TREE: Listing = Theorem::BitmapTree.listing();

pub(super) const BATCH_SIZE: usize = 32;
const SPARSE_NAMES: usize = 64;
/// Batches or pairs between two looks at the clock.
const ROUND: usize = 64;
/// Every name that is held at some point needs a guard.
const MAX_CAPACITY: usize = 1 << 24;

/// Skips `benchmark` and says so, unless `needed` names fit in a `capacity` that is not too great.
fn fits(benchmark: &mut Benchmark, needed: usize, capacity: usize) -> bool {
    if needed > capacity {
        benchmark.skip(format!("it needs {needed} names, and the capacity is {capacity}"));
    } else if capacity > MAX_CAPACITY {
        benchmark.skip(format!("it takes a capacity of {MAX_CAPACITY} at most"));
    }
    (needed..=MAX_CAPACITY).contains(&capacity)
}

#[inline(always)]
fn take<R: Renaming>(names: &R) -> Name<'_, R> {
    names.acquire().expect("an acquire within the capacity was refused")
}

/// With `READ`, each name's index is also used, one at a time.
pub(super) fn batch_benchmark<const READ: bool>(threads: usize, capacity: usize) -> Benchmark {
    let mut benchmark = Benchmark::new(BATCH, "names", threads).capacity(capacity);
    if !fits(&mut benchmark, threads * BATCH_SIZE, capacity) {
        return benchmark;
    }
    benchmark.add(batches::LISTING, move |trial| {
        let names = Bitmap::try_new(capacity)?;
        let batch = || {
            let batch = names.acquire_batch(BATCH_SIZE).expect("a batch that fits was refused");
            if READ {
                batch.iter().for_each(|index| _ = black_box(index));
            }
        };
        let sample = time_batches(threads, trial, |_| batch)?;
        check::that(names.held().next().is_none(), "a name was leaked").map(|()| sample)
    });
    benchmark
        .add(BITMAP, move |trial| one_by_one::<READ>(&Bitmap::try_new(capacity)?, threads, trial));
    benchmark.add(LEVELARRAY, move |trial| {
        one_by_one::<READ>(&LevelArray::try_new(capacity)?, threads, trial)
    });
    // It needs 32 neighbouring bits, and can fail to find them while they are taken and given back.
    if capacity >= 2 * threads * BATCH_SIZE {
        benchmark.add(SBITMAP, move |trial| sbitmap_batches::<READ>(capacity, threads, trial));
    } else {
        benchmark.leave_out(SBITMAP, "unless there is a whole word for each thread");
    }
    benchmark
}

fn time_batches<B: FnMut()>(
    threads: usize,
    trial: &Trial,
    set_up: impl Fn(usize) -> B + Sync,
) -> Result<Sample, Error> {
    let worker = |thread| {
        let mut batch = set_up(thread);
        move || {
            (0..ROUND).for_each(|_| batch());
            (ROUND * BATCH_SIZE) as u64
        }
    };
    timed_loop(threads, trial, worker).map(Sample::throughput)
}

fn one_by_one<const READ: bool>(
    names: &impl Renaming,
    threads: usize,
    trial: &Trial,
) -> Result<Sample, Error> {
    let sample = time_batches(threads, trial, |_| {
        let mut held = Vec::with_capacity(BATCH_SIZE);
        move || {
            held.extend((0..BATCH_SIZE).map(|_| take(names)));
            for name in held.drain(..) {
                if READ {
                    black_box(name.index());
                }
            }
        }
    })?;
    check::that(names.held().next().is_none(), "a name was leaked").map(|()| sample)
}

fn sbitmap_batches<const READ: bool>(
    capacity: usize,
    threads: usize,
    trial: &Trial,
) -> Result<Sample, Error> {
    let names = &Sbitmap::new(capacity, Some(usize::BITS.ilog2()), false);
    let sample = time_batches(threads, trial, |thread| {
        let mut hint = thread * (capacity / 64 / threads) * 64;
        move || {
            let first = names.get_batch(BATCH_SIZE, &mut hint).expect("a batch was refused");
            if READ {
                (first..first + BATCH_SIZE).for_each(|index| _ = black_box(index));
            }
            names.put_batch(first, BATCH_SIZE, &mut hint);
        }
    })?;
    Ok(sample.metric("leaked_names", Some(names.weight() as f64).filter(|&left| left > 0.0)))
}

/// Takes `count` names. A bitmap needs a batch for that, since one by one takes quadratic time.
trait Fill: Renaming + Sized {
    fn fill(&self, count: usize) -> Vec<Name<'_, Self>> {
        iter::repeat_with(|| take(self)).take(count).collect()
    }
}

impl Fill for LevelArray {}
impl Fill for CounterTree {}
impl Fill for BitmapTree {}
impl Fill for Bitmap {
    fn fill(&self, count: usize) -> Vec<Name<'_, Self>> {
        let mut batch = self.acquire_batch(count).expect("a batch that fits was refused");
        iter::from_fn(|| batch.pop()).collect()
    }
}

pub(super) fn sparse_benchmark(threads: usize, capacity: usize) -> Benchmark {
    let mut benchmark = Benchmark::new(SPARSE, "collects", threads).capacity(capacity);
    if fits(&mut benchmark, SPARSE_NAMES, capacity) {
        benchmark.add(BITMAP, move |trial| sparse(&Bitmap::try_new(capacity)?, threads, trial));
        benchmark.add(COUNTER_TREE, move |trial| {
            sparse(&CounterTree::try_new(capacity)?, threads, trial)
        });
        benchmark
            .add(LEVELARRAY, move |trial| sparse(&LevelArray::try_new(capacity)?, threads, trial));
    }
    benchmark
}

/// The names that stay are a random few of a set that was once half full, so that those of a dense
/// algorithm are scattered too.
fn sparse(names: &impl Fill, threads: usize, trial: &Trial) -> Result<Sample, Error> {
    let random = Caller::seeded(trial.seed);
    let mut all = names.fill(SPARSE_NAMES.max(names.capacity() / 2));
    let mut kept: Vec<_> =
        (0..SPARSE_NAMES).map(|_| all.swap_remove(random.below(all.len()))).collect();
    drop(all);
    kept.sort_by_key(Name::index);
    check::that(names.held().eq(kept.iter().map(Name::index)), "a collect gave the wrong names")?;
    let collect = || {
        black_box(names.held().fold(0, usize::wrapping_add));
        1
    };
    timed_loop(threads, trial, |_| collect).map(Sample::throughput)
}

pub(super) fn nearly_full_benchmark(threads: usize, capacity: usize, prefill: u8) -> Benchmark {
    let mut benchmark = Benchmark::new(NEARLY_FULL, "acquire-release pairs", threads)
        .capacity(capacity)
        .prefill(prefill);
    let each = (capacity as u64 * u64::from(prefill) / 100 / threads as u64).max(1) as usize;
    if fits(&mut benchmark, each * threads, capacity) {
        let load = Load { capacity, threads, each };
        benchmark.add(BITMAP_TREE, move |trial| load.churn(BitmapTree::try_new, trial));
        benchmark.add(COUNTER_TREE, move |trial| load.churn(CounterTree::try_new, trial));
        benchmark.add(BITMAP, move |trial| load.churn(Bitmap::try_new, trial));
        benchmark.add(LEVELARRAY, move |trial| load.churn(LevelArray::try_new, trial));
    }
    benchmark
}

/// `threads` threads that hold `each` names each.
#[derive(Clone, Copy)]
struct Load {
    capacity: usize,
    threads: usize,
    each: usize,
}

impl Load {
    fn churn<R: Fill>(
        self,
        build: fn(usize) -> Result<R, SizeError>,
        trial: &Trial,
    ) -> Result<Sample, Error> {
        let (names, bytes) = Meter::bytes(|| build(self.capacity))?;
        let names = &names;
        let throughput = timed_loop(self.threads, trial, |thread| {
            let random = Caller::seeded(trial.seed.rotate_left(32) ^ thread as u64);
            // Shuffled beforehand, so that finding a guard is no cache miss of its own.
            let mut held = VecDeque::from(names.fill(self.each));
            (1..self.each).for_each(|at| held.swap(at, random.below(at + 1)));
            move || {
                for _ in 0..ROUND {
                    drop(held.pop_front());
                    held.push_back(take(names));
                }
                ROUND as u64
            }
        })?;
        check::that(names.held().next().is_none(), "a name was leaked")?;
        Ok(Sample::throughput(throughput)
            .metric("bytes", bytes)
            .metric("bits_per_name", bytes.map(|bytes| 8.0 * bytes / self.capacity as f64)))
    }
}
