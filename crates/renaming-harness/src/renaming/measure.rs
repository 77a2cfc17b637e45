//! One contestant's trial at one workload: the check, the timed run, and the other figures.

use std::rc::Rc;
use std::time::{Duration, Instant};

use hdrhistogram::Histogram;

use super::built::Built;
use super::desk::Desk;
use super::shape::{Shape, Workload};
use super::watch::{Watch, Watched};
use super::workloads::{Stage, Workers};
use crate::churn::Contestant;
use crate::results::Spread;
use crate::timing::timed_loop;
use crate::{Error, Meter, Sample, Trial};

/// A scan's time is the median of this many batches, each at least `SCAN_BATCH` long.
const SCAN_SAMPLES: usize = 11;
const SCAN_BATCH: Duration = Duration::from_micros(50);

/// Builds a fresh contestant, and lends it out with the number of bytes that it takes.
type Lend = dyn Fn(Shape, &mut dyn FnMut(&dyn Built, Option<f64>)) -> Result<(), Error>;
type BuildDesk = fn(Shape) -> Result<Box<dyn Desk>, Error>;

/// A contestant on real threads. [`Contestant`] explains the flags.
#[derive(Clone)]
pub(super) struct Timed {
    lend: Rc<Lend>,
    /// For an algorithm that probes slots, builds it with an acquire that counts them.
    pub(super) probing: Option<BuildDesk>,
    pub(super) scans: bool,
    unique: bool,
    never_refuses: bool,
}

impl Timed {
    pub(super) fn new<C: Contestant>(build: impl Fn(Shape) -> Result<C, Error> + 'static) -> Self {
        Self {
            lend: Rc::new(move |shape, work| {
                Meter::bytes(|| build(shape)).map(|(names, bytes)| work(&names, bytes))
            }),
            probing: None,
            scans: C::SCANS,
            unique: C::UNIQUE,
            never_refuses: C::NEVER_REFUSES,
        }
    }

    fn afresh<T>(
        &self,
        shape: Shape,
        work: impl Fn(&dyn Built, Option<f64>) -> T,
    ) -> Result<T, Error> {
        let mut result = None;
        (self.lend)(shape, &mut |names, bytes| result = Some(work(names, bytes)))?;
        Ok(result.expect("what is built is lent"))
    }

    /// The first repetition checks before it times anything.
    pub(super) fn measure(&self, shape: Shape, trial: &Trial) -> Result<Sample, Error> {
        let (first, threads) = (trial.repetition == 0, shape.threads);
        let mut refusals = 0;
        if first && self.unique {
            refusals = self.afresh(shape, |names, _| {
                check(&*names.desk(threads, false), self.never_refuses, shape, trial)
            })??;
        }
        let speed =
            self.afresh(shape, |names, _| run(&*names.stage(shape, trial.seed), threads, trial))??;
        let mut sample =
            Sample::throughput(speed).metric("refusals", (refusals > 0).then_some(refusals as f64));
        if !first {
            return Ok(sample);
        }
        if let Some(times) =
            self.afresh(shape, |names, _| costs(&*names.desk(threads, true), shape, trial))??
        {
            let at = |quantile| times.value_at_quantile(quantile) as f64;
            sample = sample
                .metric("latency_p50_ns", at(0.5))
                .metric("latency_p99_ns", at(0.99))
                .metric("latency_p999_ns", at(0.999));
        }
        if self.unique {
            let (bytes, scan) =
                self.afresh(shape, |names, bytes| self.size_and_scan(names, bytes, shape))?;
            sample = sample.metric("bytes", bytes).metric("collect_ns", scan);
        }
        match self.probing {
            Some(build) => with_probes(sample, &*build(shape)?, shape, trial),
            None => Ok(sample),
        }
    }

    /// Both with the workload's names held, since some peers grow as they go.
    fn size_and_scan(
        &self,
        names: &dyn Built,
        bytes: Option<f64>,
        shape: Shape,
    ) -> (Option<f64>, Option<f64>) {
        let held = shape.peak().min(shape.capacity);
        let (workload, prefill) = (Workload::Collect, if held == 0 { 0 } else { 100 });
        let stage = names
            .stage(Shape { workload, threads: 1, prefill, names_each: Some(held), ..shape }, 0);
        let (holder, grown) = Meter::measure(|| stage.worker(0));
        let in_holder = size_of_val(&*holder) + held * names.guard_bytes();
        let bytes =
            bytes.zip(grown).map(|(bytes, it)| bytes + it.kept.saturating_sub(in_holder) as f64);
        (bytes, self.scans.then(|| time_scan(names)).flatten())
    }
}

fn run(stage: &dyn Workers, threads: usize, trial: &Trial) -> Result<f64, Error> {
    timed_loop(threads, trial, |thread| stage.worker(thread))
}

fn run_briefly(watched: &Watched, shape: Shape, trial: &Trial) -> Result<f64, Error> {
    let brief = Trial::new(trial.duration / 3, trial.seed);
    run(&Stage::new(watched, shape, trial.seed), shape.threads, &brief)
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
fn with_probes(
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

/// Nanoseconds for one scan. Finding the size of a batch warms the caches.
fn time_scan(names: &dyn Built) -> Option<f64> {
    let time = |scans| {
        let start = Instant::now();
        names.scan_often(scans);
        start.elapsed()
    };
    let scans =
        (0..24).map(|power| 1 << power).find(|&scans| time(scans).min(time(scans)) > SCAN_BATCH)?;
    let samples = (0..SCAN_SAMPLES).map(|_| time(scans).as_nanos() as f64 / f64::from(scans));
    Some(Spread::of(samples.collect())?.median)
}
