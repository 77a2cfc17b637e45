//! Threads with a judge, and one run of them.

use std::fmt;

use crate::schedulers::RoundRobin;
use crate::{Schedule, Scheduler, SimError, Simulation};

/// A run of a scenario that is longer than this counts as stuck, unless it sets its own limit.
const STEP_LIMIT: u64 = 20_000;

/// A property that a run broke.
///
/// ```
/// use renaming_sim::check::Violation;
///
/// let violation = Violation::new("no lost update", "the count is 1");
/// assert_eq!(violation.to_string(), "no lost update: the count is 1");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[error("{property}: {detail}")]
#[non_exhaustive]
pub struct Violation {
    /// The property, such as `uniqueness`.
    pub property: &'static str,
    /// What happened.
    pub detail: String,
}

impl Violation {
    /// `property` was broken as `detail` tells.
    pub fn new(property: &'static str, detail: impl Into<String>) -> Self {
        Self { property, detail: detail.into() }
    }
}

type Judge = Box<dyn Fn(&Simulation) -> Result<(), Violation>>;

/// A way to set up threads on fresh state, and to judge what they did.
///
/// ```
/// use renaming_core::memory::Memory;
/// use renaming_sim::check::{Plan, Scenario};
/// use renaming_sim::{Sim, Simulation, stopping};
///
/// let stuck = Scenario::new(|sim| {
///     sim.spawn(|| while !stopping() { Sim::pause(0) });
///     sim.limit_steps(10);
///     |_: &Simulation| Ok(())
/// });
/// let found = Plan::new().run(&stuck)?.counterexample.expect("it never finishes");
/// assert_eq!(found.violation.property, "progress");
/// # Ok::<(), renaming_sim::SimError>(())
/// ```
#[must_use]
pub struct Scenario {
    set_up: Box<dyn Fn(&mut Simulation) -> Judge>,
}

impl Scenario {
    /// `set_up` spawns the threads and returns the judge, which is called when all have finished or
    /// are frozen. A panic in a thread is a violation too.
    ///
    /// A run of more than 20,000 steps violates `progress`. `set_up` can change that with
    /// [`Simulation::limit_steps`].
    pub fn new<J>(set_up: impl Fn(&mut Simulation) -> J + 'static) -> Self
    where
        J: Fn(&Simulation) -> Result<(), Violation> + 'static,
    {
        Self { set_up: Box::new(move |sim| Box::new(set_up(sim))) }
    }
}

impl fmt::Debug for Scenario {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scenario").finish_non_exhaustive()
    }
}

/// One run of a [`Scenario`], as [`Replay::scope`] lends it.
///
#[doc = include_str!("make.md")]
/// use renaming_sim::{check::Replay, schedulers::LockStep};
///
/// let scenario = Workout::new(2).scenario(make, Claims::default());
/// let verdict = Replay::new(0).scope(&scenario, |run| {
///     run.sim.step(1)?;
///     run.finish(&mut LockStep::new())
/// })?;
/// assert_eq!(verdict, Ok(()));
/// # Ok::<(), renaming_sim::SimError>(())
/// ```
///
/// Its simulation cannot be taken out, any more than another:
///
/// ```compile_fail,E0521
/// # use renaming_sim::{Simulation, check::Run};
/// fn take_out(run: &mut Run<'_>) {
///     Simulation::scope(0, |sim| std::mem::swap(sim, &mut run.sim));
/// }
/// ```
pub struct Run<'scope> {
    /// Its threads, to step and to look at.
    pub sim: Simulation<'scope>,
    judge: Judge,
}

impl Run<'_> {
    /// Runs `scheduler`, then each remaining thread to its end in turn, and judges the result.
    ///
    /// # Errors
    ///
    /// The outer error is a schedule that does not fit the threads. The inner one is the verdict.
    pub fn finish(
        &mut self,
        scheduler: &mut (impl Scheduler + ?Sized),
    ) -> Result<Result<(), Violation>, SimError> {
        let ran = self.sim.run(scheduler);
        match ran.and_then(|()| self.sim.run(&mut RoundRobin::to_completion())) {
            Ok(()) => Ok((self.judge)(&self.sim)),
            Err(error @ SimError::Panicked { .. }) => {
                Ok(Err(Violation::new("no panic", error.to_string())))
            }
            Err(error @ SimError::StepLimit { .. }) => {
                let frozen = (0..self.sim.threads()).filter(|&thread| self.sim.is_frozen(thread));
                let frozen: String = frozen.map(|t| format!("with thread {t} frozen, ")).collect();
                Ok(Err(Violation::new("progress", format!("{frozen}{error}"))))
            }
            Err(error) => Err(error),
        }
    }
}

impl fmt::Debug for Run<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").field("sim", &self.sim).finish_non_exhaustive()
    }
}

/// All that it takes to repeat a run of a [`Scenario`].
///
#[doc = include_str!("make.md")]
/// use renaming_sim::check::Replay;
///
/// let scenario = Workout::new(2).scenario(make, Claims::default());
/// let mut replay = Replay::new(0);
/// replay.frozen = vec![(0, 1)];
/// replay.schedule = "0,1".parse()?;
/// let frozen = replay.scope(&scenario, |run| {
///     run.sim.run(&mut replay.schedule.replay()).map(|()| run.sim.is_frozen(0))
/// })?;
/// assert!(frozen);
/// # Ok::<(), renaming_sim::SimError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Replay {
    /// The seed of the threads' random draws.
    pub seed: u64,
    /// Each frozen thread, with the number of its own steps after which it stops.
    pub frozen: Vec<(usize, u64)>,
    /// The first steps. [`Run::finish`] takes the rest.
    pub schedule: Schedule,
}

impl Replay {
    /// A run from `seed` with no thread frozen and no step chosen.
    pub fn new(seed: u64) -> Self {
        Self { seed, ..Self::default() }
    }

    /// Lends `f` a recorded run with this seed and these threads frozen. It has taken no step yet, and
    /// ends as a [`Simulation::scope`] does.
    ///
    /// # Errors
    ///
    /// If a thread to freeze does not exist, and those of `f`.
    pub fn scope<T>(
        &self,
        scenario: &Scenario,
        f: impl FnOnce(&mut Run<'_>) -> Result<T, SimError>,
    ) -> Result<T, SimError> {
        self.lend(scenario, true, f)
    }

    /// As [`scope`](Self::scope). A search reads no trace, so its runs are not `recorded`.
    pub(super) fn lend<T>(
        &self,
        scenario: &Scenario,
        recorded: bool,
        f: impl FnOnce(&mut Run<'_>) -> Result<T, SimError>,
    ) -> Result<T, SimError> {
        let mut sim = Simulation::new(self.seed, recorded);
        sim.limit_steps(STEP_LIMIT);
        let judge = (scenario.set_up)(&mut sim);
        let mut run = Run { sim, judge };
        for &(thread, steps) in &self.frozen {
            let threads = run.sim.threads();
            if thread >= threads {
                let reason = format!(
                    "it freezes thread {thread}, but there are {threads} threads, numbered from 0"
                );
                return Err(SimError::BadSchedule { reason });
            }
            run.sim.freeze_after(thread, steps);
        }
        f(&mut run)
    }
}
