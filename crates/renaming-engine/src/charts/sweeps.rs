//! What of a comparison is worth drawing.

use super::data::{Axis, Basis, Chart, Series};
use crate::Role;
use crate::results::{Results, Row, Spread};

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
            let mut groups: Vec<Vec<(usize, Row)>> = Vec::new();
            for mut row in self.rows.iter().cloned() {
                let Some(x) = take(&mut row) else { continue };
                match groups.iter_mut().find(|group| group[0].1.same_benchmark(&row)) {
                    Some(group) => group.push((x, row)),
                    None => groups.push(vec![(x, row)]),
                }
            }
            for mut group in groups {
                group.sort_by_key(|&(x, _)| x);
                charts.extend(charts_of(&group, &axis));
            }
        }
        charts
    }
}

/// The program's own algorithms, the best few of ours and of the others by their mean place, and a limit.
fn worth_a_line(group: &[(usize, Row)]) -> Vec<(&str, Role)> {
    let mut places: Vec<((&str, Role), Vec<usize>)> = Vec::new();
    for rows in group.chunk_by(|one, next| one.0 == next.0) {
        for (place, (_, row)) in rows.iter().enumerate() {
            let key = (row.algorithm.as_str(), row.role);
            match places.iter_mut().find(|(known, _)| *known == key) {
                Some((_, all)) => all.push(place),
                None => places.push((key, vec![place])),
            }
        }
    }
    let mut names: Vec<_> = places.iter().map(|(key, _)| *key).collect();
    if names.len() <= MOST_LINES {
        return names;
    }
    places.sort_by_key(|(_, all)| 1000 * all.iter().sum::<usize>() / all.len());
    names = places.into_iter().map(|(key, _)| key).collect();
    let best = |roles: &'static [Role], count| {
        names.iter().copied().filter(move |(_, role)| roles.contains(role)).take(count)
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
            let point = |(x, row): &(usize, Row)| {
                let (_, spread) = row.headlines().into_iter().find(|(of, _)| *of == label)?;
                Some((*x as f64, spread.samples))
            };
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
