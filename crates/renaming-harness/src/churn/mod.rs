//! Timed loops for whatever hands out a number and takes it back: names, ids and a slab's keys.

mod belt;
mod contestant;
pub(crate) mod loops;
mod store;

pub(crate) use belt::Belt;
pub(crate) use contestant::Contestant;
pub use loops::{Draws, ROUND};
pub(crate) use store::Keyed;
pub use store::{LockedSlab, Store};

use crate::timing::timed_loop;
use crate::{Error, Sample, Trial};

/// How each thread uses a [`Store`].
#[derive(Clone, Copy, Debug)]
pub enum Churn {
    /// Takes one and gives it back.
    One,
    /// Takes this many, and then gives them all back.
    Waves(usize),
    /// Replaces random ones of those that it holds.
    Steady {
        /// How many it holds.
        held: usize,
        /// How many it gives back before it takes as many.
        batch: usize,
    },
    /// Even threads take, and odd threads give back.
    Handoff,
}

/// How many keys are taken and given back in a second.
pub fn time<S: Store>(
    store: S,
    churn: Churn,
    threads: usize,
    trial: &Trial,
) -> Result<Sample, Error> {
    let names = &Keyed(store);
    let belts: &[_] = &Belt::several(threads / 2, usize::MAX);
    let (wave, held) = match churn {
        Churn::One => (0, 0),
        Churn::Waves(size) => (size, 0),
        Churn::Steady { held, .. } => (0, held),
        Churn::Handoff => (ROUND, 0),
    };
    let worker = |thread: usize| {
        let (mut hint, mut buffer) = (names.local(thread), Vec::with_capacity(wave));
        let mut keys = loops::take_many(names, &mut hint, held);
        let mut draws = Draws::new(held, trial, thread);
        move || match churn {
            Churn::One => loops::single(names, &mut hint),
            Churn::Waves(size) => loops::waves(names, &mut hint, &mut buffer, size),
            Churn::Steady { batch, .. } => {
                loops::scattered(names, &mut hint, &mut keys, draws.round(), batch)
            }
            Churn::Handoff => match thread % 2 {
                0 => belts[thread / 2].produce(names, &mut hint, &mut buffer),
                _ => belts[thread / 2].consume(names, &mut hint, &mut buffer),
            },
        }
    };
    timed_loop(threads, trial, worker).map(Sample::throughput)
}
