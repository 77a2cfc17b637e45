//! Batches, scans of large sets, and large sets that are nearly full.

use std::{collections::VecDeque, hint::black_box, iter};

use levelarray::LevelArray;
use moir_anderson::{Bitmap, BitmapTree, CounterTree};
use renaming_core::{Caller, Name, Renaming, SizeError};
use renaming_harness::plan::{Case, Outcome};
use renaming_harness::{Meter, Sample, Trial, check, timing::timed_loop};
use sbitmap::Sbitmap;

pub(super) const BATCH_SIZE: usize = 32;
pub(super) const SPARSE_NAMES: usize = 64;
/// Batches or pairs between two looks at the clock.
const ROUND: usize = 64;

#[inline(always)]
fn take<R: Renaming>(names: &R) -> Name<'_, R> {
    names.acquire().expect("an acquire within the capacity was refused")
}

fn unless_leaked(names: &impl Renaming, sample: Sample) -> Outcome {
    check::that(names.held().next().is_none(), "a name was leaked").map(|()| sample)
}

fn time_batches<B: FnMut()>(
    case: Case,
    trial: &Trial,
    set_up: impl Fn(usize) -> B + Sync,
) -> Outcome {
    let worker = |thread| {
        let mut batch = set_up(thread);
        move || {
            (0..ROUND).for_each(|_| batch());
            (ROUND * BATCH_SIZE) as u64
        }
    };
    timed_loop(case.threads, trial, worker).map(Sample::throughput)
}

pub(super) fn bitmap_batches<const READ: bool>(case: Case, trial: &Trial) -> Outcome {
    let names = Bitmap::try_new(case.size)?;
    let batch = || {
        let batch = names.acquire_batch(BATCH_SIZE).expect("a batch that fits was refused");
        if READ {
            batch.iter().for_each(|index| _ = black_box(index));
        }
    };
    unless_leaked(&names, time_batches(case, trial, |_| batch)?)
}

pub(super) fn one_by_one<const READ: bool>(
    names: &impl Renaming,
    case: Case,
    trial: &Trial,
) -> Outcome {
    let sample = time_batches(case, trial, |_| {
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
    unless_leaked(names, sample)
}

pub(super) fn sbitmap_batches<const READ: bool>(case: Case, trial: &Trial) -> Outcome {
    let names = &Sbitmap::new(case.size, Some(usize::BITS.ilog2()), false);
    let sample = time_batches(case, trial, |thread| {
        let mut hint = thread * (case.size / 64 / case.threads) * 64;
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
pub(super) trait Fill: Renaming + Sized {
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

/// The names that stay are a random few of a set that was once half full, so that those of a dense
/// algorithm are scattered too.
pub(super) fn sparse(names: &impl Fill, case: Case, trial: &Trial) -> Outcome {
    let random = Caller::seeded(trial.seed);
    let mut all = names.fill(SPARSE_NAMES.max(names.capacity() / 2));
    let kept: Vec<_> =
        (0..SPARSE_NAMES).map(|_| all.swap_remove(random.below(all.len()))).collect();
    drop(all);
    let mut indices: Vec<_> = kept.iter().map(Name::index).collect();
    indices.sort_unstable();
    check::that(names.held().eq(indices), "a collect gave the wrong names")?;
    let collect = || {
        black_box(names.held().fold(0, usize::wrapping_add));
        1
    };
    timed_loop(case.threads, trial, |_| collect).map(Sample::throughput)
}

/// Each thread holds `each` names.
pub(super) fn nearly_full<R: Fill>(
    build: fn(usize) -> Result<R, SizeError>,
    Case { work: each, threads, size }: Case<usize>,
    trial: &Trial,
) -> Outcome {
    let (names, bytes) = Meter::bytes(|| build(size))?;
    let names = &names;
    let throughput = timed_loop(threads, trial, |thread| {
        let random = Caller::seeded(trial.seed.rotate_left(32) ^ thread as u64);
        // Shuffled beforehand, so that finding a guard is no cache miss of its own.
        let mut held = VecDeque::from(names.fill(each));
        (1..each).for_each(|at| held.swap(at, random.below(at + 1)));
        move || {
            for _ in 0..ROUND {
                drop(held.pop_front());
                held.push_back(take(names));
            }
            ROUND as u64
        }
    })?;
    let sample = Sample::throughput(throughput).metric("bytes", bytes);
    unless_leaked(names, sample.metric("bits_per_name", bytes.map(|all| 8.0 * all / size as f64)))
}
