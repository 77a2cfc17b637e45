//! Orders the candidates that fit, by a rough model or by measuring them.

use renaming_harness::renaming::Renamings;
use renaming_harness::results::Row;
use renaming_harness::{Error, Progress, Settings, compare};

use super::candidates::{Candidate, Kind};
use super::needs::Needs;

/// What moving a cache line costs, and what one load of a scan does, in steps of an acquire.
const TRANSFER: f64 = 20.0;
const SCAN_LOAD: f64 = 0.5;

pub(super) fn by_estimate(fit: &mut [Candidate], needs: &Needs) {
    let k = needs.holders.unwrap_or(needs.threads) as f64;
    let transfer = if needs.threads > 1 { TRANSFER } else { 0.0 };
    let cost = |Candidate { profile, .. }: &Candidate| {
        let scans = needs.scans.per_acquire() * SCAN_LOAD * (profile.scan_steps)(k);
        (profile.steps)(k) + transfer * (profile.shared_lines)(k) + scans
    };
    fit.sort_by(|one, other| cost(one).total_cmp(&cost(other)));
}

/// Runs the paper's workload, half full. It leaves the order alone unless every candidate is
/// long-lived and of a fixed size, since only those can run one workload.
pub(super) fn by_measuring(
    fit: &mut [Candidate],
    needs: &Needs,
    settings: &Settings,
    progress: impl FnMut(Progress),
) -> Result<(), Error> {
    let name = |candidate: &Candidate| match candidate.kind {
        Kind::LongLived(name) => Some(name.to_owned()),
        _ => None,
    };
    let (Some(algorithms), Some(holders)) = (fit.iter().map(name).collect(), needs.holders) else {
        return Ok(());
    };
    if fit.len() == 1 {
        return Ok(());
    }
    let mut settings = settings.clone();
    (settings.algorithms, settings.workloads) = (algorithms, vec!["paper".to_owned()]);
    (settings.threads, settings.capacities) = (vec![needs.threads.min(holders)], vec![holders]);
    let rows = compare(&[Box::new(Renamings::new())], &settings, progress)?.rows;
    let time = |row: &Row| {
        let scans = needs.scans.per_acquire() * row.metrics.get("collect_ns")?;
        Some(row.threads as f64 * 1e9 / row.throughput.as_ref()?.median + scans)
    };
    for candidate in fit.iter_mut() {
        // One that is too slow to fill at this size has no row, and comes last.
        candidate.nanoseconds =
            rows.iter().find(|row| Some(&row.algorithm) == name(candidate).as_ref()).and_then(time);
    }
    let key = |candidate: &Candidate| candidate.nanoseconds.unwrap_or(f64::INFINITY);
    fit.sort_by(|one, other| key(one).total_cmp(&key(other)));
    Ok(())
}
