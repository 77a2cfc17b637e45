//! The shared memory that every algorithm is written against.
//!
//! An algorithm takes a type parameter `M: Memory = Native`, keeps its shared words in
//! [`Atomic<T, M>`](Atomic) and the data that they guard in [`Plain<T, M>`](Plain). With [`Native`]
//! these are the atomics and the `UnsafeCell` of `core`, with the same size and the same machine
//! code. With `Loom` (feature `loom`) or the simulator's memory, the same source is model checked
//! or run step by step.
//!
//! ```
//! use renaming_core::memory::{Atomic, Memory, Native, Ordering::Relaxed};
//!
//! struct Tickets<M: Memory = Native>(Atomic<u32, M>);
//!
//! impl<M: Memory> Tickets<M> {
//!     fn take(&self) -> u32 {
//!         self.0.fetch_add(1, Relaxed)
//!     }
//! }
//!
//! let tickets: Tickets = Tickets(Atomic::new(0));
//! assert_eq!((tickets.take(), tickets.take()), (0, 1));
//! ```

mod atomic;
#[doc(hidden)]
pub mod backend;
#[cfg(feature = "std")]
mod cores;
#[cfg(feature = "loom")]
mod execution;
mod inspect;
#[cfg(feature = "loom")]
mod interleaved;
mod kind;
#[cfg(feature = "loom")]
mod loom;
mod native;
mod plain;
#[cfg(renaming_wide_loads)]
mod wide;
mod word;

#[doc(no_inline)]
pub use core::sync::atomic::Ordering;

#[cfg(feature = "loom")]
pub use self::loom::Loom;
pub use atomic::Atomic;
pub use inspect::{Inspect, Peek, Visit};
#[cfg(feature = "loom")]
#[doc(hidden)] // For the workspace's own models, and no part of the stable API.
pub use interleaved::Interleaved;
pub use kind::Memory;
pub use native::Native;
pub use plain::Plain;
#[doc(hidden)] // For the workspace's own crates, and no part of the stable API.
pub use word::Bits;
pub use word::{Integer, Word};
