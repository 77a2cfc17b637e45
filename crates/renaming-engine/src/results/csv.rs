//! Results as CSV: one line a row, and one column for each metric that appears.

use std::io;

use super::{comparison::Results, row::metric_names, spread::Spread};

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
            let throughput = |part: fn(&Spread) -> f64| number(row.throughput.as_ref().map(part));
            csv.number(self.format_version).text(&row.family).text(&row.workload);
            csv.text(row.variant.as_deref().unwrap_or("")).number(row.threads);
            csv.number(number(row.capacity)).number(number(row.prefill));
            csv.text(&row.algorithm).text(row.role.name()).number(row.simulated).text(&row.unit);
            csv.number(throughput(|it| it.median))
                .number(throughput(|it| it.min))
                .number(throughput(|it| it.max));
            metrics
                .iter()
                .fold(&mut csv, |csv, &name| csv.number(number(row.metrics.get(name))))
                .end_row()?;
        }
        csv.finish()
    }
}

fn number(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
