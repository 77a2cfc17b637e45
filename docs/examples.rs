//! Every Rust example in the README and the manual is a doc test of this crate.
#![cfg(doctest)]

#[doc = include_str!("levelarray.md")]
mod levelarray {}
