//! A concurrent slab with generational keys. Start at [`Slab`].
//!
//! `src/slot.rs` has the life of a slot, `src/readers.rs` how a value outlasts its readers, and
//! `src/stash.rs` and `src/room.rs` how an insert finds a free slot.
//!
//! ```
//! use renaming_slab::Slab;
//!
//! let slab = Slab::new();
//! let key = slab.insert("hello");
//! assert_eq!(*slab.get(key).unwrap(), "hello");
//! assert_eq!(slab.take(key), Some("hello"));
//! assert!(slab.get(key).is_none());
//! ```
#![no_std]

extern crate alloc;

mod error;
mod exclusive;
mod guard;
mod insert;
mod iter;
mod key;
mod lazy;
mod readers;
mod remove;
mod room;
mod segments;
mod slab;
mod slot;
mod stash;
mod vacate;

pub use error::{SlabFull, SlabInUse};
pub use guard::{OwnedSlabRef, SlabRef};
pub use insert::SlabVacancy;
pub use iter::{SlabDrain, SlabIntoIter, SlabIter, SlabIterMut};
pub use key::SlabKey;
#[doc(no_inline)]
pub use renaming_core::{Full, Renaming, SizeError};
pub use slab::{Growing, Slab};
