//! The algorithms of the paper's tables and conclusion, and one control, in the simulator.

use moir_anderson::{Bitmap, CounterTree, Decrement};
use renaming_core::Renaming;
use renaming_harness::Error;
use renaming_sim::schedulers::{LockStep, Random, RoundRobin};
use renaming_sim::{Scheduler, Sim};

use super::primitives::Fused;
use crate::dense::simulate::{Player, Theorem};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    Theorem(Theorem),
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
            worst.names = operations.iter().map(|it| (it.0 + 1) as f64).fold(worst.names, f64::max);
            Ok::<Vec<u64>, Error>(operations.iter().map(|(_, cost)| cost.steps).collect())
        };
        let (mut steps, mut primitives) = (0, 0);
        let plain: [&mut dyn Scheduler; 3] =
            [&mut RoundRobin::to_completion(), &mut LockStep::new(), &mut Random::new(seed)];
        for scheduler in plain {
            steps = play(scheduler)?.into_iter().fold(steps, u64::max);
        }
        if !self.uses_primitives() {
            return Ok(Worst { steps: steps as f64, primitives: steps as f64, ..worst });
        }
        for inner in [&mut RoundRobin::new(1) as &mut dyn Scheduler, &mut Random::new(seed)] {
            let mut fused = Fused::new(inner, processes);
            let each = play(&mut fused)?.into_iter().zip(fused.halves);
            primitives = each.map(|(steps, halves)| steps - halves).fold(primitives, u64::max);
        }
        Ok(Worst { steps: steps as f64, primitives: primitives as f64, ..worst })
    }
}
