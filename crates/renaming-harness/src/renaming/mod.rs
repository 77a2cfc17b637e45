//! The family of long-lived renaming algorithms: its catalogue, peers, workloads and contract tests.

mod algorithms;
pub(crate) mod baselines;
mod checks;
mod contestant;
pub mod contract;
mod family;
mod locked;
mod measure;
mod peers;
mod profile;
mod shape;
mod simulate;
mod watch;
mod workloads;

pub use algorithms::{Algorithm, Visitor, visit_algorithms};
pub(crate) use checks::{standard_checks, workout};
pub use family::Renamings;
pub use profile::Profile;
