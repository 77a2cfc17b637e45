#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod batch;
mod bitmap;
mod bitmap_tree;
mod counter_tree;
mod counters;
mod long_lived_grid;
mod one_time;
mod one_time_compact;
mod one_time_grid;
mod position;
mod resettable_splitter;
mod splitter;

pub use batch::NameBatch;
pub use bitmap::Bitmap;
pub use bitmap_tree::BitmapTree;
pub use counter_tree::CounterTree;
pub use long_lived_grid::{GridName, GridProcess, LongLivedGrid};
pub use one_time::OneTimeRenaming;
pub use one_time_compact::OneTimeCompact;
pub use one_time_grid::OneTimeGrid;
#[doc(no_inline)]
pub use renaming_core::{Full, Name, OwnedName, Renaming, SizeError};
pub use resettable_splitter::{ResettableSplitter, SplitterProcess};
pub use splitter::{Direction, Splitter};

/// Turns a `try_new` into a `new`.
#[track_caller]
fn or_panic<T>(what: &str, built: Result<T, SizeError>) -> T {
    match built {
        Ok(built) => built,
        Err(error) => panic!("cannot make a {what}: {error}"),
    }
}
