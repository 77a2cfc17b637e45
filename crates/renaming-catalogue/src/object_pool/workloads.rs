//! Borrowing buffers.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{hint::black_box, ops::DerefMut};

use renaming_harness::plan::{Case, Outcome};
use renaming_harness::timing::{repeat, timed_loop};
use renaming_harness::{Sample, Trial, check};

const ROUND: usize = 512;

pub(super) type Buffer = Vec<u8>;

/// How many buffers were ever made. Benchmarks run one at a time, so each can take the difference.
static MADE: AtomicUsize = AtomicUsize::new(0);

pub(super) fn make() -> Buffer {
    MADE.fetch_add(1, Relaxed);
    vec![0; 256]
}

pub(super) trait Pool: Sync + 'static {
    fn lend(&self) -> impl DerefMut<Target = Buffer>;
}

/// Each thread gets as many buffers as the case's size, or one. It shows each to the compiler as used,
/// and returns them all.
pub(super) fn borrow<P: Pool>(case: Case, trial: &Trial, build: impl FnOnce() -> P) -> Outcome {
    let (before, held) = (MADE.load(Relaxed), case.size.max(1));
    let sample = time(&build(), held, case.threads, trial)?;
    let made = MADE.load(Relaxed) - before;
    check::that(made >= held, "a buffer was lent twice at once")?;
    Ok(sample.metric("objects", made as f64))
}

fn time(pool: &impl Pool, held: usize, threads: usize, trial: &Trial) -> Outcome {
    if held == 1 {
        return repeat(threads, trial, ROUND as u64, |_| move || _ = black_box(&mut *pool.lend()));
    }
    let batches = ROUND.div_ceil(held);
    let worker = |_| {
        let mut out = Vec::with_capacity(held);
        move || {
            for _ in 0..batches {
                out.extend((0..held).map(|_| pool.lend()));
                out.iter_mut().for_each(|buffer| _ = black_box(&mut **buffer));
                out.clear();
            }
            (batches * held) as u64
        }
    };
    timed_loop(threads, trial, worker).map(Sample::throughput)
}
