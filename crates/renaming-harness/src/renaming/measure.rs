//! One contestant's trial at one workload: the check, the timed run, and the other figures.

use std::time::{Duration, Instant};

use hdrhistogram::Histogram;

use super::desk::{Desk, Shelves};
use super::shape::{Shape, Workload};
use super::watch::{Watch, Watched};
use super::workloads::Stage;
use crate::churn::Contestant;
use crate::churn::loops::{scan, take_many};
use crate::results::Spread;
use crate::timing::timed_loop;
use crate::{Error, Meter, Sample, Trial};

/// A scan's time is the median of this many batches, each at least `SCAN_BATCH` long.
const SCAN_SAMPLES: usize = 11;
const SCAN_BATCH: Duration = Duration::from_micros(50);

/// Each part gets a fresh `build()`. The first repetition checks before it times anything.
pub(super) fn measure<C: Contestant>(
    build: &dyn Fn() -> Result<C, Error>,
    shape: Shape,
    trial: &Trial,
) -> Result<Sample, Error> {
    let (first, threads) = (trial.repetition == 0, shape.threads);
    let mut refusals = 0;
    if first && C::UNIQUE {
        refusals = check(&Shelves::new(&build()?, threads, false), C::NEVER_REFUSES, shape, trial)?;
    }
    let mut sample = Sample::throughput(run(&build()?, shape, trial)?);
    if first {
        sample = sample.metric("refusals", (refusals > 0).then_some(refusals as f64));
        if let Some(times) = costs(&Shelves::new(&build()?, threads, true), shape, trial)? {
            let at = |quantile| times.value_at_quantile(quantile) as f64;
            sample = sample
                .metric("latency_p50_ns", at(0.5))
                .metric("latency_p99_ns", at(0.99))
                .metric("latency_p999_ns", at(0.999));
        }
        if C::UNIQUE {
            sample = with_size_and_scan(sample, build, shape.peak().min(shape.capacity))?;
        }
    }
    Ok(sample)
}

fn run<C: Contestant>(names: &C, shape: Shape, trial: &Trial) -> Result<f64, Error> {
    let stage = Stage::new(names, shape, trial.seed);
    timed_loop(shape.threads, trial, |thread| stage.worker(thread))
}

fn run_briefly(watched: &Watched, shape: Shape, trial: &Trial) -> Result<f64, Error> {
    run(watched, shape, &Trial { duration: trial.duration / 3, ..*trial })
}

/// Fails on a duplicate name or a broken promise of service, and counts the other refusals.
fn check(desk: &dyn Desk, never_refuses: bool, shape: Shape, trial: &Trial) -> Result<u64, Error> {
    let watched = Watched::new(desk, Watch::Uniqueness, shape.threads);
    let ran = run_briefly(&watched, shape, trial);
    if let Some(index) = watched.duplicate() {
        return Err(Error::Wrong(format!(
            "UNIQUENESS IS BROKEN: two holders had name {index} at once"
        )));
    }
    let refusals = watched.refusals();
    if never_refuses && refusals > 0 && shape.peak() <= shape.capacity {
        return Err(Error::Wrong(format!("{refusals} acquires were refused within the capacity")));
    }
    ran.map(|_| refusals)
}

/// The cost of every acquire in a run, if the workload is about acquires.
fn costs(desk: &dyn Desk, shape: Shape, trial: &Trial) -> Result<Option<Histogram<u64>>, Error> {
    if shape.workload == Workload::Collect {
        return Ok(None);
    }
    let watched = Watched::new(desk, Watch::Cost, shape.threads);
    run_briefly(&watched, shape, trial).map(|_| Some(watched.costs()))
}

/// Adds the mean and the tail of the slots that an acquire tries, filling included.
pub(super) fn with_probes(
    sample: Sample,
    desk: &dyn Desk,
    shape: Shape,
    trial: &Trial,
) -> Result<Sample, Error> {
    let Some(probes) = costs(desk, shape, trial)? else { return Ok(sample) };
    Ok(sample
        .metric("probes_mean", probes.mean())
        .metric("probes_p999", probes.value_at_quantile(0.999) as f64)
        .metric("probes_worst", probes.max() as f64))
}

/// Both with `held` names held, since some peers grow as they go.
fn with_size_and_scan<C: Contestant>(
    sample: Sample,
    build: &dyn Fn() -> Result<C, Error>,
    held: usize,
) -> Result<Sample, Error> {
    let (names, built) = Meter::bytes(build)?;
    let mut local = names.local(0);
    let (guards, grown) = Meter::measure(|| take_many(&names, &mut local, held));
    let in_guards = guards.capacity() * size_of::<Option<C::Name<'_>>>();
    let bytes =
        built.zip(grown).map(|(built, it)| built + it.kept.saturating_sub(in_guards) as f64);
    let time = C::SCANS.then(|| time_scan(&|scans| (0..scans).for_each(|_| _ = scan(&names))));
    Ok(sample.metric("bytes", bytes).metric("collect_ns", time.flatten()))
}

/// Nanoseconds for one scan. Finding the size of a batch warms the caches.
fn time_scan(batch: &dyn Fn(u32)) -> Option<f64> {
    let time = |scans| {
        let start = Instant::now();
        batch(scans);
        start.elapsed()
    };
    let scans =
        (0..24).map(|power| 1 << power).find(|&scans| time(scans).min(time(scans)) > SCAN_BATCH)?;
    let samples = (0..SCAN_SAMPLES).map(|_| time(scans).as_nanos() as f64 / f64::from(scans));
    Some(Spread::of(samples.collect())?.median)
}
