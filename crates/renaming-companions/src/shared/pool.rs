//! A rayon pool of exactly the threads asked for.

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};
use renaming_core::memory::{Memory, Native};
use renaming_harness::plan::Outcome;
use renaming_harness::{Error, Trial, timing::pinner};

pub(crate) fn pool_error(error: ThreadPoolBuildError) -> Error {
    Error::Thread(std::io::Error::other(error))
}

/// Runs `work` with a pool whose threads are seeded, and pinned to the cores in turn. They have ended
/// when this returns, so what they free cannot count towards the next contestant's memory.
pub(crate) fn with_pool(
    threads: usize,
    &Trial { seed, .. }: &Trial,
    work: &mut dyn FnMut(&ThreadPool) -> Outcome,
) -> Outcome {
    let pin = pinner();
    let builder = ThreadPoolBuilder::new().num_threads(threads).start_handler(move |thread| {
        pin(thread);
        Native::with_caller(|caller| caller.reseed(seed.rotate_left(16) ^ thread as u64));
    });
    let once_started = |pool: &ThreadPool| {
        pool.broadcast(|_| ());
        work(pool)
    };
    builder.build_scoped(ThreadBuilder::run, once_started).map_err(pool_error)?
}
