//! The paper's Tables 1 and 2, in the simulator: names used and steps taken against k.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use moir_anderson::{
    Bitmap, BitmapTree, CounterTree, LongLivedGrid, OneTimeCompact, OneTimeGrid, OneTimeRenaming,
};
use renaming_core::{Full, Renaming, SizeError};
use renaming_harness::renaming::{Algorithm, algorithms};
use renaming_harness::{Benchmark, Error, Listing, Sample};
use renaming_scenarios::bounds::{self, Rivalry};
use renaming_sim::check::Claims;
use renaming_sim::schedulers::{LockStep, Random, RoundRobin};
use renaming_sim::{Cost, Scheduler, Sim, Simulation, measure};

/// The b of Theorems 4 and 6.
const B: usize = 64;
const RANDOM_RUNS: u64 = 2;

/// The paper's six results, in its order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Theorem {
    OneTimeGrid,
    OneTimeCompact,
    Grid,
    Bitmap,
    CounterTree,
    BitmapTree,
}

/// What k processes did, over several schedules. As in the paper, an operation of a long-lived
/// algorithm is an acquire and its release.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Figures {
    /// How many names the algorithm has.
    pub(crate) namespace: usize,
    /// One more than the greatest name that it gave.
    pub(crate) names_used: usize,
    /// The most steps of an operation when the processes ran one after another. No compare-and-swap
    /// fails then.
    pub(crate) uncontended_steps: u64,
    /// The most steps of an operation under any of the schedules.
    pub(crate) worst_steps: u64,
    /// What `verify` allows for `worst_steps`.
    pub(crate) bound: u64,
    pub(crate) mean_steps: f64,
    pub(crate) mean_transfers: f64,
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
            Self::OneTimeGrid | Self::Bitmap | Self::CounterTree | Self::BitmapTree => 1024,
        }
    }

    /// Lets k processes each take a name, and then give it back if they can: one after another, in
    /// lock step, and under random schedules from `seed`.
    ///
    /// # Errors
    ///
    /// If `k` is 0 or too great, or a process is refused or shares a name.
    pub(crate) fn run(self, k: usize, seed: u64) -> Result<Figures, Error> {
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
        let most_steps = |of: &[(usize, Cost)]| of.iter().map(|(_, cost)| cost.steps).max();
        let total = operations.iter().fold(Cost::default(), |total, &(_, cost)| total + cost);
        let claims = self.claims(k);
        Ok(Figures {
            namespace,
            names_used: operations.iter().map(|(name, _)| name + 1).max().unwrap_or(0),
            uncontended_steps: most_steps(&operations[..k]).unwrap_or(0),
            worst_steps: most_steps(&operations).unwrap_or(0),
            bound: claims.acquire_steps.into_iter().chain(claims.release_steps).sum(),
            mean_steps: total.steps as f64 / operations.len() as f64,
            mean_transfers: total.transfers as f64 / operations.len() as f64,
        })
    }

    fn claims(self, k: usize) -> Claims {
        let rivalry = Rivalry { threads: k, acquires: k };
        match self {
            Self::OneTimeGrid => bounds::one_time_grid(k, k),
            Self::OneTimeCompact => bounds::one_time_compact(k),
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
            benchmark.leave_out(
                name,
                format!("of {} above {greatest} simulated threads", workload.name),
            );
            continue;
        }
        benchmark.add(name, move |trial| {
            let figures = theorem.run(k, trial.seed)?;
            Ok(Sample::default()
                .metric("steps_per_op", figures.mean_steps)
                .metric("transfers_per_op", figures.mean_transfers)
                .metric("uncontended_steps", figures.uncontended_steps as f64)
                .metric("worst_steps", figures.worst_steps as f64)
                .metric("step_bound", figures.bound as f64)
                .metric("names_used", figures.names_used as f64)
                .metric("namespace", figures.namespace as f64))
        });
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
        let acquired = each(k, scheduler, move |_| (self.acquire)())?;
        let names: Vec<usize> = acquired.iter().filter_map(|(name, _)| name.ok()).collect();
        if names.iter().collect::<BTreeSet<_>>().len() != k {
            return Err(Error::Wrong(format!("{k} processes did not get {k} different names")));
        }
        let held = names.clone();
        let released = each(k, scheduler, move |thread| {
            if let Some(names) = &self.long_lived {
                // SAFETY: each name was acquired above, and is released by one thread.
                unsafe { names.release_index(held[thread]) }
            }
        })?;
        let costs = acquired.iter().zip(released).map(|(acquire, release)| acquire.1 + release.1);
        Ok(names.into_iter().zip(costs).collect())
    }
}

/// Runs `operation` once on each of `threads` simulated threads, and gives the results in their order.
fn each<T: 'static>(
    threads: usize,
    scheduler: &mut dyn Scheduler,
    operation: impl Fn(usize) -> T + 'static,
) -> Result<Vec<(T, Cost)>, Error> {
    let results = Rc::new(RefCell::new(Vec::new()));
    Simulation::scope(0, |sim| {
        sim.spawn_each(threads, &results, move |results, thread| {
            let result = measure(|| operation(thread));
            results.borrow_mut().push((thread, result));
        });
        sim.run(scheduler)
    })?;
    let mut results = results.take();
    results.sort_by_key(|&(thread, _)| thread);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}
