#![doc = include_str!("../README.md")]
#![no_std]

#[cfg(not(target_has_atomic = "ptr"))]
compile_error!("a Registry needs compare-and-swap, which this target does not have");

extern crate alloc;

mod fixed;
mod growing;
mod iter;
mod link;
mod registry;
mod slot;
mod store;
mod values;

pub use iter::RegistryIter;
pub use registry::{Entry, OwnedEntry, Registry};
#[doc(no_inline)]
pub use renaming_core::{Full, Renaming, SizeError};
pub use values::{RegistryIntoIter, RegistryIterMut};

/// For the workspace's own crates, and no part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::growing::{Slots, WIDTH};
}
