//! The innermost loops, which are compiled for each contestant. Each does a round, and says how many
//! operations that was.

use std::hint::black_box;
use std::thread;
use std::time::{Duration, Instant};

use renaming_core::Caller;

use super::contestant::Contestant;
use crate::Trial;

/// Operations between two looks at the clock, where the workload has no batch of its own.
pub const ROUND: usize = 256;

/// Random indices, drawn beforehand so that the generator is not timed.
#[derive(Debug)]
pub struct Draws {
    indices: Vec<u32>,
    at: usize,
}

impl Draws {
    /// Those of `thread` below `bound`, too many for a branch predictor to learn.
    pub fn new(bound: usize, trial: &Trial, thread: usize) -> Self {
        Self::at_least((4 * bound).clamp(1 << 14, 1 << 20), bound, trial.seed, thread)
    }

    pub(crate) fn at_least(count: usize, bound: usize, seed: u64, thread: usize) -> Self {
        let random = Caller::seeded(seed.rotate_left(32) ^ thread as u64);
        let count = if bound == 0 { 0 } else { count.next_multiple_of(ROUND) };
        Self { indices: (0..count).map(|_| random.below(bound) as u32).collect(), at: 0 }
    }

    /// The next [`ROUND`] of them. After the last they begin again.
    #[inline]
    pub fn round(&mut self) -> &[u32] {
        self.at = (self.at + ROUND) % self.indices.len();
        &self.indices[self.at..][..ROUND]
    }
}

#[inline(always)]
fn take<'a, C: Contestant>(names: &'a C, local: &mut C::Local<'a>) -> C::Name<'a> {
    match names.try_take(local) {
        Some(name) => name,
        None => take_after_refusal(names, local),
    }
}

#[cold]
#[inline(never)]
fn take_after_refusal<'a, C: Contestant>(names: &'a C, local: &mut C::Local<'a>) -> C::Name<'a> {
    let start = Instant::now();
    loop {
        if let Some(name) = names.try_take(local) {
            return name;
        }
        thread::yield_now();
        assert!(
            start.elapsed() < Duration::from_secs(10),
            "every acquire was refused for 10 seconds"
        );
    }
}

/// `count` names, each in a place that can be empty for a while.
#[inline(never)]
pub(crate) fn take_many<'a, C: Contestant>(
    names: &'a C,
    local: &mut C::Local<'a>,
    count: usize,
) -> Vec<Option<C::Name<'a>>> {
    let mut held = Vec::with_capacity(count);
    for _ in 0..count {
        held.push(Some(take(names, local)));
    }
    held
}

/// Acquires `count` names into `held`, which is empty and has room. Written out because `extend` is
/// not always inlined, and then costs the fastest contestants as much as their acquire.
#[inline(always)]
pub(super) fn refill<'a, C: Contestant>(
    names: &'a C,
    local: &mut C::Local<'a>,
    held: &mut Vec<C::Name<'a>>,
    count: usize,
) {
    assert!(held.is_empty());
    for place in &mut held.spare_capacity_mut()[..count] {
        place.write(take(names, local));
    }
    // SAFETY: the first `count` places were written just now.
    unsafe { held.set_len(count) };
}

#[inline(never)]
pub(crate) fn single<'a, C: Contestant>(names: &'a C, local: &mut C::Local<'a>) -> u64 {
    for _ in 0..ROUND {
        // The name goes through memory, as one does that a program stores or passes on. If only its
        // index did, the guard would stay in registers and its work would hide behind the swap.
        let name = black_box(take(names, local));
        names.give(name, local);
    }
    ROUND as u64
}

#[inline(never)]
pub(crate) fn waves<'a, C: Contestant>(
    names: &'a C,
    local: &mut C::Local<'a>,
    held: &mut Vec<C::Name<'a>>,
    size: usize,
) -> u64 {
    let waves = ROUND.div_ceil(size);
    for _ in 0..waves {
        refill(names, local, held, size);
        names.give_all(held, local);
    }
    (waves * size) as u64
}

#[inline(never)]
pub(crate) fn steady<'a, C: Contestant>(
    names: &'a C,
    local: &mut C::Local<'a>,
    held: &mut [Option<C::Name<'a>>],
    victims: &[u32],
) -> u64 {
    for &victim in victims {
        let place = &mut held[victim as usize];
        if let Some(name) = place.take() {
            names.give(name, local);
        }
        // What it replaces is `None`, and forgetting that spares a test for a guard to drop.
        std::mem::forget(place.replace(take(names, local)));
    }
    victims.len() as u64
}

/// As [`steady`], but it gives back `batch` names before it replaces them.
#[inline(never)]
pub(super) fn scattered<'a, C: Contestant>(
    names: &'a C,
    local: &mut C::Local<'a>,
    held: &mut [Option<C::Name<'a>>],
    victims: &[u32],
    batch: usize,
) -> u64 {
    let mut replaced = 0;
    for victims in victims.chunks(batch) {
        for &victim in victims {
            if let Some(name) = held[victim as usize].take() {
                names.give(name, local);
                replaced += 1;
            }
        }
        for &victim in victims {
            if held[victim as usize].is_none() {
                held[victim as usize] = Some(take(names, local));
            }
        }
    }
    replaced
}

#[inline(never)]
pub(crate) fn scan<C: Contestant>(names: &C) -> u64 {
    let mut sum = 0_usize;
    names.for_each_held(|index| sum = sum.wrapping_add(index));
    black_box(sum);
    1
}
