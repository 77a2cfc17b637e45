//! The paper's benchmark: each thread keeps some of its names, and takes and returns the rest in turn.

use renaming_harness::Error;

use super::arrays::{Array, Kind, Taken, Tally, Watched};
use super::generators::Generator;

/// The paper's N/n.
const NAMES_EACH: usize = 1000;

#[derive(Clone, Copy)]
pub(super) struct Load {
    pub(super) threads: usize,
    /// The percentage of each thread's names that it never releases.
    pub(super) prefill: usize,
    /// The array's slots, as a percentage of all names.
    pub(super) slots: usize,
    /// `None` is the library's own.
    pub(super) generator: Option<Generator>,
}

impl Load {
    /// As in the paper's Figure 2.
    pub(super) const fn usual(threads: usize) -> Self {
        Self { threads, prefill: 50, slots: 200, generator: None }
    }

    pub(super) fn capacity(self) -> usize {
        self.threads * NAMES_EACH
    }

    pub(super) fn kept(self) -> usize {
        NAMES_EACH * self.prefill / 100
    }

    pub(super) fn churned(self) -> usize {
        NAMES_EACH - self.kept()
    }

    pub(super) fn array(self, kind: Kind) -> Result<Array, Error> {
        Array::new(kind, self.capacity(), self.slots)
    }
}

#[derive(Clone, Default)]
struct Emulated {
    names: Vec<usize>,
    releasing: bool,
    worst: usize,
}

impl Emulated {
    /// One acquire or release.
    fn step(&mut self, array: &mut Watched, churned: usize) -> Result<Option<Taken>, Error> {
        if self.releasing {
            self.names.pop().into_iter().for_each(|name| array.release(name));
            self.releasing = !self.names.is_empty();
            return Ok(None);
        }
        let taken = array.acquire()?;
        self.names.push(taken.name);
        self.releasing = self.names.len() == churned;
        Ok(Some(taken))
    }
}

/// The probes of an acquire over `operations` acquires and releases: their mean, their deviation, the
/// mean of each thread's worst, and the worst of all. Threads take whole operations in random turns.
pub(super) fn probes(
    kind: Kind,
    load: Load,
    operations: usize,
    seed: u64,
) -> Result<[f64; 4], Error> {
    let mut array = Watched::new(load.array(kind)?, seed);
    if let Some(generator) = load.generator {
        array.draw_from(generator, seed);
    }
    (0..load.threads * load.kept()).try_for_each(|_| array.acquire().map(drop))?;
    let (mut threads, churned) = (vec![Emulated::default(); load.threads], load.churned());
    // Real threads drift apart, so each starts at a random point of its round.
    for thread in &mut threads {
        for _ in 0..array.dice.below(2 * churned) {
            thread.step(&mut array, churned)?;
        }
    }
    let mut tally = Tally::default();
    for _ in 0..operations {
        let thread = &mut threads[array.dice.below(load.threads)];
        if let Some(taken) = thread.step(&mut array, churned)? {
            tally.add(&taken);
            thread.worst = thread.worst.max(taken.probes);
        }
    }
    let worsts: usize = threads.iter().map(|thread| thread.worst).sum();
    Ok([tally.mean(), tally.deviation(), worsts as f64 / load.threads as f64, tally.worst])
}
