//! Puts a [`Renaming`](renaming_core::Renaming) of your own through the tests and the comparison that
//! the `renaming` crates' algorithms go through.
//!
//! [`contract`] tests it on real threads, [`Renamings`] measures it beside ours and their peers, and
//! [`results`] has the figures. To search its schedules, use `renaming_sim::check`.
//!
//! ```
//! use renaming_harness::{Renamings, Settings, contract};
//! # use levelarray::LevelArray as Mine;
//!
//! contract::check(Mine::new);
//!
//! let mut settings = Settings::quick();
//! settings.algorithms = vec!["mine".into(), "sbitmap".into()];
//! settings.workloads = vec!["single".into()];
//! let results = Renamings::new().with("mine", Mine::try_new).compare(&settings)?;
//! assert!(results.rows.iter().any(|row| row.algorithm == "mine"));
//! println!("{results}");
//! # Ok::<(), renaming_harness::Error>(())
//! ```
//!
//! The rest is the engine of the command `renaming-lab`. A [`Family`] plans [`Benchmark`]s, which
//! [`timing`] helps to measure and [`compare`] runs, and offers subjects to [`verify`] and [`trace`].

pub mod check;
pub mod churn;
mod distribution;
mod fixture;
mod meter;
#[doc(hidden)]
pub mod plan;
pub mod renaming;
pub mod traffic;
#[doc(hidden)]
pub mod world;

pub use fixture::Fixture;
pub use meter::{Meter, Usage};
pub use renaming::{Renamings, contract};
pub use renaming_engine::*;

/// The papers' experiments: their claims, figures and verdicts.
pub mod reproduce {
    pub use crate::distribution::Distribution;
    pub use renaming_engine::reproduce::*;

    /// A bound as it is written, and as a function.
    #[doc(hidden)]
    pub type Formula = (&'static str, fn(f64) -> f64);
}
