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

mod benchmark;
pub mod charts;
pub mod check;
pub mod churn;
mod error;
mod family;
mod fixture;
mod highlight;
mod listing;
mod meter;
pub mod renaming;
pub mod reproduce;
pub mod results;
mod runner;
mod saved;
mod settings;
mod stored;
pub mod timing;
pub mod trace;
pub mod traffic;
pub mod verify;

pub use benchmark::{Benchmark, Sample, Trial};
pub use error::Error;
pub use family::Family;
pub use fixture::Fixture;
pub use highlight::Highlight;
pub use listing::{Listing, Role};
pub use meter::{Meter, Usage};
pub use renaming::{Renamings, contract};
pub use runner::{Progress, compare, summarize};
pub use saved::Saved;
pub use settings::{Settings, cores};
