//! A figure over several runs.

use serde::{Deserialize, Serialize};

/// A figure over several runs.
///
#[doc = include_str!("example.md")]
/// let speed = results.rows[0].throughput.as_ref().expect("it was timed");
/// assert!(speed.min <= speed.median && speed.median <= speed.max);
/// assert_eq!(speed.samples.len(), settings.repetitions);
/// # Ok::<(), renaming_harness::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spread {
    /// The middle run, or the mean of the middle two.
    pub median: f64,
    /// The lowest run.
    pub min: f64,
    /// The highest run.
    pub max: f64,
    /// Every run, in the order taken.
    pub samples: Vec<f64>,
}

impl Spread {
    /// `None` if there are no samples.
    pub fn of(samples: Vec<f64>) -> Option<Self> {
        let mut sorted = samples.clone();
        sorted.sort_by(f64::total_cmp);
        let (min, max) = (*sorted.first()?, *sorted.last()?);
        let median = sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2]);
        Some(Self { median, min, max, samples })
    }

    /// Half its range as a share of its median, such as `±4%`. A single run has none.
    pub fn plus_or_minus(&self) -> Option<String> {
        let percent = 50.0 * (self.max - self.min) / self.median;
        (self.samples.len() > 1 && percent.is_finite()).then(|| format!("±{percent:.0}%"))
    }
}
