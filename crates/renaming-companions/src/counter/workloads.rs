//! Counters on real threads.

use std::hint::black_box;
use std::sync::atomic::AtomicU64;

use renaming_harness::plan::{Case, Outcome};
use renaming_harness::timing::{Tally, timed_loop};
use renaming_harness::{Listing, Sample, Trial, check};

pub(crate) const INCREMENTS_PER_READ: u64 = 10;
const READS_PER_ROUND: u64 = 200;

/// A counter, as the workloads use it.
pub(super) trait Counter: Sync + 'static {
    /// The increment of the thread with this number. It may hold some back until it is dropped.
    fn incrementer(&self, thread: usize) -> impl FnMut();

    /// Its quickest read.
    #[inline]
    fn estimate(&self) -> u64 {
        self.total()
    }

    /// Its most exact read, which is right once every incrementer is dropped.
    fn total(&self) -> u64;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Workload {
    Increment,
    IncrementRead,
    IncrementTotal,
    /// It is a schedule, so only the simulator has it.
    Stampede,
}

impl Workload {
    pub(crate) const ALL: [Self; 4] =
        [Self::Increment, Self::IncrementRead, Self::IncrementTotal, Self::Stampede];

    pub(crate) fn listing(self) -> Listing {
        match self {
            Self::Increment => Listing::new("increment", "every thread only increments"),
            Self::IncrementRead => {
                Listing::new("increment-read", "every thread reads after each tenth increment")
            }
            Self::IncrementTotal => Listing::new(
                "increment-total",
                "every thread takes the exact total after each tenth increment",
            ),
            Self::Stampede => Listing::new(
                "stampede",
                "simulated: all threads look at their bins, and then all update",
            ),
        }
    }

    /// Whether those counters take part that cannot see what their threads hold back.
    pub(super) fn allows_estimates(self) -> bool {
        self != Self::IncrementTotal
    }

    /// The read that follows each tenth increment, if there is one.
    #[inline(always)]
    pub(super) fn read(self, counter: &impl Counter) {
        match self {
            Self::IncrementRead => _ = black_box(counter.estimate()),
            Self::IncrementTotal => _ = black_box(counter.total()),
            Self::Increment | Self::Stampede => {}
        }
    }
}

pub(super) fn run(counter: &impl Counter, case: Case<Workload>, trial: &Trial) -> Outcome {
    let Case { work: workload, threads, .. } = case;
    let total = AtomicU64::new(0);
    let per_second = timed_loop(threads, trial, |thread| {
        let (mut increment, mut tally) = (counter.incrementer(thread), Tally::new(&total));
        move || {
            // The barrier keeps the compiler from merging increments: each must reach memory.
            let increment = black_box(&mut increment);
            for _ in 0..READS_PER_ROUND {
                for _ in 0..INCREMENTS_PER_READ {
                    increment();
                    black_box(&mut *increment);
                }
                workload.read(counter);
            }
            tally.add(READS_PER_ROUND * INCREMENTS_PER_READ)
        }
    })?;
    check::equal("the sum", counter.total(), total.into_inner())
        .map(|()| Sample::throughput(per_second))
}
