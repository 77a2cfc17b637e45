//! Which schedules to try, and what came of trying them.

use renaming_core::Caller;

use super::exhaustive::Exhaustive;
use super::shrink::{Counterexample, shrink};
use super::{Replay, Scenario};
use crate::schedulers::{LockStep, Pct, Random, RoundRobin};
use crate::{Scheduler, SimError, Simulation};

/// How many random schedules are tried for each point at which a thread is frozen.
const RUNS_PER_FREEZE: u64 = 4;

/// Which schedules to try. Round-robin and lock step always are.
///
#[doc = include_str!("make.md")]
/// use renaming_sim::check::Plan;
///
/// let scenario = Workout::new(2).scenario(make, Claims::default());
/// let plan = Plan::new().exhaustive(2).random(20).freeze_each();
/// assert_eq!(plan.run(&scenario)?.counterexample, None);
/// # Ok::<(), renaming_sim::SimError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Plan {
    seed: u64,
    preemptions: Option<usize>,
    max_runs: u64,
    random_runs: u64,
    freeze_each: bool,
    freeze_many_runs: u64,
}

/// What a [`Plan`] covered and found.
///
#[doc = include_str!("make.md")]
/// use renaming_sim::check::Plan;
///
/// let scenario = Workout::new(2).scenario(make, Claims::default());
/// let report = Plan::new().random(5).run(&scenario)?;
/// assert_eq!((report.coverage.len(), report.counterexample), (2, None));
/// # Ok::<(), renaming_sim::SimError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "a violation is in the report, and is no error"]
#[non_exhaustive]
pub struct Report {
    /// One entry for each kind of schedule that was tried.
    pub coverage: Vec<Coverage>,
    /// The first violation. The search stops there.
    pub counterexample: Option<Counterexample>,
}

/// How much of one kind of schedule was tried.
///
#[doc = include_str!("make.md")]
/// use renaming_sim::check::Plan;
///
/// let scenario = Workout::new(2).scenario(make, Claims::default());
/// let report = Plan::new().random(5).run(&scenario)?;
/// assert_eq!(report.coverage[1].runs, 2 * 5); // at random, and by PCT
/// # Ok::<(), renaming_sim::SimError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The kind, in words.
    pub strategy: String,
    /// The number of runs.
    pub runs: u64,
    /// Their steps together.
    pub steps: u64,
}

impl Plan {
    /// Round-robin and lock step alone, from seed 0.
    pub fn new() -> Self {
        Self {
            seed: 0,
            preemptions: None,
            max_runs: 1_000_000,
            random_runs: 0,
            freeze_each: false,
            freeze_many_runs: 0,
        }
    }

    /// The first seed. Random runs use those that follow it.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Adds every schedule with up to `preemptions` switches away from a thread that could go on.
    /// The threads' own random draws are those of the first seed.
    pub fn exhaustive(mut self, preemptions: usize) -> Self {
        self.preemptions = Some(preemptions);
        self
    }

    /// Makes an exhaustive search of more than `runs` schedules an error. The default is a million.
    pub fn max_runs(mut self, runs: u64) -> Self {
        self.max_runs = runs;
        self
    }

    /// Adds `runs` uniformly random schedules, and as many from [`Pct`] with depths from 2 to 5.
    pub fn random(mut self, runs: u64) -> Self {
        self.random_runs = runs;
        self
    }

    /// Adds the check of progress: each thread in turn is frozen after each number of its steps,
    /// under several schedules, and the others must finish.
    pub fn freeze_each(mut self) -> Self {
        self.freeze_each = true;
        self
    }

    /// Adds `runs` random schedules in which from one thread to all but one freeze at random steps.
    pub fn freeze_many(mut self, runs: u64) -> Self {
        self.freeze_many_runs = runs;
        self
    }

    /// Whether it freezes threads, which only an algorithm without locks survives. No part of the API.
    #[doc(hidden)]
    pub fn checks_progress(&self) -> bool {
        self.freeze_each || self.freeze_many_runs > 0
    }

    /// Tries the schedules on `scenario`, up to the first violation.
    ///
    /// # Errors
    ///
    /// If the exhaustive search is too large, or the scenario does not repeat.
    pub fn run(&self, scenario: &Scenario) -> Result<Report, SimError> {
        let mut search = Search { scenario, coverage: Vec::new() };
        let counterexample = match self.explore(&mut search) {
            Ok(()) => None,
            Err(Stop::Found(found)) => Some(shrink(scenario, found)),
            Err(Stop::Failed(error)) => return Err(error),
        };
        Ok(Report { coverage: search.coverage, counterexample })
    }

