//! The paper's Tables 1 and 2, in the simulator: names used and steps taken against k.

use std::cell::RefCell;
use std::rc::Rc;

use moir_anderson::{
    Bitmap, BitmapTree, CounterTree, LongLivedGrid, OneTimeCompact, OneTimeFolded, OneTimeGrid,
    OneTimeRenaming,
};
use renaming_core::{Full, Renaming, SizeError};
use renaming_harness::plan::Outcome;
use renaming_harness::renaming::{Algorithm, algorithms};
use renaming_harness::{Benchmark, Error, Listing, Sample};
use renaming_scenarios::bounds::{self, Rivalry};
use renaming_sim::check::Claims;
use renaming_sim::schedulers::{LockStep, Random, RoundRobin};
use renaming_sim::{Cost, Scheduler, Sim, Simulation, measure};

use crate::shared::count_distinct;

/// The b of Theorems 4 and 6.
const B: usize = 64;
const RANDOM_RUNS: u64 = 2;

/// The paper's six results in its order, and then the grid that its conclusion promises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Theorem {
    OneTimeGrid,
    OneTimeCompact,
    Grid,
    Bitmap,
    CounterTree,
    BitmapTree,
    Folded,
}

impl Theorem {
    pub(crate) const ALL: [Self; 6] = [
        Self::OneTimeGrid,
        Self::OneTimeCompact,
        Self::Grid,
        Self::Bitmap,
        Self::CounterTree,
        Self::BitmapTree,
    ];

    pub(crate) const fn listing(self) -> Listing {
        match self {
            Self::OneTimeGrid => Listing::ours(
                "one-time-grid",
                "Moir-Anderson Theorem 1: k(k+1)/2 names from a grid of splitters",
            ),
            Self::OneTimeCompact => Listing::ours(
                "one-time-compact",
                "Moir-Anderson Theorem 2: 2k-1 names from the grid and Borowsky-Gafni",
            ),
            Self::Folded => Listing::ours(
                "one-time-folded",
                "Moir-Anderson's conclusion: about k^2/4 names from the grid, with its corners folded in",
            ),
            Self::Grid => algorithms::Grid::LISTING,
            Self::Bitmap => algorithms::Bits::LISTING,
            Self::CounterTree => algorithms::Counters::LISTING,
            Self::BitmapTree => algorithms::CountersOverBits::LISTING,
        }
    }

    /// The greatest k that [`run`](Self::run) accepts. It then takes about a second.
    pub(crate) fn greatest_k(self) -> usize {
        match self {
            Self::OneTimeCompact => 32,
            Self::Grid => 128,
            Self::Folded => 512,
            Self::OneTimeGrid | Self::Bitmap | Self::CounterTree | Self::BitmapTree => 1024,
        }
    }

    /// Lets k processes each take a name, and then give it back if they can: one after another, in
    /// lock step, and under random schedules from `seed`. As in the paper, an operation of a long-lived
    /// algorithm is an acquire and its release.
    ///
    /// # Errors
    ///
    /// If `k` is 0 or too great, or a process is refused or shares a name.
    pub(crate) fn run(self, k: usize, seed: u64) -> Outcome {
        SizeError::check("k", k, 1..=self.greatest_k())?;
        let mut schedulers: Vec<Box<dyn Scheduler>> =
            vec![Box::new(RoundRobin::to_completion()), Box::new(LockStep::new())];
        for run in 0..RANDOM_RUNS {
            schedulers.push(Box::new(Random::new(seed.wrapping_add(run))));
        }
        let (mut operations, mut namespace) = (Vec::new(), 0);
        for scheduler in &mut schedulers {
            let player = self.build(k)?;
            namespace = player.namespace;
            operations.extend(player.play(k, scheduler.as_mut())?);
        }
        let most =
            |of: &[(usize, Cost)]| of.iter().map(|(_, cost)| cost.steps as f64).reduce(f64::max);
        let total = operations.iter().fold(Cost::default(), |total, &(_, cost)| total + cost);
        let names_used = operations.iter().map(|(name, _)| name + 1).max().unwrap_or(0);
        let Claims { acquire_steps, release_steps, .. } = self.claims(k);
        Ok(Sample::simulated(total, operations.len())
            // The first schedule runs one process after another, so no compare-and-swap fails.
            .metric("uncontended_steps", most(&operations[..k]))
            .metric("worst_steps", most(&operations))
            .metric("step_bound", (acquire_steps.unwrap_or(0) + release_steps.unwrap_or(0)) as f64)
            .metric("names_used", names_used as f64)
            .metric("namespace", namespace as f64))
    }

