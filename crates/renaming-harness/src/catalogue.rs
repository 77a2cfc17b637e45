//! Everything that can be compared or verified.

use serde::{Deserialize, Serialize};

use crate::verify::Subject;
use crate::{Error, Heat, Settings};

/// Every family, the long-lived renaming algorithms first.
pub fn families() -> Vec<Box<dyn Family>> {
    let renaming: Box<dyn Family> = Box::new(crate::renaming::Renamings::new());
    let others = [
        crate::moir_anderson::families(),
        crate::registry::families(),
        crate::union_find::families(),
        crate::graph::families(),
        crate::counter::families(),
        crate::stm::families(),
        crate::queue::families(),
        crate::write_all::families(),
    ];
    std::iter::once(renaming).chain(others.into_iter().flatten()).collect()
}

/// Algorithms that do one job, with their peers, their workloads and their checks.
pub trait Family {
    /// The family's own name and summary.
    fn listing(&self) -> Listing;

    /// Everything that enters its heats.
    fn algorithms(&self) -> Vec<Listing>;

    /// Every workload of its heats, measured or simulated.
    fn workloads(&self) -> Vec<Listing>;

    /// Whether a comparison that names no family, algorithm or workload runs this family.
    fn runs_by_default(&self) -> bool {
        false
    }

    /// Whether it uses [`Settings::graph`], which then selects this family if nothing else is named.
    fn reads_graphs(&self) -> bool {
        false
    }

    /// Whether it uses [`Settings::names_each`].
    fn takes_names_each(&self) -> bool {
        false
    }

    /// The heats to measure on this machine. Planning them must be cheap, since those that `settings`
    /// does not select are dropped without running.
    ///
    /// # Errors
    ///
    /// If `settings` has a size that the family cannot use.
    fn heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error>;

    /// The heats to run in the simulator. Each entrant runs once.
    ///
    /// # Errors
    ///
    /// As [`heats`](Self::heats).
    fn simulated_heats(&self, _settings: &Settings) -> Result<Vec<Heat>, Error> {
        Ok(Vec::new())
    }

    /// What `verify` and `trace` can run.
    fn subjects(&self) -> Vec<Subject> {
        Vec::new()
    }
}

/// The name of a family, an algorithm or a workload, and a line about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Listing {
    /// What it is called on the command line and in results.
    pub name: &'static str,
    /// One line about it.
    pub summary: &'static str,
    /// For an algorithm, whose it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role: Option<Role>,
}

impl Listing {
    /// A family or a workload.
    pub const fn new(name: &'static str, summary: &'static str) -> Self {
        Self { name, summary, role: None }
    }

    /// An algorithm.
    pub const fn algorithm(name: &'static str, role: Role, summary: &'static str) -> Self {
        Self { name, summary, role: Some(role) }
    }
}

/// Why an algorithm is in a comparison.
///
/// ```
/// assert_eq!(renaming_harness::Role::Peer.name(), "peer");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    /// It is part of this project.
    Ours,
    /// People use it today.
    Peer,
    /// A paper compares against it.
    Baseline,
    /// It is no algorithm, but shows what the hardware allows.
    Limit,
    /// It was added by the program that runs the harness.
    Yours,
}

impl Role {
    /// The word for it in tables and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ours => "ours",
            Self::Peer => "peer",
            Self::Baseline => "baseline",
            Self::Limit => "limit",
            Self::Yours => "yours",
        }
    }
}
