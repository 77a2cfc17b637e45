//! No part of the API: any release may change or remove what is here.
//!
//! It is for `renaming-lab`, which pins this crate's exact version, and for the workspace's own tests
//! and benchmarks.

pub use crate::catalogue::{Family, Listing, families};
pub use crate::heat::{Heat, Sample, Turn};
pub use crate::renaming::{Algorithm, Profile, Visitor, visit_algorithms};
pub use crate::runner::{Progress, compare};
pub use crate::settings::cores;
pub use crate::stored::Saved;

/// Choosing an algorithm.
pub mod advice {
    pub use crate::advice::*;
}

/// Drawing results.
pub mod charts {
    pub use crate::results::chart::{Axis, Basis, Chart, Point, Series};
    pub use crate::results::table::{figure, ranking};
}

/// Graph files.
pub mod graph {
    pub use crate::graph::*;
}

/// The papers' experiments.
pub mod reproduce {
    pub use crate::reproduce::*;
}

/// Saved runs of the simulator.
pub mod trace {
    pub use crate::trace::*;
}

/// What the simulator checks.
pub mod verify {
    pub use crate::verify::*;
}
