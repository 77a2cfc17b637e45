//! The timed loops. Each workload is written three times: for our STM, for the peer, and for one lock.

pub(super) mod booking;
pub(super) mod list;
pub(super) mod two_cells;

use std::sync::atomic::AtomicU64;

use renaming_harness::timing::{Tally, timed_loop};
use renaming_harness::{Error, Trial};

const COMMITS_PER_ROUND: u64 = 64;

/// An abort is an attempt that did not commit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counts {
    pub(crate) commits: u64,
    pub(crate) aborts: u64,
}

impl Counts {
    pub(crate) fn aborts_per_commit(self) -> f64 {
        self.aborts as f64 / self.commits.max(1) as f64
    }
}

/// Commits a second, and the counts of the whole run, its warm-up included.
pub(crate) type Measured = (f64, Counts);

/// Each thread repeats its own `transaction()`, which returns how many attempts it took.
fn time<T: FnMut() -> u64>(
    threads: usize,
    trial: &Trial,
    transaction: impl Fn() -> T + Sync,
) -> Result<Measured, Error> {
    let (commits, attempts) = (AtomicU64::new(0), AtomicU64::new(0));
    let per_second = timed_loop(threads, trial, |_| {
        let (mut commits, mut attempts) = (Tally::new(&commits), Tally::new(&attempts));
        let mut transaction = transaction();
        move || {
            attempts.add((0..COMMITS_PER_ROUND).map(|_| transaction()).sum());
            commits.add(COMMITS_PER_ROUND)
        }
    })?;
    let commits = commits.into_inner();
    Ok((per_second, Counts { commits, aborts: attempts.into_inner() - commits }))
}