    fn explore(&self, search: &mut Search<'_>) -> Result<(), Stop> {
        let first = Replay::new(self.seed);
        search.begin("round-robin and lock step");
        search.attempt(&first, &mut RoundRobin::to_completion())?;
        search.attempt(&first, &mut RoundRobin::new(1))?;
        let typical: Vec<u64> = search.attempt_and(&first, &mut LockStep::new(), |sim| {
            (0..sim.threads()).map(|thread| sim.cost_of(thread).steps).collect()
        })?;

        if let Some(preemptions) = self.preemptions {
            self.try_exhaustively(search, preemptions)?;
        }
        if self.random_runs > 0 {
            search.begin("random and PCT");
            for seed in self.seeds(self.random_runs) {
                let (replay, depth) = (Replay::new(seed), 2 + (seed % 4) as usize);
                search.attempt(&replay, &mut Random::new(seed))?;
                search.attempt(&replay, &mut Pct::new(seed, depth, typical.iter().sum()))?;
            }
        }
        if self.freeze_each {
            search.begin("each thread frozen at each step");
            (0..typical.len()).try_for_each(|thread| self.try_freezing(search, thread))?;
        }
        if self.freeze_many_runs > 0 {
            search.begin("up to all threads but one frozen");
            for seed in self.seeds(self.freeze_many_runs) {
                let replay = Replay { frozen: random_freezes(seed, &typical), ..Replay::new(seed) };
                search.attempt(&replay, &mut Random::new(seed))?;
            }
        }
        Ok(())
    }

    fn seeds(&self, count: u64) -> impl Iterator<Item = u64> {
        (0..count).map(|i| self.seed.wrapping_add(i))
    }

    fn try_exhaustively(&self, search: &mut Search<'_>, preemptions: usize) -> Result<(), Stop> {
        search.begin(&format!("every schedule with up to {preemptions} preemptions"));
        let mut schedules = Exhaustive::new(preemptions);
        for _ in 0..self.max_runs {
            search.attempt(&Replay::new(self.seed), &mut schedules)?;
            if schedules.diverged {
                return Err(Stop::Failed(SimError::NotRepeatable));
            }
            if !schedules.advance() {
                return Ok(());
            }
        }
        Err(Stop::Failed(SimError::SearchTooLarge { runs: self.max_runs, preemptions }))
    }

    /// Freezes `thread` later and later, until it finishes first under every schedule tried.
    fn try_freezing(&self, search: &mut Search<'_>, thread: usize) -> Result<(), Stop> {
        for steps in 0.. {
            let replay = Replay { frozen: vec![(thread, steps)], ..Replay::new(self.seed) };
            let mut freezes = |scheduler: &mut dyn Scheduler| {
                search.attempt_and(&replay, scheduler, |sim| sim.is_frozen(thread))
            };
            let mut alone_first = |sim: &Simulation| {
                (sim.runnable().contains(&thread) && !sim.is_waiting(thread)).then_some(thread)
            };
            let mut froze = freezes(&mut alone_first)? | freezes(&mut LockStep::new())?;
            for seed in self.seeds(RUNS_PER_FREEZE) {
                froze |= freezes(&mut Random::new(seed.wrapping_add(steps * RUNS_PER_FREEZE)))?;
            }
            if !froze {
                break;
            }
        }
        Ok(())
    }
}

impl Default for Plan {
    fn default() -> Self {
        Self::new()
    }
}

/// A random number of threads, short of all, each at a random one of its `typical` number of steps.
fn random_freezes(seed: u64, typical: &[u64]) -> Vec<(usize, u64)> {
    let random = Caller::seeded(seed.rotate_left(32) ^ 1);
    let mut threads: Vec<usize> = (0..typical.len()).collect();
    let survivors = 1 + random.below(threads.len().saturating_sub(1));
    for _ in 0..survivors.min(threads.len()) {
        threads.remove(random.below(threads.len()));
    }
    let freeze_point = |thread: usize| random.below(typical[thread] as usize + 1) as u64;
    threads.into_iter().map(|thread| (thread, freeze_point(thread))).collect()
}

enum Stop {
    Found(Counterexample),
    Failed(SimError),
}

struct Search<'a> {
    scenario: &'a Scenario,
    coverage: Vec<Coverage>,
}

impl Search<'_> {
    fn begin(&mut self, strategy: &str) {
        self.coverage.push(Coverage { strategy: strategy.to_owned(), runs: 0, steps: 0 });
    }

    fn attempt(&mut self, replay: &Replay, scheduler: &mut dyn Scheduler) -> Result<(), Stop> {
        self.attempt_and(replay, scheduler, |_| ())
    }

    /// Makes one run, and if it passes gives what `look` sees at its end.
    fn attempt_and<T>(
        &mut self,
        replay: &Replay,
        scheduler: &mut dyn Scheduler,
        look: impl FnOnce(&Simulation) -> T,
    ) -> Result<T, Stop> {
        let outcome = replay.lend(self.scenario, false, |run| {
            let verdict = run.finish(scheduler)?;
            if let Some(coverage) = self.coverage.last_mut() {
                coverage.runs += 1;
                coverage.steps += run.sim.now();
            }
            Ok(verdict.map(|()| look(&run.sim)).map_err(|violation| {
                let replay = Replay { schedule: run.sim.schedule().clone(), ..replay.clone() };
                Counterexample { violation, replay }
            }))
        });
        outcome.map_err(Stop::Failed)?.map_err(Stop::Found)
    }
}
