//! What more than one family uses.

pub(crate) mod papers;
pub(crate) mod pool;
#[cfg(test)]
pub(crate) mod testing;

use renaming_harness::Error;

/// The graph reader's error as the engine's.
pub(crate) fn graph_error(error: graph_files::Error) -> Error {
    Error::Input(error.to_string())
}
