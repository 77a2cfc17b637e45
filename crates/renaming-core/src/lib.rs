//! What every algorithm in the `renaming` workspace stands on.
//!
//! - [`Renaming`] is the contract of long-lived renaming. [`Name`] and [`OwnedName`] are its guards.
//! - [`memory`] is the shared memory that the algorithms are written against, so that one source runs
//!   on the hardware, under loom and in the simulator.
//! - [`Caller`] is what an algorithm remembers about one thread between operations.
//!
//! On a processor with no atomic read-modify-write, such as a Cortex-M0, there is no [`OwnedName`], and an
//! [`Atomic`](memory::Atomic) can only be loaded and stored.
//!
//! Programs normally depend on the `renaming` crate, which re-exports these beside the algorithms.
#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod caller;
mod cold;
mod error;
mod hint;
#[doc(hidden)] // For the workspace's own crates, and no part of the stable API.
pub mod hints;
pub mod memory;
mod pointers;
#[doc(hidden)] // For the workspace's own crates, and no part of the stable API.
pub mod prefetch;
mod renaming;
mod seen;

pub use caller::Caller;
pub use error::{Full, SizeError};
#[cfg(target_has_atomic = "ptr")]
pub use renaming::OwnedName;
pub use renaming::{Held, Name, Renaming};
pub use seen::Seen;
// For the workspace's own crates, and no part of the stable API.
#[doc(hidden)]
pub use {cold::cold_path, error::try_boxed_slice, hint::Hint};
