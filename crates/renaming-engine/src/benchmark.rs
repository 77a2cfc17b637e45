//! One table of a comparison: several algorithms on one workload with one set of parameters.

use std::{fmt, time::Duration};

use renaming_sim::Cost;

use crate::{Error, Listing, settings::is_selected};

type Run = Box<dyn FnMut(&Trial) -> Result<Sample, Error>>;

/// Several algorithms on one workload with one set of parameters. They run in alternation.
#[must_use]
pub struct Benchmark {
    pub(crate) workload: Listing,
    pub(crate) unit: &'static str,
    pub(crate) threads: usize,
    pub(crate) capacity: Option<usize>,
    pub(crate) prefill: Option<u8>,
    pub(crate) variant: Option<String>,
    /// In a summary, the use that it stands for.
    pub(crate) highlight: Option<&'static str>,
    pub(crate) contestants: Vec<(Listing, Run)>,
    /// Algorithms that cannot take part, and why.
    pub(crate) absent: Vec<(Listing, String)>,
    /// Why the whole benchmark cannot run.
    pub(crate) skipped: Option<String>,
}

impl Benchmark {
    /// `unit` is what throughput counts, in the plural, such as `unions`.
    pub fn new(workload: Listing, unit: &'static str, threads: usize) -> Self {
        Self {
            workload,
            unit,
            threads,
            capacity: None,
            prefill: None,
            variant: None,
            highlight: None,
            contestants: Vec::new(),
            absent: Vec::new(),
            skipped: None,
        }
    }

    /// The size of the structure under test.
    pub fn capacity(mut self, capacity: usize) -> Self {
        self.capacity = Some(capacity);
        self
    }

    /// The percentage of it that stays in use throughout.
    pub fn prefill(mut self, percent: u8) -> Self {
        self.prefill = Some(percent);
        self
    }

    /// Whatever else tells this benchmark from others of its workload, such as a file's name.
    #[inline(never)]
    pub fn variant(mut self, variant: impl Into<String>) -> Self {
        self.variant = Some(variant.into());
        self
    }

    /// Skips it, and says why, if its capacity is less than the `names` that it holds at once.
    pub fn needing(mut self, names: usize) -> Self {
        if let Some(capacity) = self.capacity.filter(|&capacity| capacity < names) {
            self.skip(format!("it needs {names} names, and the capacity is {capacity}"));
        }
        self
    }

    /// How many threads run.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Why it cannot run, if so.
    pub fn skipped(&self) -> Option<&str> {
        self.skipped.as_deref()
    }

    /// Adds a contestant. `run` is called once a repetition, and checks its own
    /// result outside the part that it times.
    pub fn add(
        &mut self,
        contestant: Listing,
        run: impl FnMut(&Trial) -> Result<Sample, Error> + 'static,
    ) {
        self.add_boxed(contestant, Box::new(run));
    }

    fn add_boxed(&mut self, contestant: Listing, run: Run) {
        self.contestants.push((contestant, run));
    }

    /// Drops the contestants, and the notes on absent ones, that `names` does not select.
    pub(crate) fn keep_only(&mut self, names: &[String]) {
        self.contestants.retain(|(it, _)| is_selected(it.name, names));
        self.absent.retain(|(it, _)| is_selected(it.name, names));
    }

    /// Tells the reader why this benchmark cannot run: `it needs 2 threads`.
    #[inline(never)]
    pub fn skip(&mut self, reason: impl Into<String>) {
        self.skipped.get_or_insert(reason.into());
    }

    /// Tells the reader why a contestant is missing from this benchmark. `reason` completes the
    /// sentence "it is left out", as `above a capacity of 256` does.
    #[inline(never)]
    pub fn leave_out(&mut self, contestant: Listing, reason: impl Into<String>) {
        self.absent.push((contestant, reason.into()));
    }
}

impl fmt::Debug for Benchmark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Benchmark")
            .field("workload", &self.workload.name)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}

/// One run of one contestant.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Trial {
    /// How long to time, for a workload that has no natural end.
    pub duration: Duration,
    /// The same for all contestants in a repetition.
    pub seed: u64,
    /// Counts from 0. Figures that are costly and steady need be taken only in the first.
    pub repetition: usize,
}

impl Trial {
    /// The first repetition, for timing something outside a comparison.
    pub const fn new(duration: Duration, seed: u64) -> Self {
        Self { duration, seed, repetition: 0 }
    }
}

/// The order of `count` contestants in a repetition. Nobody always goes first.
pub(crate) fn rotation(count: usize, repetition: usize) -> impl Iterator<Item = usize> {
    (0..count).map(move |at| (at + repetition) % count)
}

/// What one run measured.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Sample {
    pub(crate) throughput: Option<f64>,
    pub(crate) metrics: Vec<(&'static str, f64)>,
}

impl Sample {
    /// A timed run that did `per_second` of the benchmark's unit. A simulated one starts from the default.
    pub fn throughput(per_second: f64) -> Self {
        Self { throughput: Some(per_second), metrics: Vec::new() }
    }

    /// A simulated run in which `operations` cost `total`.
    pub fn simulated(total: Cost, operations: usize) -> Self {
        Self::default()
            .metric("steps_per_op", total.steps as f64 / operations as f64)
            .metric("transfers_per_op", total.transfers as f64 / operations as f64)
    }

    /// The operations a second, if it was timed.
    pub fn per_second(&self) -> Option<f64> {
        self.throughput
    }

    /// The figure called `name`.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.metrics.iter().find(|(metric, _)| *metric == name).map(|&(_, value)| value)
    }

    /// Adds another figure. A name ends in its unit if it has one, as `collect_ns` does. `None` and
    /// values that are not finite are left out.
    #[inline(never)]
    pub fn metric(mut self, name: &'static str, value: impl Into<Option<f64>>) -> Self {
        self.metrics
            .extend(value.into().filter(|value| value.is_finite()).map(|value| (name, value)));
        self
    }
}
