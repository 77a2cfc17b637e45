//! The papers' experiments, rerun on the library's code.
//!
//! Each experiment gives charts and [`Claim`]s. A claim sets a statement from a paper beside our
//! figures and the limits that they must keep, and its verdict follows from those.
//!
//! ```
//! use renaming_harness::internal::reproduce::{Scale, Verdict, reproduce};
//!
//! let run = reproduce(&["write-all".into()], Scale::Quick, 1, |_| ())?;
//! assert_eq!(run.experiments[0].claims[0].verdict, Verdict::Reproduced);
//! println!("{run}");
//! # Ok::<(), renaming_harness::Error>(())
//! ```

mod arrays;
mod claim;
mod curves;
mod healing;
mod level_array;
mod moir_anderson;
mod multicounter;
mod multiqueue;
mod run;
mod steady_load;
#[cfg(test)]
mod tests;
mod text;
mod tl2;
mod union_find;
mod write_all;

use serde::{Deserialize, Serialize};

use crate::results::{Chart, Machine};
use crate::{Error, Listing, Progress};
pub use claim::{Claim, Figure, Verdict};
use run::Run;

/// The version of the JSON that this release writes. It reads this one and all before it.
pub const FORMAT_VERSION: u32 = 1;

const LEVEL_ARRAY: &str = "Alistarh, Kopinsky, Matveev and Shavit, \"The LevelArray: A Fast, \
    Practical Long-Lived Renaming Algorithm\"";
const MOIR_ANDERSON: &str = "Moir and Anderson, \"Fast, Long-Lived Renaming\"";
const RELAXED: &str = "Alistarh, Brown, Kopinsky, Li and Nadiradze, \"Distributionally \
    Linearizable Data Structures\"";
const ANDERSON_WOLL: &str =
    "Anderson and Woll, \"Wait-free Parallel Algorithms for the Union-Find Problem\"";

struct Entry {
    listing: Listing,
    paper: &'static str,
    run: fn(&Run) -> Result<Findings, Error>,
}

const ENTRIES: [Entry; 9] = [
    level_array::ENTRY,
    healing::ENTRY,
    steady_load::ENTRY,
    moir_anderson::ENTRY,
    multicounter::ENTRY,
    multiqueue::ENTRY,
    tl2::ENTRY,
    union_find::ENTRY,
    write_all::ENTRY,
];

#[derive(Default)]
struct Findings {
    setup: String,
    claims: Vec<Claim>,
    charts: Vec<Chart>,
}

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
        crate::stored::from_json(text, "results", FORMAT_VERSION)
    }
}

/// Every experiment.
pub fn experiments() -> Vec<Listing> {
    ENTRIES.iter().map(|entry| entry.listing).collect()
}

/// Runs the experiments called `names`, or all if there are none, and calls `progress` as it goes.
/// One that fails gets its [`failure`](Experiment::failure) set, and the rest still run.
///
/// # Errors
///
/// [`Error::Unknown`] for a name, before anything runs.
pub fn reproduce(
    names: &[String],
    scale: Scale,
    seed: u64,
    progress: impl Fn(Progress),
) -> Result<Reproduction, Error> {
    for name in names {
        Error::look_up("experiment", name, ENTRIES.iter().map(|entry| entry.listing.name))?;
    }
    let named = |entry: &&Entry| names.iter().any(|name| name == entry.listing.name);
    let chosen: Vec<_> = ENTRIES.iter().filter(|entry| names.is_empty() || named(entry)).collect();
    Ok(run_each(&chosen, scale, seed, &progress))
}

fn run_each(
    entries: &[&Entry],
    scale: Scale,
    seed: u64,
    progress: &dyn Fn(Progress),
) -> Reproduction {
    let experiment = |(done, entry): (usize, &&Entry)| {
        let (total, workload) = (entries.len(), entry.listing.name);
        let announce = |algorithm| progress(Progress { done, total, workload, algorithm });
        let outcome = (entry.run)(&Run { scale, seed, announce: &announce });
        let failure = outcome.as_ref().err().map(Error::to_string);
        let Findings { setup, claims, charts } = outcome.unwrap_or_default();
        let (name, summary) = (workload.to_owned(), entry.listing.summary.to_owned());
        Experiment { name, summary, paper: entry.paper.to_owned(), setup, failure, claims, charts }
    };
    Reproduction {
        format_version: FORMAT_VERSION,
        machine: Machine::this(),
        command: None,
        scale,
        seed,
        experiments: entries.iter().enumerate().map(experiment).collect(),
    }
}
