//! The scenario for any long-lived renaming algorithm.

use std::rc::Rc;

use renaming_core::{Name, Renaming, memory::Inspect};

use super::{Claims, NameLog, Scenario};
use crate::Simulation;

/// Threads that acquire and release names, perhaps beside one that collects.
///
/// ```
/// use levelarray::LevelArray;
/// use renaming_sim::Sim;
/// use renaming_sim::check::{Claims, Plan, Workout};
///
/// let make = || LevelArray::try_new_in(2, Sim).unwrap();
/// let scenario = Workout::new(2).rounds(2).with_scanner().scenario(make, Claims::default());
/// let report = Plan::new().exhaustive(1).freeze_each().run(&scenario)?;
/// assert!(report.counterexample.is_none());
/// # Ok::<(), renaming_sim::SimError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Workout {
    threads: usize,
    rounds: usize,
    names_each: usize,
    scanner: bool,
}

impl Workout {
    /// `threads` threads that each acquire a name and release it. More than the capacity is an overload.
    pub fn new(threads: usize) -> Self {
        Self { threads, rounds: 1, names_each: 1, scanner: false }
    }

    /// Each thread does its part `rounds` times.
    pub fn rounds(mut self, rounds: usize) -> Self {
        self.rounds = rounds;
        self
    }

    /// Each thread acquires `names` names before it releases them.
    pub fn names_each(mut self, names: usize) -> Self {
        self.names_each = names;
        self
    }

    /// Adds a last thread that collects once.
    pub fn with_scanner(mut self) -> Self {
        self.scanner = true;
        self
    }

    /// The scenario of this workout on a fresh `make()`, which uses the memory [`Sim`](crate::Sim).
    /// Its judge is [`NameLog::judge`].
    pub fn scenario<R: Renaming + Inspect + 'static>(
        self,
        make: impl Fn() -> R + 'static,
        claims: Claims,
    ) -> Scenario {
        Scenario::new(move |sim| {
            let names = Rc::new(make());
            let log = Rc::new(NameLog::new(names.capacity(), names.namespace()));
            sim.describe(names.clone());
            let shared = Rc::new((names, Rc::clone(&log)));
            sim.spawn_each(self.threads, &shared, move |(names, log), _| self.work(&**names, log));
            if self.scanner {
                sim.spawn(move || shared.1.collect(|| R::held(&shared.0).collect()));
            }
            move |sim: &Simulation| log.judge(sim, &claims)
        })
    }

    fn work<R: Renaming>(self, names: &R, log: &NameLog) {
        let mut held: Vec<Name<'_, R>> = Vec::new();
        for _ in 0..self.rounds {
            for _ in 0..self.names_each {
                // A refusal is in the log, which decides whether it was allowed.
                let _ = log.acquire(|| names.acquire().map(|name| held.push_mut(name).index()));
            }
            held.drain(..).for_each(|name| log.release(name.index(), || drop(name)));
        }
    }
}
