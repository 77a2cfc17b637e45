#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod bulk;
mod config;
mod counter;
mod handle;
mod reader;

pub use config::CounterConfig;
pub use counter::MultiCounter;
pub use handle::CounterHandle;
pub use reader::MonotonicReader;
pub use renaming_core::SizeError;