    fn claims(self, k: usize) -> Claims {
        let rivalry = Rivalry { threads: k, acquires: k };
        match self {
            Self::OneTimeGrid => bounds::one_time_grid(k, k),
            Self::OneTimeCompact => bounds::one_time_compact(k),
            // The grid, and one more splitter that guards the name.
            Self::Folded => Claims::default().steps(4 * k as u64 + 4, 0),
            Self::Grid => bounds::lending_grid(k, k),
            Self::Bitmap => bounds::bitmap(k, B, rivalry),
            Self::CounterTree => bounds::counter_tree(k, rivalry),
            Self::BitmapTree => bounds::bitmap_tree(k, B, rivalry),
        }
    }

    pub(super) fn build(self, k: usize) -> Result<Player, SizeError> {
        Ok(match self {
            Self::OneTimeGrid => Player::one_time(OneTimeGrid::try_new_in(k, Sim)?),
            Self::OneTimeCompact => Player::one_time(OneTimeCompact::try_new_in(k, Sim)?),
            Self::Folded => Player::one_time(OneTimeFolded::try_new_in(k, Sim)?),
            Self::Grid => Player::long_lived(LongLivedGrid::try_new_in(k, k, Sim)?),
            Self::Bitmap => Player::long_lived(Bitmap::try_new_in(k, Sim)?),
            Self::CounterTree => Player::long_lived(CounterTree::try_new_in(k, Sim)?),
            Self::BitmapTree => Player::long_lived(BitmapTree::try_new_in(k, Sim)?),
        })
    }
}

/// A benchmark of `theorems` with `k` simulated threads.
pub(crate) fn benchmark(workload: Listing, theorems: &[Theorem], k: usize) -> Benchmark {
    let mut benchmark = Benchmark::new(workload, "names", k).capacity(k);
    for &theorem in theorems {
        let (name, greatest) = (theorem.listing(), theorem.greatest_k());
        if k > greatest {
            let reason = format!("of {} above {greatest} simulated threads", workload.name);
            benchmark.leave_out(name, reason);
        } else {
            benchmark.add(name, move |trial| theorem.run(k, trial.seed));
        }
    }
    benchmark
}

/// One object of either kind.
pub(super) struct Player {
    namespace: usize,
    acquire: Box<dyn Fn() -> Result<usize, Full>>,
    /// The same object, if it has a release.
    long_lived: Option<Rc<dyn Renaming>>,
}

impl Player {
    pub(super) fn one_time(names: impl OneTimeRenaming + 'static) -> Self {
        Self::acquiring(names.namespace(), move || names.acquire())
    }

    pub(super) fn acquiring(
        namespace: usize,
        acquire: impl Fn() -> Result<usize, Full> + 'static,
    ) -> Self {
        Self { namespace, acquire: Box::new(acquire), long_lived: None }
    }

    pub(super) fn long_lived(names: impl Renaming + 'static) -> Self {
        let names = Rc::new(names);
        let (namespace, long_lived) = (names.namespace(), Some(names.clone() as _));
        Self { namespace, acquire: Box::new(move || names.acquire_index()), long_lived }
    }

    /// Each process's name and cost. Nobody releases until all have acquired.
    pub(super) fn play(
        self,
        k: usize,
        scheduler: &mut dyn Scheduler,
    ) -> Result<Vec<(usize, Cost)>, Error> {
        let operations = Rc::new(RefCell::new(vec![(usize::MAX, Cost::default()); k]));
        let mut each = |operation: Box<dyn Fn(usize) -> Option<usize>>| {
            Simulation::scope(0, |sim| {
                sim.spawn_each(k, &operations, move |operations, thread| {
                    let (name, before) = operations.borrow()[thread];
                    let (acquired, cost) = measure(|| operation(name));
                    operations.borrow_mut()[thread] = (acquired.unwrap_or(name), before + cost);
                });
                sim.run(scheduler)
            })
        };
        each(Box::new(move |_| (self.acquire)().ok()))?;
        let names =
            operations.borrow().iter().map(|it| it.0).filter(|&it| it != usize::MAX).collect();
        if count_distinct(names) != k {
            return Err(Error::Wrong(format!("{k} processes did not get {k} different names")));
        }
        each(Box::new(move |name| {
            // SAFETY: each name was acquired above, and is released by one thread.
            unsafe { self.long_lived.as_ref()?.release_index(name) };
            None
        }))?;
        Ok(operations.take())
    }
}
