#![doc = include_str!("../README.md")]

mod config;
mod fifo;
mod heap;
mod key;
mod lane;
mod priority;
mod sleepers;
mod two_choice;
mod waiting;

pub use config::QueueConfig;
pub use fifo::{FifoHandle, RelaxedFifo};
pub use key::FloatKey;
pub use priority::{MultiQueue, QueueHandle};
pub use renaming_core::SizeError;

use renaming_core::memory::{Memory, Native};

/// Whether `M` is the hardware. The other memories have no real time, and their threads cannot sleep.
fn is_native<M: Memory>() -> bool {
    std::any::TypeId::of::<M>() == std::any::TypeId::of::<Native>()
}
