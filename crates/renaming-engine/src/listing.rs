//! The names of families, algorithms and workloads.

use serde::{Deserialize, Serialize};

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

    /// An algorithm of this project.
    pub const fn ours(name: &'static str, summary: &'static str) -> Self {
        Self::algorithm(name, Role::Ours, summary)
    }

    /// An algorithm that people use today.
    pub const fn peer(name: &'static str, summary: &'static str) -> Self {
        Self::algorithm(name, Role::Peer, summary)
    }

    /// An algorithm that a paper compares against.
    pub const fn baseline(name: &'static str, summary: &'static str) -> Self {
        Self::algorithm(name, Role::Baseline, summary)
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
    /// It is no algorithm, but shows what a bare minimum of work costs.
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
