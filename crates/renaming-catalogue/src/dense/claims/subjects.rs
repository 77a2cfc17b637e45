//! The algorithms of the paper's tables and conclusion, and one control, in the simulator.

use moir_anderson::{Bitmap, CounterTree, Decrement, OneTimeFolded};
use renaming_core::Renaming;
use renaming_harness::Error;
use renaming_sim::schedulers::{LockStep, Random, RoundRobin};
use renaming_sim::{Cost, Scheduler, Sim};

use super::primitives::Fused;
use crate::dense::theorems::{Player, Theorem};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    Theorem(Theorem),
    /// The conclusion's grid of about k^2/4 names.
    Folded,
    /// Theorem 4 with b = 1.
    TestAndSet,
    /// Theorem 5 with the conclusion's lock-free `bounded_decrement`.
    FetchAndDecrement,
    /// Reads all k flags before it acquires, however few processes there are.
    Collecting,
}

/// The worst of several schedules.
#[derive(Default)]
pub(super) struct Worst {
    /// One more than the greatest name given.
    pub(super) names: f64,
    /// The steps of an acquire and its release, as the library takes them.
    pub(super) steps: f64,
    /// The same with the paper's primitives as single steps.
    pub(super) primitives: f64,
}

impl Subject {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Theorem(theorem) => theorem.listing().name,
            Self::Folded => "one-time-folded",
            Self::TestAndSet => "test-and-set",
            Self::FetchAndDecrement => "fetch-and-decrement tree",
            Self::Collecting => "a collect before each acquire",
        }
    }

    /// The greatest k that takes about a second.
    pub(super) fn greatest_k(self) -> usize {
        match self {
            Self::Theorem(theorem) => theorem.greatest_k(),
            _ => 512,
        }
    }

    pub(super) fn uses_primitives(self) -> bool {
        use Theorem::{Bitmap, BitmapTree, CounterTree};
        matches!(self, Self::TestAndSet | Self::Theorem(Bitmap | CounterTree | BitmapTree))
    }

    fn build(self, k: usize) -> Result<Player, Error> {
        Ok(match self {
            Self::Theorem(theorem) => theorem.build(k)?,
            Self::Folded => Player::one_time(OneTimeFolded::try_new_in(k, Sim)?),
            Self::TestAndSet => Player::long_lived(Bitmap::try_with_word_bits_in(k, 1, Sim)?),
            Self::FetchAndDecrement => {
                let decrement = Decrement::FetchAndDecrement;
                Player::long_lived(CounterTree::try_with_decrement_in(k, decrement, Sim)?)
            }
            Self::Collecting => {
                let names = CounterTree::try_new_in(k, Sim)?;
                Player::acquiring(k, move || {
                    names.held().for_each(drop);
                    names.acquire_index()
                })
            }
        })
    }

    /// Lets `processes` of a possible k each take a name, and then give it back if they can.
    pub(super) fn worst(self, k: usize, processes: usize, seed: u64) -> Result<Worst, Error> {
        let mut worst = Worst::default();
        let mut play = |scheduler: &mut dyn Scheduler| {
            let operations = self.build(k)?.play(processes, scheduler)?;
            let names = operations.iter().map(|&(name, _)| (name + 1) as f64);
            worst.names = names.fold(worst.names, f64::max);
            Ok::<Vec<Cost>, Error>(operations.into_iter().map(|(_, cost)| cost).collect())
        };
        let (mut steps, mut primitives) = (0, 0);
        let plain: [&mut dyn Scheduler; 3] =
            [&mut RoundRobin::to_completion(), &mut LockStep::new(), &mut Random::new(seed)];
        for scheduler in plain {
            steps = play(scheduler)?.iter().map(|cost| cost.steps).fold(steps, u64::max);
        }
        if self.uses_primitives() {
            let mut most = |costs: Vec<Cost>, halves: &[u64]| {
                let each = costs.iter().zip(halves).map(|(cost, halves)| cost.steps - halves);
                primitives = each.fold(primitives, u64::max);
            };
            let mut in_turn = Fused::new(RoundRobin::new(1), processes);
            most(play(&mut in_turn)?, &in_turn.halves);
            let mut random = Fused::new(Random::new(seed), processes);
            most(play(&mut random)?, &random.halves);
        } else {
            primitives = steps;
        }
        Ok(Worst { steps: steps as f64, primitives: primitives as f64, ..worst })
    }
}
