//! What of a comparison is worth drawing.

use super::data::{Axis, Basis, Chart, Series};
use crate::results::{Results, Row, Spread};
use crate::{Role, lists::grouped};

/// Metrics that stand in for throughput in a row without it. Less is better in each.
const COSTS: [(&str, &str); 4] = [
    ("transfers_per_op", "cache-line transfers per operation"),
    ("steps_per_op", "steps per operation"),
    ("rank_mean", "mean rank error"),
    ("mean_error", "mean error of a read"),
];

/// A sweep with more algorithms than this draws only the best of each role.
const MOST_LINES: usize = 6;

/// Fewer values of a parameter than this read better as bars.
const LEAST_POINTS: usize = 3;

impl Row {
    /// Where its figures come from.
    pub fn basis(&self) -> Basis {
        if self.simulated { Basis::Simulated } else { Basis::Measured }
    }

    /// Its main figures, each with its unit: the throughput, or else its costs.
    pub fn headlines(&self) -> Vec<(String, Spread)> {
        if let Some(throughput) = &self.throughput {
            return vec![(format!("{} a second", self.unit), throughput.clone())];
        }
        let cost = |&(metric, label): &(&str, &str)| {
            Some((label.to_owned(), Spread::of(vec![*self.metrics.get(metric)?])?))
        };
        COSTS.iter().filter_map(cost).collect()
    }

    /// The one of its [`headlines`](Self::headlines) that has `label`.
    pub fn headline(&self, label: &str) -> Option<Spread> {
        self.headlines().into_iter().find(|(of, _)| of == label).map(|(_, figure)| figure)
    }
}

/// Takes a parameter out of a row, so that the rows of a sweep over it are in the same benchmark.
type Take = fn(&mut Row) -> Option<usize>;

impl Results {
    /// A chart wherever three or more benchmarks differ only in their threads, capacity or prefill.
    pub fn sweeps(&self) -> Vec<Chart> {
        let threads: Take = |row| {
            // Some families size the structure by the threads.
            row.capacity.take_if(|&mut capacity| capacity == row.threads);
            Some(std::mem::take(&mut row.threads))
        };
        let parameters: [(Axis, Take); 3] = [
            (Axis::log("threads"), threads),
            (Axis::log("capacity"), |row| row.capacity.take()),
            (Axis::linear("prefill, %"), |row| row.prefill.take().map(usize::from)),
        ];
        let mut charts = Vec::new();
        for (axis, take) in parameters {
            let rows = self.rows.iter().cloned().filter_map(|mut row| Some((take(&mut row)?, row)));
            for mut group in grouped(rows, |one, other| one.1.same_benchmark(&other.1)) {
                group.sort_by_key(|&(x, _)| x);
                charts.extend(charts_of(&group, &axis));
            }
        }
        charts
    }
}

/// The program's own algorithms, the best few of ours and of the others by their mean place, and a limit.
fn worth_a_line(group: &[(usize, Row)]) -> Vec<(&str, Role)> {
    let benchmarks = group.chunk_by(|one, next| one.0 == next.0);
    let places = benchmarks
        .flat_map(|rows| rows.iter().map(|(_, row)| (&*row.algorithm, row.role)).zip(0..));
    let mut lines: Vec<Vec<(_, usize)>> = grouped(places, |one, other| one.0 == other.0);
    if lines.len() <= MOST_LINES {
        return lines.iter().map(|line| line[0].0).collect();
    }
    lines
        .sort_by_key(|line| 1000 * line.iter().map(|(_, place)| place).sum::<usize>() / line.len());
    let best = |roles: &'static [Role], count| {
        lines.iter().map(|line| line[0].0).filter(move |(_, role)| roles.contains(role)).take(count)
    };
    let others = best(&[Role::Peer], 2).chain(best(&[Role::Baseline], 2)).take(2);
    let ours = best(&[Role::Yours], MOST_LINES).chain(best(&[Role::Ours], 3));
    ours.chain(others).chain(best(&[Role::Limit], 2).last()).collect()
}

fn charts_of(group: &[(usize, Row)], x: &Axis) -> Vec<Chart> {
    let first = &group[0].1;
    let names = worth_a_line(group);
    let benchmark = first.title().replacen(": 0 threads,", ":", 1).replacen(": 0 threads", "", 1);
    let chart = |(label, _): (String, Spread)| {
        let line = |&(name, role): &(&str, Role)| {
            let point = |(x, row): &(usize, Row)| Some((*x as f64, row.headline(&label)?.samples));
            let rows = group.iter().filter(|(_, row)| row.algorithm == name);
            let label = match role {
                Role::Ours | Role::Limit => name.to_owned(),
                _ => format!("{name} ({})", role.name()),
            };
            Series {
                reference: role == Role::Limit,
                ..Series::of_runs(&label, rows.filter_map(point))
            }
        };
        let series: Vec<_> = names.iter().map(line).collect();
        let figure = if first.throughput.is_some() { "throughput" } else { &label };
        series.iter().any(|series| series.points.len() >= LEAST_POINTS).then(|| Chart {
            name: format!("{benchmark} {figure} by {}", x.label),
            title: benchmark.clone(),
            basis: first.basis(),
            x: x.clone(),
            y: Axis::log(&label),
            series,
        })
    };
    first.headlines().into_iter().filter_map(chart).collect()
}
