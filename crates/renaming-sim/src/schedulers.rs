//! Who goes next.
//!
//! A given schedule is [`Schedule::replay`](crate::Schedule::replay), the exhaustive search is
//! [`check::Plan::exhaustive`](crate::check::Plan::exhaustive), and a thread is frozen under any of
//! them by [`Simulation::freeze_after`]. An adversary of your own is a closure.

use renaming_core::Caller;

use crate::{Schedule, SimError, Simulation};

/// Picks the thread that takes the next step.
///
/// ```
/// use renaming_core::memory::Memory;
/// use renaming_sim::{Sim, Simulation};
///
/// let mut youngest_first = |sim: &Simulation| sim.runnable().last().copied();
/// Simulation::scope(0, |sim| {
///     (0..3).for_each(|_| _ = sim.spawn(|| Sim::pause(0)));
///     sim.run(&mut youngest_first)?;
///     assert_eq!(sim.schedule().to_string(), "2,1,0");
///     Ok::<(), renaming_sim::SimError>(())
/// })?;
/// # Ok::<(), renaming_sim::SimError>(())
/// ```
pub trait Scheduler {
    /// One of [`Simulation::runnable`], or `None` to stop.
    fn pick(&mut self, sim: &Simulation) -> Option<usize>;
}

impl Simulation<'_> {
    /// Takes steps for as long as `scheduler` picks threads.
    ///
    /// # Errors
    ///
    /// As [`step`](Self::step).
    pub fn run(&mut self, scheduler: &mut (impl Scheduler + ?Sized)) -> Result<(), SimError> {
        self.early_failure()?;
        while let Some(thread) = scheduler.pick(self) {
            self.step(thread)?;
        }
        Ok(())
    }
}

impl Schedule {
    /// A scheduler that takes exactly these steps and then stops.
    #[must_use]
    pub fn replay(&self) -> impl Scheduler {
        let mut steps = self.iter();
        move |_: &Simulation| steps.next()
    }
}

impl<F: FnMut(&Simulation) -> Option<usize>> Scheduler for F {
    fn pick(&mut self, sim: &Simulation) -> Option<usize> {
        self(sim)
    }
}

/// A scheduler's draws must not be those of a thread that has the same seed.
fn generator(seed: u64) -> Caller {
    Caller::seeded(!seed)
}

/// The runnable threads in cyclic order, starting after the one that stepped last.
fn in_turn(sim: &Simulation) -> impl Iterator<Item = usize> {
    let last = sim.schedule().last();
    let (early, late) =
        sim.runnable().split_at(sim.runnable().partition_point(|&t| Some(t) <= last));
    late.iter().chain(early).copied()
}

/// Each step goes to a thread chosen uniformly at random.
///
#[doc = include_str!("order.md")]
/// use renaming_sim::schedulers::Random;
///
/// assert_eq!(order(&mut Random::new(7)), order(&mut Random::new(7)));
/// ```
#[derive(Debug)]
pub struct Random(Caller);

impl Random {
    /// The same seed makes the same choices.
    pub fn new(seed: u64) -> Self {
        Self(generator(seed))
    }
}

impl Scheduler for Random {
    #[inline]
    fn pick(&mut self, sim: &Simulation) -> Option<usize> {
        sim.runnable().get(self.0.below(sim.runnable().len())).copied()
    }
}

/// Threads take turns of a fixed number of steps. A thread that pauses ends its turn.
///
#[doc = include_str!("order.md")]
/// use renaming_sim::schedulers::RoundRobin;
///
/// assert_eq!(order(&mut RoundRobin::new(2)), "0,0,1,1,0,1");
/// ```
#[derive(Clone, Debug)]
pub struct RoundRobin {
    quantum: u64,
    used: u64,
}

impl RoundRobin {
    /// Turns of `quantum` steps, and of one at least.
    pub fn new(quantum: u64) -> Self {
        Self { quantum, used: 0 }
    }

    /// Each thread runs until it finishes or has to wait.
    pub fn to_completion() -> Self {
        Self::new(u64::MAX)
    }
}

impl Scheduler for RoundRobin {
    fn pick(&mut self, sim: &Simulation) -> Option<usize> {
        let can_go_on =
            |thread| !sim.is_finished(thread) && !sim.is_frozen(thread) && !sim.is_waiting(thread);
        let current =
            sim.schedule().last().filter(|&last| self.used < self.quantum && can_go_on(last));
        self.used = if current.is_some() { self.used + 1 } else { 1 };
        current.or_else(|| in_turn(sim).next())
    }
}

/// Rounds in which every thread takes one step, all loads before any write, as on a synchronous
/// machine. Threads that run the same code therefore see the same values and collide.
///
#[doc = include_str!("order.md")]
/// use renaming_sim::schedulers::LockStep;
///
/// assert_eq!(order(&mut LockStep::new()), "0,1,0,1,0,1");
/// ```
#[derive(Clone, Debug, Default)]
pub struct LockStep {
    /// What is left of the round, last first.
    round: Vec<usize>,
}

impl LockStep {
    /// Starts at the beginning of a round.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Scheduler for LockStep {
    fn pick(&mut self, sim: &Simulation) -> Option<usize> {
        if self.round.is_empty() {
            self.round.extend(sim.runnable().iter().rev());
            self.round.sort_by_key(|&thread| sim.pending(thread).map(|next| !next.op.writes()));
        }
        self.round.pop()
    }
}

/// Probabilistic concurrency testing, after Burckhardt, Kothari, Musuvathi and Nagarakatte, "A
/// Randomized Scheduler with Probabilistic Guarantees of Finding Bugs".
///
/// Threads get random priorities and the highest runs. At `depth - 1` random steps the running thread
/// drops below all others. So does a thread that has to wait.
///
#[doc = include_str!("order.md")]
/// use renaming_sim::schedulers::Pct;
///
/// let undisturbed = order(&mut Pct::new(7, 1, 6));
/// assert!(undisturbed == "0x3,1x3" || undisturbed == "1x3,0x3");
/// ```
#[derive(Debug)]
pub struct Pct {
    random: Caller,
    priorities: Vec<i64>,
    lowest: i64,
    change_points: Vec<u64>,
}

impl Pct {
    /// Aims at bugs that need `depth` events in a certain order, in runs of about `steps` steps.
    pub fn new(seed: u64, depth: usize, steps: u64) -> Self {
        let (random, steps) = (generator(seed), steps.try_into().unwrap_or(usize::MAX));
        let change_points = (1..depth).map(|_| 1 + random.below(steps) as u64).collect();
        Self { random, priorities: Vec::new(), lowest: 0, change_points }
    }
}

impl Scheduler for Pct {
    fn pick(&mut self, sim: &Simulation) -> Option<usize> {
        self.priorities.resize_with(sim.threads(), || (self.random.random() >> 1) as i64);
        if let Some(last) = sim.schedule().last()
            && (sim.is_waiting(last) || self.change_points.contains(&sim.now()))
        {
            self.lowest -= 1;
            self.priorities[last] = self.lowest;
        }
        sim.runnable().iter().copied().max_by_key(|&thread| self.priorities[thread])
    }
}
