#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;
#[cfg(test)]
extern crate std;

mod batch;
mod census;
mod components;
mod error;
mod fixed;
mod forest;
mod growing;
mod record;
mod segments;

pub use batch::{UnionBatch, UnionRequest};
pub use components::{connected_components, try_connected_components};
pub use error::{ComponentsError, ElementOutOfRange};
pub use fixed::UnionFind;
pub use forest::PathCompression;
pub use growing::GrowingUnionFind;
#[doc(no_inline)]
pub use renaming_core::SizeError;

/// Elements are `u32`, and the greatest `u32` is kept to mean "none".
const MAX_LEN: usize = u32::MAX as usize;

/// Passes `len` through if that many elements can be numbered.
fn check_len(len: usize) -> Result<usize, SizeError> {
    SizeError::check("the number of elements", len, 0..=MAX_LEN)
}
