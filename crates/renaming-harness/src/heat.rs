//! One table of a comparison: several algorithms on one workload with one set of parameters.

use std::{fmt, time::Duration};

use crate::Error;

type Run = Box<dyn FnMut(&Turn) -> Result<Sample, Error>>;

/// Several algorithms on one workload with one set of parameters. They run in alternation.
#[must_use]
pub struct Heat {
    pub(crate) workload: &'static str,
    pub(crate) unit: &'static str,
    pub(crate) threads: usize,
    pub(crate) capacity: Option<usize>,
    pub(crate) prefill: Option<u8>,
    pub(crate) variant: Option<String>,
    pub(crate) entrants: Vec<(&'static str, Run)>,
    /// Algorithms that cannot take part, and why.
    pub(crate) absent: Vec<(&'static str, String)>,
    /// Why the whole heat cannot run.
    pub(crate) skipped: Option<String>,
}

impl Heat {
    /// `unit` is what throughput counts, in the plural, such as `unions`.
    pub fn new(workload: &'static str, unit: &'static str, threads: usize) -> Self {
        Self {
            workload,
            unit,
            threads,
            capacity: None,
            prefill: None,
            variant: None,
            entrants: Vec::new(),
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

    /// Whatever else tells this heat from others of its workload, such as a file's name.
    pub fn variant(mut self, variant: impl Into<String>) -> Self {
        self.variant = Some(variant.into());
        self
    }

    /// Enters the family's algorithm `name`. `run` is called once a repetition, and checks its own
    /// result outside the part that it times.
    pub fn enter(
        &mut self,
        name: &'static str,
        run: impl FnMut(&Turn) -> Result<Sample, Error> + 'static,
    ) {
        self.entrants.push((name, Box::new(run)));
    }

    /// Tells the reader why this heat, which gets no entrants, cannot run: `it needs 2 threads`.
    pub fn skip(&mut self, reason: impl Into<String>) {
        self.skipped = Some(reason.into());
    }

    /// Tells the reader why the algorithm `name` is missing from this heat. `reason` completes the
    /// sentence "`name` is left out", as `above a capacity of 256` does.
    pub fn leave_out(&mut self, name: &'static str, reason: impl Into<String>) {
        self.absent.push((name, reason.into()));
    }
}

impl fmt::Debug for Heat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Heat")
            .field("workload", &self.workload)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}

/// One run of one entrant.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Turn {
    /// How long to time, for a workload that has no natural end.
    pub duration: Duration,
    /// The same for all entrants in a repetition.
    pub seed: u64,
    /// Counts from 0. Figures that are costly and steady need be taken only in the first.
    pub repetition: usize,
}

/// What one run measured.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Sample {
    pub(crate) throughput: Option<f64>,
    pub(crate) metrics: Vec<(&'static str, f64)>,
}

impl Sample {
    /// A timed run that did `per_second` of the heat's unit. A simulated one starts from the default.
    pub fn throughput(per_second: f64) -> Self {
        Self { throughput: Some(per_second), metrics: Vec::new() }
    }

    /// Adds another figure. A name ends in its unit if it has one, as `collect_ns` does. `None` and
    /// values that are not finite are left out.
    pub fn metric(mut self, name: &'static str, value: impl Into<Option<f64>>) -> Self {
        self.metrics
            .extend(value.into().filter(|value| value.is_finite()).map(|value| (name, value)));
        self
    }
}
