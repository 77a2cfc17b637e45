//! The engine of `renaming-lab`, which knows no family of algorithms. Use it through `renaming-harness`.
//!
//! A [`Family`] plans [`Benchmark`]s, which [`timing`] helps to measure and [`compare`] runs, and offers
//! subjects to [`verify`] and [`trace`].
//!
//! The workspace builds this crate without optimisation. Whatever runs while the clock does is generic
//! or `#[inline]`, so that it is compiled with its caller.
#![forbid(unsafe_code)]

mod benchmark;
pub mod charts;
mod error;
mod family;
mod highlight;
mod listing;
pub mod lists;
pub mod reproduce;
pub mod results;
mod runner;
mod saved;
mod settings;
mod stored;
pub mod timing;
pub mod trace;
pub mod verify;

pub use benchmark::{Benchmark, Sample, Trial};
pub use error::Error;
pub use family::Family;
pub use highlight::Highlight;
pub use listing::{Listing, Role};
pub use runner::{Progress, compare, compare_among, summarize};
pub use saved::Saved;
pub use settings::{Settings, cores};
