//! The parameters of a scenario.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The parameters of one scenario.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Setup {
    /// What the threads do: one of the scenario's cases.
    pub case: String,
    /// How many threads do it, from 1 to 256. A case may add a helper, such as a scanner, after them.
    pub threads: usize,
    /// The size of the structure, from 1 to a limit of the scenario's.
    pub capacity: usize,
    /// How many times each thread does its part, from 1 to 1,000.
    pub rounds: usize,
}

impl Setup {
    /// The fields, in their order.
    pub fn new(case: &str, threads: usize, capacity: usize, rounds: usize) -> Self {
        Self { case: case.to_owned(), threads, capacity, rounds }
    }
}

impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { case, threads, capacity, rounds } = self;
        write!(f, "{case} (threads {threads}, capacity {capacity}, rounds {rounds})")
    }
}
