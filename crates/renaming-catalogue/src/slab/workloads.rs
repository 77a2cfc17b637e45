//! What threads do with a slab.

use std::hint::black_box;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use renaming_harness::churn::{self, Churn, Draws, ROUND, Store};
use renaming_harness::plan::{Case, Outcome};
use renaming_harness::timing::timed_loop;
use renaming_harness::{Error, Meter, Sample, Trial, check};

use super::contestants::Values;

const VALUE: u64 = 7;
/// The number of values that `bytes` is for.
const WEIGHED: u64 = 100_000;

#[derive(Clone, Copy)]
pub(super) enum Work {
    Churn(Churn),
    /// Reads of random values among `values`. If `mixed`, every tenth operation replaces one.
    Reads {
        values: usize,
        mixed: bool,
    },
}

struct Inserts<V>(V);

impl<V: Values> Store for Inserts<V> {
    type Key = u64;

    #[inline(always)]
    fn take(&self, _: &mut usize) -> Option<u64> {
        Some(self.0.put(VALUE))
    }

    #[inline(always)]
    fn give(&self, key: u64, _: &mut usize) {
        assert!(self.0.take_out(key) == Some(VALUE), "a key lost its value");
    }
}

pub(super) fn time<V: Values>(Case { work, threads, .. }: Case<Work>, trial: &Trial) -> Outcome {
    let sample = match work {
        Work::Churn(churn) => churn::time(Inserts(V::empty()), churn, threads, trial)?,
        Work::Reads { values, mixed } => time_reads::<V>(values, mixed, threads, trial)?,
    };
    if !(V::METERED && trial.repetition == 0 && matches!(work, Work::Churn(Churn::One))) {
        return Ok(sample);
    }
    let (_, bytes) = Meter::bytes(|| {
        let slab = V::empty();
        (0..WEIGHED).for_each(|value| _ = slab.put(value));
        Ok::<_, Error>(slab)
    })?;
    Ok(sample.metric("bytes", bytes))
}

fn time_reads<V: Values>(values: usize, mixed: bool, threads: usize, trial: &Trial) -> Outcome {
    let slab = &V::empty();
    let keys: &[AtomicU64] = &(0..values).map(|_| slab.put(VALUE).into()).collect::<Vec<_>>();
    let rate = timed_loop(threads, trial, |thread| {
        let mut draws = Draws::new(values, trial, thread);
        // Each key has one thread that replaces it.
        let mut own = Draws::new(values / threads, trial, thread + threads);
        let mine = &keys[thread * (values / threads)..];
        move || match mixed {
            false => reads(slab, keys, draws.round()),
            true => mix(slab, keys, draws.round(), mine, own.round()),
        }
    })?;
    let found = keys.iter().filter(|key| slab.read(key.load(Relaxed)) == Some(VALUE)).count();
    check::equal("the number of keys that find their values", found, values)?;
    Ok(Sample::throughput(rate))
}

#[inline(always)]
fn read_each(slab: &impl Values, keys: &[AtomicU64], draws: &[u32]) {
    for &draw in draws {
        black_box(slab.read(keys[draw as usize].load(Acquire)).unwrap_or(0));
    }
}

#[inline(never)]
fn reads(slab: &impl Values, keys: &[AtomicU64], draws: &[u32]) -> u64 {
    read_each(slab, keys, draws);
    ROUND as u64
}

#[inline(never)]
fn mix(
    slab: &impl Values,
    keys: &[AtomicU64],
    draws: &[u32],
    mine: &[AtomicU64],
    own: &[u32],
) -> u64 {
    for (draws, &replaced) in draws.chunks_exact(9).zip(own) {
        read_each(slab, keys, draws);
        let key = &mine[replaced as usize];
        black_box(slab.take_out(key.load(Relaxed)));
        key.store(slab.put(VALUE), Release);
    }
    10 * (ROUND as u64 / 9)
}
