//! Concurrent union-find after Anderson and Woll, and parallel connected components.
#![no_std]

extern crate alloc;

mod components;
mod fixed;

pub use components::connected_components;
pub use fixed::UnionFind;
