//! The paper's example against unions that toss a coin for the direction of a link.
//!
//! The library links by rank and index, so this is a model of the one step that matters: each thread
//! has found two neighbouring roots of equal rank, has tossed, and is about to link.

use std::{iter, ptr, rc::Rc};

use renaming_core::memory::{Atomic, Memory, Ordering::SeqCst};
use renaming_harness::Error;
use renaming_sim::{Sim, Simulation};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Adversary {
    /// Sees the coins, and lets a thread link whose coin says "upwards".
    Adaptive,
    /// Has chosen the threads beforehand.
    Oblivious,
}

/// The links that `threads` threads can make: one for each group of log2 p.
pub(super) fn links(threads: usize) -> usize {
    threads / threads.ilog2() as usize
}

/// The longest path, once one thread of each group has linked. Group i all unite i with i + 1.
pub(super) fn longest_chain(
    threads: usize,
    adversary: Adversary,
    seed: u64,
) -> Result<usize, Error> {
    let (links, group) = (links(threads), threads.ilog2() as usize);
    let parents: Rc<Vec<_>> = Rc::new((0..=links).map(Atomic::<usize, Sim>::new).collect());
    Simulation::scope(seed, |sim| {
        sim.spawn_each(links * group, &parents, move |parents, thread| {
            let (low, high) = (thread / group, thread / group + 1);
            let upwards = Sim::with_caller(|coin| coin.below(2) == 0);
            let (child, parent) = if upwards { (low, high) } else { (high, low) };
            _ = parents[child].compare_exchange(child, parent, SeqCst, SeqCst);
        });
        for low in 0..links {
            let word = ptr::from_ref(&parents[low]).addr();
            let upwards =
                |&thread: &usize| sim.pending(thread).is_some_and(|it| it.address == word);
            let seen = (low * group..(low + 1) * group).find(upwards);
            sim.step(seen.filter(|_| adversary == Adversary::Adaptive).unwrap_or(low * group))?;
        }
        let above = |&child: &usize| Some(parents[child].load(SeqCst)).filter(|&up| up != child);
        let depth = |element| iter::successors(Some(element), above).count() - 1;
        Ok((0..=links).map(depth).max().unwrap_or(0))
    })
}
