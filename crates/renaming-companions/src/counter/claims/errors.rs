//! How far a read is from the true count: on the library's counter, and in the sequential process.

use multicounter::{CounterConfig, MultiCounter};
use renaming_core::Caller;
use renaming_core::memory::{Memory, Native};
use renaming_harness::plan::Case;
use renaming_harness::{Error, check, reproduce::Distribution};
use renaming_sim::Scheduler;

use crate::counter::simulate::{observe, with_bins};
use crate::counter::workloads::Workload;

/// The cost of a read in the paper's sequential process, which is written out here so that it owes
/// nothing to the library: the distance from the true count, after each of `increments`.
pub(crate) fn sequential_errors(counters: usize, increments: u64, seed: u64) -> Distribution {
    let (mut bins, dice) = (vec![0_u64; counters], Caller::seeded(seed));
    let step = |count: u64| {
        let (i, j) = (dice.below(counters), dice.below(counters));
        let lesser = if bins[j] < bins[i] { j } else { i };
        bins[lesser] += 1;
        (counters as u64 * bins[dice.below(counters)]).abs_diff(count)
    };
    Distribution::of((1..=increments).map(step).collect())
}

/// The same cost on the library's counter, which `threads` threads increment under `scheduler`.
pub(crate) fn concurrent_errors(
    (counters, config): (usize, CounterConfig),
    threads: usize,
    increments: u64,
    scheduler: &mut dyn Scheduler,
    seed: u64,
) -> Result<Distribution, Error> {
    let (case, mut errors) = (Case::new(Workload::Increment, threads, counters), Vec::new());
    let (counter, seen) = (with_bins(counters, config)?, &mut |error| errors.push(error));
    Native::with_caller(|caller| caller.reseed(!seed));
    observe(counter, case, increments, (scheduler, seed), seen)?;
    Ok(Distribution::of(errors))
}

/// The counter at the end of one stretch of increments.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quality {
    /// The true count.
    pub(crate) count: u64,
    /// What the last read gave.
    pub(crate) read: u64,
    /// The worst error of any read in the stretch.
    pub(crate) worst_error: u64,
    /// The fullest bin less the emptiest.
    pub(crate) gap: u64,
}

/// Figure 1(b): one thread reads after every increment, for `points` stretches of `stretch`. With
/// `config.one_choice()` it shows the divergence that the second choice prevents.
pub(crate) fn quality(
    counters: usize,
    config: CounterConfig,
    points: u64,
    stretch: u64,
    seed: u64,
) -> Result<Vec<Quality>, Error> {
    let counter = MultiCounter::try_with_config(counters, config)?;
    Native::with_caller(|caller| caller.reseed(seed));
    let mut count = 0;
    let point = |_| {
        let (mut read, mut worst_error) = (0, 0);
        for _ in 0..stretch {
            counter.increment();
            (count, read) = (count + 1, counter.read());
            worst_error = read.abs_diff(count).max(worst_error);
        }
        let gap = counter.bins().max().unwrap_or(0) - counter.bins().min().unwrap_or(0);
        check::equal("the sum", counter.sum(), count)?;
        Ok(Quality { count, read, worst_error, gap })
    };
    (0..points).map(point).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_choices_hold_the_gap_and_one_lets_it_grow() {
        let paper = CounterConfig::paper();
        let two = quality(64, paper, 16, 10_000, 1).unwrap();
        let one = quality(64, paper.one_choice(), 16, 10_000, 1).unwrap();
        assert!(two.iter().all(|point| point.gap < 18 && point.worst_error <= 3 * 64 * 6));
        assert!(one[15].gap > 2 * one[0].gap && one[15].worst_error > 3 * 64 * 6);
    }
}
