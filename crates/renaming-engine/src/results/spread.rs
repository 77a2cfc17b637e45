//! A figure over several runs.

use serde::{Deserialize, Serialize};

/// A figure over several runs.
///
/// ```
/// # let mut settings = renaming_harness::Settings::quick();
/// # settings.algorithms = vec!["levelarray".into(), "bitmap".into()];
/// # (settings.workloads, settings.threads) = (vec!["single".into()], vec![1]);
/// let results = renaming_harness::Renamings::new().compare(&settings)?;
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
}
