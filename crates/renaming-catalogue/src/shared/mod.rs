//! What more than one family uses.

pub(crate) mod papers;
pub(crate) mod plan;
pub(crate) mod pool;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod world;

use renaming_harness::Error;

/// The graph reader's error as the engine's.
pub(crate) fn graph_error(error: graph_files::Error) -> Error {
    Error::Input(error.to_string())
}

/// How many different `values` there are.
pub(crate) fn count_distinct(mut values: Vec<usize>) -> usize {
    values.sort_unstable();
    values.dedup();
    values.len()
}
