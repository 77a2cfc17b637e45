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
//! The rest of this crate is the inside of the command `renaming-lab`. What is hidden from this
//! documentation is no part of the API, and any release may change it.

mod advice;
mod catalogue;
mod counter;
mod error;
mod graph;
mod heat;
#[doc(hidden)]
pub mod internal;
mod meter;
mod moir_anderson;
mod queue;
mod registry;
mod renaming;
mod reproduce;
pub mod results;
mod runner;
mod settings;
mod stm;
mod stored;
mod timing;
mod trace;
mod union_find;
mod verify;
mod write_all;

pub use catalogue::Role;
pub use error::Error;
pub use meter::Meter;
pub use renaming::{Renamings, contract};
pub use settings::Settings;

use catalogue::{Family, Listing, families};
use heat::{Heat, Sample, Turn};
use runner::{Progress, compare};
