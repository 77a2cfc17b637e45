//! The LevelArray: wait-free long-lived renaming in expected constant time.
//!
//! From Alistarh, Kopinsky, Matveev and Shavit, "The LevelArray: A Fast, Practical Long-Lived Renaming
//! Algorithm". Start at [`LevelArray`]; the algorithm itself is in `src/levels.rs`.
//!
//! ```
//! use levelarray::{LevelArray, Renaming};
//!
//! let names = LevelArray::new(1024);
//! let name = names.acquire()?;
//! assert!(names.held().eq([name.index()]));
//! # Ok::<(), levelarray::Full>(())
//! ```
#![no_std]

extern crate alloc;

mod config;
mod cursor;
mod fixed;
mod heap;
mod layout;
mod levels;
mod stats;

pub use config::LevelArrayConfig;
pub use fixed::StaticLevelArray;
pub use heap::LevelArray;
#[doc(no_inline)]
pub use renaming_core::{Caller, Full, Name, OwnedName, Renaming, SizeError};
pub use stats::{Occupancy, Probes};
