//! Workloads, peers, measurement and checks for the `renaming` crates. `renaming-lab` is its
//! command line.
//!
//! Algorithms that can stand in for each other form a [`Family`], and [`families`] is the catalogue
//! of them. [`compare`] measures a family, and its [`verify::Subject`]s check it in the simulator.
//!
//! An algorithm of your own needs only to implement [`Renaming`](renaming_core::Renaming):
//!
//! ```
//! use renaming_harness::{Settings, compare, renaming::Renamings};
//! # use levelarray::LevelArray as Mine;
//!
//! let family = Renamings::new().with("mine", Mine::try_new);
//! let mut settings = Settings::quick();
//! settings.algorithms = vec!["mine".into(), "sbitmap".into()];
//! settings.workloads = vec!["single".into()];
//! let results = compare(&[Box::new(family)], &settings, |_| ())?;
//! println!("{results}");
//! # Ok::<(), renaming_harness::Error>(())
//! ```

pub mod advice;
mod catalogue;
mod counter;
mod error;
pub mod graph;
mod heat;
mod meter;
mod moir_anderson;
mod queue;
mod registry;
pub mod renaming;
pub mod reproduce;
pub mod results;
mod runner;
mod settings;
mod stm;
mod stored;
mod timing;
pub mod trace;
mod union_find;
pub mod verify;
mod write_all;

pub use catalogue::{Family, Listing, Role, families};
pub use error::Error;
pub use heat::{Heat, Sample, Turn};
pub use meter::Meter;
pub use runner::{Progress, compare};
pub use settings::Settings;
