//! The family of long-lived renaming algorithms: its catalogue, peers, workloads and contract tests.

mod algorithm;
pub mod algorithms;
pub mod baselines;
mod built;
mod checks;
pub mod contract;
mod desk;
mod entry;
mod family;
mod lease;
mod measure;
mod peers;
mod profile;
mod shape;
mod simulate;
mod watch;
mod workloads;

pub use algorithm::{Algorithm, Visitor};
pub use algorithms::visit_algorithms;
pub use checks::{CONTRACT, standard_checks};
pub use desk::CountedAcquire;
pub use family::Renamings;
pub use profile::Profile;
