//! How a counter chooses its bins and how much it adds at a time, and the error that follows.

use renaming_core::SizeError;

/// How a [`MultiCounter`](crate::MultiCounter) chooses its bins, and how much it adds at a time.
///
/// ```
/// use multicounter::{CounterConfig, MultiCounter};
///
/// // Handles flush every 16 increments: slower than the default, and more precise.
/// let fine = MultiCounter::with_config(8, CounterConfig::tuned().batch(16));
/// assert_eq!(fine.error_bound(), Some(8 * 16 * 15));
///
/// // One choice never corrects itself, so it has no fixed bound.
/// let drifting = MultiCounter::with_config(8, CounterConfig::paper().one_choice());
/// assert_eq!(drifting.error_bound(), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct CounterConfig {
    pub(crate) batch: usize,
    pub(crate) beta_percent: usize,
}

impl CounterConfig {
    /// The greatest [`batch`](Self::batch).
    pub const MAX_BATCH: usize = 1 << 24;

    /// Two choices, and a batch of 512. This is the default.
    pub const fn tuned() -> Self {
        Self::paper().batch(512)
    }

    /// Two choices and a batch of 1, so that a handle too does just what the paper does.
    pub const fn paper() -> Self {
        Self { batch: 1, beta_percent: 100 }
    }

    /// The most that one choice of a bin adds, from 1 to [`MAX_BATCH`](Self::MAX_BATCH). A handle
    /// gathers this much before it flushes, and a larger amount is split. The error grows in
    /// proportion.
    pub const fn batch(mut self, batch: usize) -> Self {
        self.batch = batch;
        self
    }

    /// The (1+β) process of Peres, Talwar and Wieder: `percent` in 100 of the updates compare two
    /// bins, and the others take one at random. From 0 to 100, which is the default.
    pub const fn beta_percent(mut self, percent: usize) -> Self {
        self.beta_percent = percent;
        self
    }

    /// β = 0: every update takes one bin at random. The bins drift apart, so this is for experiments.
    pub const fn one_choice(self) -> Self {
        self.beta_percent(0)
    }

    pub(crate) fn check(self) -> Result<(), SizeError> {
        SizeError::check("the batch", self.batch, 1..=Self::MAX_BATCH)?;
        SizeError::check("beta in percent", self.beta_percent, 0..=100)?;
        Ok(())
    }

    /// A bin that lags is chosen 1+β times as often as the average one, so the chance that it lags
    /// by k batches falls as exp(-1.59 β k) or faster, and a bin that leads is reined in harder
    /// still. 12 batches make that chance small for one bin, and log2 m more for all m together.
    pub(crate) fn error_bound(self, counters: usize) -> Option<u64> {
        if counters == 1 {
            return Some(0);
        }
        let batches = 12 + u64::from(counters.next_power_of_two().ilog2());
        (counters as u64 * self.batch as u64 * batches * 100).checked_div(self.beta_percent as u64)
    }
}

impl Default for CounterConfig {
    fn default() -> Self {
        Self::tuned()
    }
}
