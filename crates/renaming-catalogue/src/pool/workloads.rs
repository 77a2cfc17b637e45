//! Trying for names, and awaiting them.

use std::task::{Context, Poll, Wake, Waker};
use std::{pin::pin, sync::Arc, thread};

use renaming_harness::plan::{Case, Outcome};
use renaming_harness::timing::{repeat, timed_loop};
use renaming_harness::{Error, Listing, Sample, Trial, check};

pub(super) const TRY: Listing =
    Listing::new("pool-try", "try to acquire, and release; nobody waits");
pub(super) const AWAIT: Listing =
    Listing::new("pool-await", "await a name, and release; nobody waits");
pub(super) const WAIT: Listing =
    Listing::new("pool-wait", "the same with one name for all threads, so that they wait");

/// Each use takes a name, and gives it back.
pub(super) trait Pool: Sync + 'static {
    fn try_use(&self) -> Option<usize>;
    async fn wait_and_use(&self) -> usize;
    fn available(&self) -> usize;
}

pub(super) fn time(pool: &impl Pool, case: Case<Listing>, trial: &Trial) -> Outcome {
    let sample = if case.work == TRY {
        repeat(case.threads, trial, 256, |_| move || pool.try_use().expect("a name is free"))?
    } else {
        Sample::throughput(await_names(pool, case.threads, trial)?)
    };
    check::equal("the number of free names", pool.available(), case.size).map(|()| sample)
}

struct Unpark(thread::Thread);

impl Wake for Unpark {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}

/// Each thread is an executor of one task, the same for every pool.
fn await_names(pool: &impl Pool, threads: usize, trial: &Trial) -> Result<f64, Error> {
    const ROUND: u64 = 64;
    timed_loop(threads, trial, |_| {
        let waker = Waker::from(Arc::new(Unpark(thread::current())));
        move || {
            let mut round = pin!(async {
                for _ in 0..ROUND {
                    pool.wait_and_use().await;
                }
            });
            // Whoever it waits for is inside a round, and so will release before it stops.
            while round.as_mut().poll(&mut Context::from_waker(&waker)) == Poll::Pending {
                thread::park();
            }
            ROUND
        }
    })
}
