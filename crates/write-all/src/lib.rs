#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod config;
mod job;
mod permutations;
mod rounds;
mod shuffle;
mod tagged;
#[cfg(feature = "std")]
mod threads;
mod tree;

pub use config::WriteAllConfig;
pub use job::WriteAll;
pub use permutations::{Permutations, contention, left_to_right_maxima};
pub use renaming_core::SizeError;
pub use rounds::{SyncAction, SyncRounds, SyncStep};
pub use tagged::Overtaken;
