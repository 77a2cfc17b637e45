//! What the simulator can check and trace, under which names.

use std::{cell::OnceCell, fmt};

use renaming_core::SizeError;
use renaming_sim::check::{Plan, Scenario, Violation};

pub use renaming_scenarios::Setup;

use crate::{Error, Listing};

/// The property that a plan with frozen threads checks.
pub const PROGRESS: &str = "progress with any one thread frozen at any step";
/// The property of an algorithm that needs only loads and stores.
pub const READS_AND_WRITES: &str = "no read-modify-write";

/// The usual plan for a small setup: every schedule with up to `preemptions`, some random ones, and
/// each thread frozen at each step.
pub fn search(preemptions: usize) -> Plan {
    Plan::new().exhaustive(preemptions).random(100).freeze_each()
}

/// The usual plan for a larger setup: random schedules, and half as many with threads frozen.
pub fn sample(runs: u64) -> Plan {
    Plan::new().random(runs).freeze_many(runs / 2)
}

/// The one of `subjects` that is called `name`.
///
/// # Errors
///
/// [`Error::Unknown`], which lists the names.
pub fn find(mut subjects: Vec<Subject>, name: &str) -> Result<Subject, Error> {
    let at = Error::look_up("algorithm", name, subjects.iter().map(|it| it.listing.name))?;
    Ok(subjects.swap_remove(at))
}

/// Keeps the first violation that a scenario's threads see, for its judge.
#[derive(Debug, Default)]
pub struct Witness(OnceCell<Violation>);

impl Witness {
    /// Notes that `property` is broken as `detail` tells, unless it `holds`.
    pub fn require(&self, holds: bool, property: &'static str, detail: fmt::Arguments<'_>) {
        if !holds {
            self.0.get_or_init(|| Violation::new(property, detail.to_string()));
        }
    }

    /// The first violation, if there was one.
    pub fn verdict(&self) -> Result<(), Violation> {
        self.0.get().cloned().map_or(Ok(()), Err)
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
    pub fn new(
        listing: Listing,
        cases: &[&'static str],
        build: impl Fn(&Setup) -> Result<Scenario, Error> + 'static,
    ) -> Self {
        Self::boxed(listing, cases, Box::new(build))
    }

    fn boxed(listing: Listing, cases: &[&'static str], build: Build) -> Self {
        Self {
            listing,
            properties: Vec::new(),
            cases: cases.to_vec(),
            checks: Vec::new(),
            broken: false,
            max_capacity: 4096,
            capacity_means: "capacity",
            build,
        }
    }

    /// As [`new`](Self::new), for a scenario that can refuse only a size.
    pub fn sized(
        listing: Listing,
        cases: &[&'static str],
        build: impl Fn(&Setup) -> Result<Scenario, SizeError> + 'static,
    ) -> Self {
        Self::new(listing, cases, move |setup| Ok(build(setup)?))
    }

    /// Adds to [`properties`](Self::properties).
    #[inline(never)]
    pub fn property(mut self, property: impl Into<String>) -> Self {
        self.properties.push(property.into());
        self
    }

    /// Adds to [`checks`](Self::checks).
    pub fn check(mut self, setup: Setup, plan: Plan) -> Self {
        self.checks.push((setup, plan));
        self
    }

    /// Limits a setup's capacity, which `means` names in an error.
    pub fn capacity_up_to(mut self, most: usize, means: &'static str) -> Self {
        (self.max_capacity, self.capacity_means) = (most, means);
        self
    }

    /// Marks it as wrong on purpose.
    pub fn broken(mut self) -> Self {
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
