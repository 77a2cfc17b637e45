//! Interchangeable concurrent algorithms behind feature flags.
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "levelarray")]
pub use levelarray::{self, LevelArray, StaticLevelArray};
pub use renaming_core::{Caller, Full, Held, Name, OwnedName, Renaming, Seen, SizeError, memory};
