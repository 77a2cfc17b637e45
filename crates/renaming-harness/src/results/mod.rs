//! The outcome of a comparison, and its saved form.
//!
//! Serialised as JSON, [`Results`] is a stored format. Fields may be added within a version, and a
//! reader ignores those that it does not know.

pub(crate) mod chart;
pub(crate) mod csv;
mod machine;
mod sweeps;
pub(crate) mod table;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Error, Role, Settings};
pub(crate) use chart::{Axis, Basis, Chart, Point, Series};
pub use machine::Machine;
pub(crate) use table::figure;

/// The version of the JSON and CSV that this release writes. It reads this one and all before it.
pub const FORMAT_VERSION: u32 = 1;

/// The outcome of a comparison. It displays as ranked tables.
///
/// ```
/// # let mut settings = renaming_harness::Settings::quick();
/// # settings.algorithms = vec!["levelarray".into(), "bitmap".into()];
/// # (settings.workloads, settings.threads) = (vec!["single".into()], vec![1]);
/// use renaming_harness::results::Results;
///
/// let results = renaming_harness::Renamings::new().compare(&settings)?;
/// let saved = serde_json::to_string(&results)?;
/// assert_eq!(Results::from_json(&saved)?.rows.len(), results.rows.len());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Results {
    /// See [`FORMAT_VERSION`].
    pub format_version: u32,
    /// Where it ran.
    pub machine: Machine,
    /// The command line, if a command made it.
    pub command: Option<String>,
    /// The seed of the first repetition.
    pub seed: u64,
    /// The length of one timed run.
    pub duration_ms: f64,
    /// The rows of each heat, together and ranked.
    pub rows: Vec<Row>,
    /// What was left out, and why.
    pub notes: Vec<String>,
}

/// One algorithm in one heat.
///
/// ```
/// # let mut settings = renaming_harness::Settings::quick();
/// # settings.algorithms = vec!["levelarray".into(), "bitmap".into()];
/// # (settings.workloads, settings.threads) = (vec!["single".into()], vec![1]);
/// let results = renaming_harness::Renamings::new().compare(&settings)?;
/// let fastest = &results.rows[0];
/// assert_eq!((fastest.workload.as_str(), fastest.threads), ("single", 1));
/// assert!(fastest.metrics["collect_ns"] > 0.0);
/// # Ok::<(), renaming_harness::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// The family's name.
    pub family: String,
    /// The workload's name.
    pub workload: String,
    /// Whatever else tells this heat from others of its workload.
    pub variant: Option<String>,
    /// How many threads ran.
    pub threads: usize,
    /// The size of the structure: names, or the family's nodes, cells, items or tasks.
    pub capacity: Option<usize>,
    /// The percentage of names that stayed held.
    pub prefill: Option<u8>,
    /// The algorithm's name.
    pub algorithm: String,
    /// Whose it is.
    pub role: Role,
    /// Whether the figures come from the simulator and not from the hardware.
    pub simulated: bool,
    /// What one operation is, in the plural.
    pub unit: String,
    /// Operations a second over all threads. Simulated rows have none.
    pub throughput: Option<Spread>,
    /// Other figures by name, each the median of the runs that took it.
    pub metrics: BTreeMap<String, f64>,
}

impl Row {
    /// Whether both rows have the same workload and parameters.
    #[doc(hidden)]
    pub fn same_heat(&self, other: &Self) -> bool {
        fn key(row: &Row) -> impl PartialEq {
            (
                &row.family,
                &row.workload,
                &row.variant,
                row.threads,
                row.capacity,
                row.prefill,
                row.simulated,
            )
        }
        key(self) == key(other)
    }

    /// Its workload and parameters in words.
    pub fn heat_title(&self) -> String {
        let plural = if self.threads == 1 { "" } else { "s" };
        let parts = [
            Some(format!("{} / {}: {} thread{plural}", self.family, self.workload, self.threads)),
            self.capacity.map(|capacity| format!("capacity {capacity}")),
            self.prefill.map(|prefill| format!("prefill {prefill}%")),
            self.variant.clone(),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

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
    pub(crate) fn of(samples: Vec<f64>) -> Option<Self> {
        let mut sorted = samples.clone();
        sorted.sort_by(f64::total_cmp);
        let (min, max) = (*sorted.first()?, *sorted.last()?);
        let median = sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2]);
        Some(Self { median, min, max, samples })
    }
}

impl Results {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            machine: Machine::this(),
            command: None,
            seed: settings.seed,
            duration_ms: settings.duration.as_secs_f64() * 1e3,
            rows: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// Reads saved results.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the text is damaged, or a newer release wrote it.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        crate::stored::from_json(text, "results", FORMAT_VERSION)
    }

    /// The rows of each heat.
    pub fn heats(&self) -> impl Iterator<Item = &[Row]> {
        self.rows.chunk_by(Row::same_heat)
    }
}

/// Every metric that any of `rows` has, once, in order of name but with p99 before p999.
fn metric_names(rows: &[Row]) -> Vec<&str> {
    let mut names: Vec<_> =
        rows.iter().flat_map(|row| row.metrics.keys()).map(String::as_str).collect();
    names.sort_by_key(|&name| (name.trim_end_matches("_ns"), name));
    names.dedup();
    names
}
