#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]

mod entry;
mod fixed;
mod growing;
mod iter;
#[cfg(feature = "pool")]
mod pool;
mod registry;
mod slot;
mod thread_index;

pub use entry::{Entry, OwnedEntry};
pub use iter::RegistryIter;
#[cfg(feature = "pool")]
pub use pool::{NamePool, OwnedPoolName, PoolName};
pub use registry::Registry;
#[doc(no_inline)]
pub use renaming_core::{Full, Renaming, SizeError};
pub use thread_index::ThreadIndex;
