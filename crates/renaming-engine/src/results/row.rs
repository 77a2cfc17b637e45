//! One algorithm in one benchmark.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::spread::Spread;
use crate::Role;

/// One algorithm in one benchmark.
///
#[doc = include_str!("example.md")]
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
    /// Whatever else tells this benchmark from others of its workload.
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
    /// In a summary, the use that its benchmark stands for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub highlight: Option<String>,
    /// What one operation is, in the plural.
    pub unit: String,
    /// Operations a second over all threads. Simulated rows have none.
    pub throughput: Option<Spread>,
    /// Other figures by name, each the median of the runs that took it.
    pub metrics: BTreeMap<String, f64>,
}

impl Row {
    /// Whether both rows have the same workload and parameters.
    pub fn same_benchmark(&self, other: &Self) -> bool {
        fn key(row: &Row) -> impl PartialEq {
            (
                &row.family,
                &row.workload,
                &row.variant,
                row.threads,
                row.capacity,
                row.prefill,
                row.simulated,
                &row.highlight,
            )
        }
        key(self) == key(other)
    }

    /// What a simulated row is ranked by: its cache-line transfers, and then its steps.
    pub(crate) fn cost(&self) -> Option<[f64; 2]> {
        let steps = self.metrics.get("steps_per_op").copied().unwrap_or(0.0);
        Some([*self.metrics.get("transfers_per_op")?, steps])
    }

    /// The same as [`title`](Self::title).
    pub fn heat_title(&self) -> String {
        self.title()
    }

    /// Its workload and parameters in words.
    pub fn title(&self) -> String {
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

/// Every metric that any of `rows` has, once, in order of name but with p99 before p999.
pub(super) fn metric_names(rows: &[Row]) -> Vec<&str> {
    let mut names: Vec<_> =
        rows.iter().flat_map(|row| row.metrics.keys()).map(String::as_str).collect();
    names.sort_by_key(|&name| (name.trim_end_matches("_ns"), name));
    names.dedup();
    names
}
