//! The outcome of a comparison.

use serde::{Deserialize, Serialize};

use super::{
    machine::{Machine, today},
    row::Row,
};
use crate::{Error, Settings};

/// The version of the JSON and CSV that this release writes. It reads this one and all before it.
pub const FORMAT_VERSION: u32 = 1;

/// The outcome of a comparison. It displays as ranked tables.
///
#[doc = include_str!("example.md")]
/// # use renaming_harness::results::Results;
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
    /// The day of the run in UTC, such as `2026-12-21`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub date: Option<String>,
    /// The command line, if a command made it.
    pub command: Option<String>,
    /// The seed of the first repetition.
    pub seed: u64,
    /// The length of one timed run. A summary shortens its runs to keep to its time.
    pub duration_ms: f64,
    /// The rows of each benchmark, together and ranked.
    pub rows: Vec<Row>,
    /// What was left out, and why.
    pub notes: Vec<String>,
    /// What was wrong with the conditions, such as a busy machine.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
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
            warnings: Vec::new(),
            date: Some(today()),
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

    /// The same as [`benchmarks`](Self::benchmarks).
    pub fn heats(&self) -> impl Iterator<Item = &[Row]> {
        self.benchmarks()
    }

    /// The rows of each benchmark.
    pub fn benchmarks(&self) -> impl Iterator<Item = &[Row]> {
        self.rows.chunk_by(Row::same_benchmark)
    }
}
