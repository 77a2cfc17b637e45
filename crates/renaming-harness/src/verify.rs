//! What the simulator can check and trace, under which names.

use std::fmt;

use renaming_core::SizeError;
use renaming_sim::check::{Plan, Scenario};
use serde::{Deserialize, Serialize};

use crate::{Error, Listing, families};

/// Every family's subjects, the deliberately broken ones included.
pub fn subjects() -> Vec<Subject> {
    families().iter().flat_map(|family| family.subjects()).collect()
}

/// The subject called `name`.
///
/// # Errors
///
/// [`Error::Unknown`], which lists the names.
pub fn subject(name: &str) -> Result<Subject, Error> {
    let mut subjects = subjects();
    let at =
        Error::look_up("algorithm", name, subjects.iter().map(|subject| subject.listing.name))?;
    Ok(subjects.swap_remove(at))
}

/// The parameters of one scenario of a [`Subject`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Setup {
    /// What the threads do: one of the subject's cases.
    pub case: String,
    /// How many threads do it, from 1 to 256. A case may add a helper, such as a scanner, after them.
    pub threads: usize,
    /// The size of the structure, from 1 to the subject's [`max_capacity`](Subject::max_capacity).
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

type Build = Box<dyn Fn(&Setup) -> Result<Scenario, Error>>;

/// An algorithm as the simulator sees it: its scenarios, and the searches that verify it.
#[non_exhaustive]
pub struct Subject {
    /// Its name, and a line about it.
    pub listing: Listing,
    /// What its scenarios check, each in a few words and with its constants.
    pub properties: Vec<String>,
    /// What its threads can be told to do. The first is the default.
    pub cases: Vec<&'static str>,
    /// The searches that `verify` runs.
    pub checks: Vec<(Setup, Plan)>,
    /// Whether it is wrong on purpose, to show that the checks bite.
    pub broken: bool,
    /// The greatest capacity of a setup.
    pub max_capacity: usize,
    /// What a setup's capacity is to it, for the error about one that is too great.
    capacity_means: &'static str,
    build: Build,
}

impl Subject {
    /// A subject with no properties or checks yet. `build` gets only setups with one of `cases`.
    pub(crate) fn new(
        listing: Listing,
        cases: &[&'static str],
        build: impl Fn(&Setup) -> Result<Scenario, Error> + 'static,
    ) -> Self {
        Self {
            listing,
            properties: Vec::new(),
            cases: cases.to_vec(),
            checks: Vec::new(),
            broken: false,
            max_capacity: 4096,
            capacity_means: "capacity",
            build: Box::new(build),
        }
    }

    pub(crate) fn property(mut self, property: impl Into<String>) -> Self {
        self.properties.push(property.into());
        self
    }

    pub(crate) fn check(mut self, setup: Setup, plan: Plan) -> Self {
        self.checks.push((setup, plan));
        self
    }

    pub(crate) fn capacity_up_to(mut self, most: usize, means: &'static str) -> Self {
        (self.max_capacity, self.capacity_means) = (most, means);
        self
    }

    pub(crate) fn broken(mut self) -> Self {
        self.broken = true;
        self
    }

    /// Its scenario for `setup`.
    ///
    /// # Errors
    ///
    /// If the case is unknown, or a size is out of range.
    pub fn scenario(&self, setup: &Setup) -> Result<Scenario, Error> {
        Error::look_up("case", &setup.case, self.cases.iter().copied())?;
        SizeError::check("threads", setup.threads, 1..=256)?;
        SizeError::check(self.capacity_means, setup.capacity, 1..=self.max_capacity)?;
        SizeError::check("rounds", setup.rounds, 1..=1000)?;
        (self.build)(setup)
    }
}

impl fmt::Debug for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subject").field("name", &self.listing.name).finish_non_exhaustive()
    }
}
