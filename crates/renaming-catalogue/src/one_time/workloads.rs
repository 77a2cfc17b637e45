//! Threads use up one fresh object after another.

use std::time::Duration;

use moir_anderson::OneTimeRenaming;
use renaming_core::{Full, SizeError};
use renaming_harness::plan::{Case, Outcome};
use renaming_harness::timing::{repeat_passes, timed_once};
use renaming_harness::{Error, Meter, Sample, Trial, check};

use crate::shared::count_distinct;

/// A lap is over this many names, or over fewer if their objects would exceed `LAP_BYTES`.
const LAP_NAMES: usize = 1 << 16;
const LAP_BYTES: usize = 4 << 20;

/// Runs laps for the length of the trial. Building the objects, of roughly `bytes` each, is not timed.
pub(super) fn measure<R: OneTimeRenaming>(
    build: fn(usize) -> Result<R, SizeError>,
    bytes: usize,
    case @ Case { size: k, .. }: Case,
    trial: &Trial,
) -> Outcome {
    let (first, size) = Meter::bytes(|| build(k))?;
    let (namespace, count) = (first.namespace(), (LAP_BYTES / bytes).min(LAP_NAMES / k).max(1));
    let laps = repeat_passes(trial, &mut || {
        let mut objects = Vec::with_capacity(count);
        (0..count).try_for_each(|_| build(k).map(|object| objects.push(object)))?;
        lap(case, count, namespace, &|names, share| {
            for (object, names) in objects.iter().zip(names.chunks_mut(share)) {
                names.fill_with(|| object.acquire());
            }
        })
    })?;
    let sample = Sample::throughput(laps * (count * k) as f64);
    Ok(sample.metric("namespace", namespace as f64).metric("bytes", size))
}

/// Takes so many names from each object in turn.
type Take<'a> = dyn Fn(&mut [Result<usize, Full>], usize) + Sync + 'a;

/// How long the threads take to use up `objects` objects, each taking its share of every one.
fn lap(case: Case, objects: usize, namespace: usize, take: &Take<'_>) -> Result<Duration, Error> {
    let (time, laps) = timed_once(case.threads, |thread| {
        let share = (case.size - thread).div_ceil(case.threads);
        let mut names = vec![Err(Full); share * objects];
        move || {
            take(&mut names, share);
            names
        }
    })?;
    for object in 0..objects {
        let shares =
            laps.iter().filter_map(|names| names.chunks(names.len() / objects).nth(object));
        let valid = shares.flatten().flatten().copied().filter(|&name| name < namespace);
        check::equal(
            "the number of different valid names",
            count_distinct(valid.collect()),
            case.size,
        )?;
    }
    Ok(time)
}
