//! What of a result is worth drawing. It says nothing of how to draw it.

mod data;
mod sweeps;

pub use data::{Axis, Basis, Chart, Point, Series};
