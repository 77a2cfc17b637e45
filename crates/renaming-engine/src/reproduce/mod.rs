//! The papers' experiments, rerun on the library's code.
//!
//! Each experiment gives charts and [`Claim`]s. A claim sets a statement from a paper beside our
//! figures and the limits that they must keep, and its verdict follows from those. The same test is
//! put to a [`Control`], which must fail it.

mod claim;
mod context;
mod curves;
mod figure;
mod record;
mod runner;
mod text;

pub use claim::{Claim, Control, Source, Statement, Stopwatch, Verdict};
pub use context::{Context, doubling, no_point, within_cores};
pub use curves::{highest, lowest};
pub use figure::{Figure, Outcome};
pub use record::{Experiment, FORMAT_VERSION, Reproduction, Scale};
pub use runner::{Definition, Findings, reproduce};
