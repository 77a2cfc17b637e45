//! A run of some experiments, and its saved form.

use serde::{Deserialize, Serialize};

use super::claim::{Claim, Source};
use crate::{Error, charts::Chart, results::Machine};

/// The version of the JSON that this release writes. It reads this one and all before it.
pub const FORMAT_VERSION: u32 = 2;

/// How large the experiments are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Scale {
    /// All of them in seconds.
    Quick,
    /// All of them in about a minute.
    Standard,
    /// The papers' sizes.
    Full,
}

impl Scale {
    /// The word for it in tables and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Quick => "quick",
            Self::Standard => "standard",
            Self::Full => "full",
        }
    }
}

/// A run of some experiments. Serialised as JSON, it is a stored format, to which fields may be added
/// within a version. It displays as text for a terminal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reproduction {
    /// See [`FORMAT_VERSION`].
    pub format_version: u32,
    /// Where it ran.
    pub machine: Machine,
    /// The day of the run in UTC, such as `2026-12-21`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub date: Option<String>,
    /// The command line, if a command made it.
    pub command: Option<String>,
    /// How large the experiments were.
    pub scale: Scale,
    /// Decided every random draw.
    pub seed: u64,
    /// In the order run.
    pub experiments: Vec<Experiment>,
}

/// What came of one experiment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Experiment {
    /// What it is called on the command line.
    pub name: String,
    /// One line about it.
    pub summary: String,
    /// The authors and title of its paper.
    pub paper: String,
    /// What was run, with its sizes.
    pub setup: String,
    /// Why it could not run to its end, or the wrong result that it found.
    pub failure: Option<String>,
    /// What the paper says, and what we found.
    pub claims: Vec<Claim>,
    /// The figures behind the claims.
    pub charts: Vec<Chart>,
}

impl Reproduction {
    /// Reads a saved run.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the text is damaged, or a newer release wrote it.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let mut run: Self = crate::stored::from_json(text, "results", FORMAT_VERSION)?;
        if run.format_version == 1 {
            run.experiments.iter_mut().for_each(Experiment::assign_sources);
        }
        Ok(run)
    }
}

impl Experiment {
    /// Version 1 does not say whose each claim is, but its claims are known by name.
    fn assign_sources(&mut self) {
        for claim in &mut self.claims {
            claim.source = match (&*self.name, &*claim.name) {
                ("steady-load", "default") | ("moir-anderson", "contended") => Source::Library,
                ("steady-load", _) => Source::OtherWorkload,
                _ => Source::Paper,
            };
        }
    }
}
