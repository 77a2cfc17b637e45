//! Runs experiments.

use super::claim::Claim;
use super::context::Context;
use super::record::{Experiment, FORMAT_VERSION, Reproduction, Scale};
use crate::charts::{Axis, Basis, Chart, Series};
use crate::{Error, Listing, Progress, results::Machine, settings::is_selected};

/// An experiment, ready to run.
#[derive(Clone, Copy, Debug)]
pub struct Definition {
    /// Its name, and a line about it.
    pub listing: Listing,
    /// The authors and title of its paper.
    pub paper: &'static str,
    /// Runs it.
    pub run: fn(&Context) -> Result<Findings, Error>,
}

/// What an experiment found.
#[derive(Debug, Default)]
pub struct Findings {
    /// What was run, with its sizes.
    pub setup: String,
    /// What the paper says, and what we found.
    pub claims: Vec<Claim>,
    /// The figures behind the claims.
    pub charts: Vec<Chart>,
}

impl Findings {
    /// With no claims or charts yet.
    pub fn new(setup: String) -> Self {
        Self { setup, ..Self::default() }
    }

    /// Adds a chart of simulated `lines`.
    pub fn plot(&mut self, name: &str, title: &str, axes: (Axis, Axis), lines: &[Series]) {
        self.charts.push(Basis::Simulated.chart(name, title, axes, lines.to_vec()));
    }
}

/// Runs those of `all` that are called `names`, or all if there are none, and calls `progress` as it goes.
/// One that fails gets its [`failure`](Experiment::failure) set, and the rest still run.
///
/// # Errors
///
/// [`Error::Unknown`] for a name, before anything runs.
pub fn reproduce(
    all: &[Definition],
    names: &[String],
    scale: Scale,
    seed: u64,
    progress: impl Fn(Progress),
) -> Result<Reproduction, Error> {
    Error::check_names("experiment", names, all.iter().map(|entry| entry.listing))?;
    let entries: Vec<_> =
        all.iter().filter(|entry| is_selected(entry.listing.name, names)).collect();
    let experiment = |(done, entry): (usize, &&Definition)| {
        let (total, workload) = (entries.len(), entry.listing.name);
        let announce = |algorithm| progress(Progress { done, total, workload, algorithm });
        let outcome = (entry.run)(&Context { scale, seed, announce: &announce });
        let failure = outcome.as_ref().err().map(Error::to_string);
        let Findings { setup, claims, charts } = outcome.unwrap_or_default();
        let (name, summary) = (workload.to_owned(), entry.listing.summary.to_owned());
        Experiment { name, summary, paper: entry.paper.to_owned(), setup, failure, claims, charts }
    };
    Ok(Reproduction {
        format_version: FORMAT_VERSION,
        machine: Machine::this(),
        date: Some(crate::results::today()),
        command: None,
        scale,
        seed,
        experiments: entries.iter().enumerate().map(experiment).collect(),
    })
}
