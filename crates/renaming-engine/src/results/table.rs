//! Results as ranked tables for a terminal.

use std::fmt;

use comfy_table::{CellAlignment, Table, presets};

use super::comparison::Results;
use super::ratio::Ratio;
use super::row::{Row, metric_names};
use super::spread::Spread;
use super::standing::{Standing, standings};
use crate::Role;

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.machine)?;
        for rows in self.benchmarks() {
            let first = &rows[0];
            let unit = match first.simulated {
                true => format!("SIMULATED; operations are {}", first.unit),
                false => format!("{} a second", first.unit),
            };
            writeln!(f, "\n{} ({unit})\n{}", first.title(), table(rows).trim_fmt())?;
        }
        writeln!(f)?;
        self.footnotes().iter().chain(&self.cautions()).try_for_each(|note| writeln!(f, "{note}"))
    }
}

impl Results {
    /// Sentences that say how to read the tables, and what was left out.
    pub fn footnotes(&self) -> Vec<String> {
        let standings: Vec<_> = self.benchmarks().flat_map(standings).collect();
        let ratios = || standings.iter().filter_map(|standing| standing.of_best);
        let confidence = ratios().map(|ratio| ratio.confidence).reduce(f64::min);
        let method = confidence.filter(|&confidence| confidence > 0.0).map(|confidence| {
            format!(
                "Throughput is the median of alternating runs, and spread is half their range. `of best` \
                 is the median ratio to the winner's run in the same round, with a confidence interval of \
                 {:.0}% or more. `=` marks a tie.",
                (100.0 * confidence).floor().min(90.0)
            )
        });
        let limits = self.rows.iter().any(|row| row.role == Role::Limit).then(|| {
            "A row with the role `limit` is no usable algorithm and has no rank. `limit` is the cost of one \
             swap and one store, which is no bound: an algorithm that needs no swap can be faster."
                .to_owned()
        });
        let probes = metric_names(&self.rows).contains(&"probes_worst").then(|| {
            "Probes are the slots that one acquire tried, in a run of their own: the mean, the 99.9th percentile and the worst.".to_owned()
        });
        let notes = self.notes.iter().map(|note| format!("{note}."));
        [method, limits, probes].into_iter().flatten().chain(notes).collect()
    }

    /// Sentences that say why the timings may mislead.
    pub fn cautions(&self) -> Vec<String> {
        let ratios = self.benchmarks().flat_map(standings).filter_map(|standing| standing.of_best);
        let (noisy, all) = ratios
            .fold((0, 0), |(noisy, all), ratio| (noisy + usize::from(ratio.is_noisy()), all + 1));
        let noise = (10 * noisy > all).then(|| {
            format!("{noisy} of {all} rows are too noisy to quote; try a longer --duration")
        });
        self.warnings.iter().cloned().chain(noise).map(|it| format!("WARNING: {it}.")).collect()
    }
}

fn table(rows: &[Row]) -> Table {
    let (header, lines) = ranking(rows);
    let mut table = Table::new();
    table.load_style(presets::NOTHING);
    table.set_header(header);
    table.add_rows(lines);
    for (at, column) in table.column_iter_mut().enumerate() {
        let is_text = matches!(at, 1 | 2);
        column.set_cell_alignment(if is_text { CellAlignment::Left } else { CellAlignment::Right });
    }
    table
}

/// The header and the lines of one benchmark's table: rank, algorithm and role, and then the figures.
pub fn ranking(rows: &[Row]) -> (Vec<String>, Vec<Vec<String>>) {
    let mut metrics = metric_names(rows);
    // They are mostly the time that it takes to read the clock.
    metrics.retain(|name| !name.starts_with("latency_"));
    let is_timed = rows.iter().any(|row| row.throughput.is_some());
    let timed = ["throughput", "spread", "of best", "interval"].into_iter().filter(|_| is_timed);
    let header = ["#", "algorithm", "role"].into_iter().chain(timed).map(str::to_owned);
    let line = |(at, standing): (usize, &Standing)| {
        let Standing { row, rank, tied, .. } = *standing;
        let rank =
            rank.map_or("-".to_owned(), |rank| format!("{}{rank}", if tied { "=" } else { "" }));
        let names = [rank, row.algorithm.clone(), row.role.name().to_owned()];
        let timings = timings(standing, at == 0).into_iter().filter(|_| is_timed);
        let value = |&name: &&str| row.metrics.get(name).map_or("-".to_owned(), |&it| figure(it));
        names.into_iter().chain(timings).chain(metrics.iter().map(value)).collect()
    };
    let lines = standings(rows).iter().enumerate().map(line).collect();
    (header.chain(metrics.iter().map(|name| heading(name))).collect(), lines)
}

fn timings(standing: &Standing, is_best: bool) -> [String; 4] {
    let speed = standing.row.throughput.as_ref();
    let interval = |ratio: Ratio| ratio.interval() + if ratio.is_noisy() { " noisy" } else { "" };
    [
        speed.map(|speed| figure(speed.median)),
        speed.and_then(Spread::plus_or_minus),
        standing.of_best.map(|ratio| format!("{:.3}", ratio.median)),
        standing.of_best.filter(|_| !is_best).map(interval),
    ]
    .map(|cell| cell.unwrap_or_else(|| "-".to_owned()))
}

fn heading(metric: &str) -> String {
    metric.replace("collect_ns", "scan_ns").replace('_', " ")
}

/// `value` in the unit of its suffix, which is `k`, `M` or `G` from 10,000 up.
pub fn in_thousands(value: f64) -> (f64, &'static str) {
    let units = [(1e9, 1e9, " G"), (1e6, 1e6, " M"), (1e4, 1e3, " k")];
    let fitting = units.into_iter().find(|&(least, ..)| value.abs() >= least);
    fitting.map_or((value, ""), |(_, unit, suffix)| (value / unit, suffix))
}

/// About three digits, with `k`, `M` or `G` from 10,000 up.
pub fn figure(value: f64) -> String {
    let (scaled, suffix) = in_thousands(value);
    let decimals = match scaled.abs() {
        _ if suffix.is_empty() && scaled.fract() == 0.0 => 0,
        100.0.. => 0,
        10.0.. => 1,
        1.0.. => 2,
        _ => 3,
    };
    format!("{scaled:.decimals$}{suffix}")
}
