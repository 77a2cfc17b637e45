//! Results as CSV: one line a row, and one column for each metric that appears.

use std::io;

use super::{comparison::Results, row::metric_names};

const COLUMNS: [&str; 14] = [
    "format_version",
    "family",
    "workload",
    "variant",
    "threads",
    "capacity",
    "prefill",
    "algorithm",
    "role",
    "simulated",
    "unit",
    "throughput_median",
    "throughput_min",
    "throughput_max",
];

impl Results {
    /// Writes the rows as CSV with a header.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write_csv(&self, out: impl io::Write) -> io::Result<()> {
        let metrics = metric_names(&self.rows);
        let mut csv = renaming_csv::Writer::new(out);
        COLUMNS.iter().chain(&metrics).fold(&mut csv, |csv, name| csv.text(name)).end_row()?;
        for row in &self.rows {
            csv.number(self.format_version).text(&row.family).text(&row.workload);
            csv.text(row.variant.as_deref().unwrap_or("")).number(row.threads);
            csv.number(number(row.capacity)).number(number(row.prefill));
            csv.text(&row.algorithm).text(row.role.name()).number(row.simulated).text(&row.unit);
            let speeds = row.throughput.as_ref().map(|it| [it.median, it.min, it.max].map(Some));
            let others = metrics.iter().map(|&name| row.metrics.get(name).copied());
            let figures = speeds.unwrap_or_default().into_iter().chain(others);
            figures.fold(&mut csv, |csv, figure| csv.number(number(figure))).end_row()?;
        }
        csv.finish()
    }
}

fn number(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
