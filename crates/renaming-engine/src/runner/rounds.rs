//! Runs the contestants of each benchmark in alternation, and ranks them.

use std::time::{Duration, Instant};
use std::{cmp::Ordering, collections::BTreeMap};

use super::conditions::{self, Load};
use crate::benchmark::rotation;
use crate::results::{Outcome, Results, Row, Spread, standings};
use crate::{Benchmark, Error, Family, Listing, Role, Sample, Settings, Trial};

/// A budget shortens no run below this.
const SHORTEST: Duration = Duration::from_millis(3);
/// A run takes about this many times its timed part, with its set-up, checks and repeats.
const OVERHEAD: f64 = 1.6;

/// How far a comparison has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Runs finished.
    pub done: usize,
    /// Runs in all.
    pub total: usize,
    /// The workload of the run that starts now.
    pub workload: &'static str,
    /// Its algorithm.
    pub algorithm: &'static str,
}

pub(super) fn run_all(
    benchmarks: Vec<(&dyn Family, Benchmark)>,
    settings: &Settings,
    results: &mut Results,
    progress: &mut dyn FnMut(Progress),
) -> Result<(), Error> {
    let most_threads = benchmarks.iter().map(|(_, benchmark)| benchmark.threads).max();
    conditions::check_memory(most_threads.unwrap_or(0), settings.simulate)?;
    let (start, mut load) = (Instant::now(), Load::new(settings));
    let repetitions = if settings.simulate { 1 } else { settings.repetitions };
    let runs = |benchmark: &Benchmark| repetitions * benchmark.contestants.len();
    let (mut done, total) =
        (0, benchmarks.iter().map(|(_, benchmark)| runs(benchmark)).sum::<usize>());
    for (family, mut benchmark) in benchmarks {
        load.sample_if_due();
        let left = settings.budget.map(|budget| budget.saturating_sub(start.elapsed()));
        let fitting = left.map(|left| left.div_f64(OVERHEAD * (total - done).max(1) as f64));
        let duration =
            fitting.map_or(settings.duration, |it| it.max(SHORTEST).min(settings.duration));
        let mut samples = vec![Vec::new(); benchmark.contestants.len()];
        let (workload, end) = (benchmark.workload.name, done + runs(&benchmark));
        for repetition in 0.. {
            let seed = settings.seed.wrapping_add(repetition as u64);
            let trial = Trial { duration, seed, repetition };
            for at in rotation(samples.len(), repetition) {
                let (Listing { name: algorithm, .. }, run) = &mut benchmark.contestants[at];
                progress(Progress { done, total, workload, algorithm });
                done = end.min(done + 1);
                samples[at].push(run(&trial).map_err(|error| blame(error, algorithm, workload))?);
            }
            let Some(extra) = (repetition + 1).checked_sub(repetitions) else { continue };
            let rows = rank(family, &benchmark, &samples, settings.simulate);
            let on_time = settings.budget.is_none_or(|budget| {
                start.elapsed() < budget.mul_f64((done as f64 / total as f64 + 0.1).min(1.0))
            });
            if extra >= settings.extra_repetitions || !on_time || !is_unclear(&rows) {
                results.rows.extend(rows);
                break;
            }
        }
    }
    results.warnings.extend(load.warning().into_iter().chain(conditions::crowding(&results.rows)));
    Ok(())
}

/// A highlight shows one ratio, and a table shows each row's ratio to the best.
fn is_unclear(rows: &[Row]) -> bool {
    match Outcome::of(rows) {
        Some(outcome) if outcome.ours.highlight.is_some() => outcome.ratio.is_unclear(),
        _ => standings(rows).iter().filter_map(|it| it.of_best).any(|ratio| ratio.is_unclear()),
    }
}

fn blame(error: Error, algorithm: &str, workload: &str) -> Error {
    match error {
        Error::Wrong(cause) => {
            Error::Wrong(format!("{algorithm} FAILED on the workload {workload}: {cause}"))
        }
        other => other,
    }
}

/// One row a contestant: the fastest first, or when simulated the one with the fewest transfers.
fn rank(
    family: &dyn Family,
    benchmark: &Benchmark,
    samples: &[Vec<Sample>],
    simulated: bool,
) -> Vec<Row> {
    let row = |(&(listing, _), samples): (&(Listing, _), &Vec<Sample>)| {
        let mut metrics = BTreeMap::<_, Vec<f64>>::new();
        for &(metric, value) in samples.iter().flat_map(|sample| &sample.metrics) {
            metrics.entry(metric).or_default().push(value);
        }
        let median =
            |(metric, values): (&str, _)| Some((metric.to_owned(), Spread::of(values)?.median));
        Row {
            family: family.listing().name.to_owned(),
            workload: benchmark.workload.name.to_owned(),
            variant: benchmark.variant.clone(),
            threads: benchmark.threads,
            capacity: benchmark.capacity,
            prefill: benchmark.prefill,
            algorithm: listing.name.to_owned(),
            role: listing.role.unwrap_or(Role::Yours),
            simulated,
            highlight: benchmark.highlight.map(str::to_owned),
            unit: benchmark.unit.to_owned(),
            throughput: Spread::of(samples.iter().filter_map(|sample| sample.throughput).collect()),
            metrics: metrics.into_iter().filter_map(median).collect(),
        }
    };
    let mut rows: Vec<Row> = benchmark.contestants.iter().zip(samples).map(row).collect();
    let cost = |row: &Row| match &row.throughput {
        Some(throughput) => [-throughput.median, 0.0],
        None => row.cost().unwrap_or([f64::MAX; 2]),
    };
    rows.sort_by(|one, other| cost(one).partial_cmp(&cost(other)).unwrap_or(Ordering::Equal));
    rows
}
