//! A head start for meshes and other graphs whose edges are listed by place, where the main cost is a
//! compare-and-swap for each merge.
//!
//! The edge list is cut into stretches, and the nodes into one strip for each. A thread has its strip
//! to itself, so it joins the edges within it by plain stores. The few edges that leave a strip are
//! kept for the shared pass. Parents never leave their strip before then.

use alloc::vec::Vec;
use core::mem::{self, MaybeUninit};

use rayon::prelude::*;

use super::{Edge, as_atomics, rem};

/// A strip that has put off this many edges was a bad guess, and puts off all the rest. So does
/// one that is refused the memory for them.
const MOST_LEAVING: usize = 1 << 14;
/// Threads get more than one stretch each, so as to even out their work, if each is this long.
const LONG_STRETCH: usize = 1 << 18;

/// The edges of one stretch that are yet to be joined.
pub(super) struct Unjoined<'a> {
    pub(super) leaving: Vec<Edge>,
    pub(super) rest: &'a [Edge],
}

/// Fills `parents`, which is empty and has room for `nodes`, and joins what it can.
pub(super) fn join<'a>(parents: &mut Vec<u32>, nodes: u32, edges: &'a [Edge]) -> Vec<Unjoined<'a>> {
    let mut above = &mut parents.spare_capacity_mut()[..nodes as usize];
    let mut strips = Vec::new();
    for (first, stretch) in stretches(nodes, edges).into_iter().rev() {
        let (below, strip) = mem::take(&mut above).split_at_mut(first as usize);
        strips.push((first, strip, stretch));
        above = below;
    }
    assert!(above.is_empty(), "the lowest strip starts at node 0");
    let work = |(first, strip, stretch)| join_within(roots(strip, first), first, stretch);
    let unjoined = strips.into_par_iter().rev().with_max_len(1).map(work).collect();
    // SAFETY: the strips cover the first `nodes` places, and `roots` has written each.
    unsafe { parents.set_len(nodes as usize) };
    unjoined
}

/// Each stretch with the first node of its strip, which is guessed from the edges at its two ends. They
/// are in the order of those nodes.
fn stretches(nodes: u32, edges: &[Edge]) -> Vec<(u32, &[Edge])> {
    let threads = rayon::current_num_threads();
    let count = threads * (edges.len() / LONG_STRETCH / threads).clamp(1, 4);
    let least = |stretch: &[Edge]| {
        let ends = stretch.first().into_iter().chain(stretch.last());
        ends.fold(nodes, |least, &(a, b)| least.min(a).min(b))
    };
    let bound = |stretch: usize| edges.len() / count * stretch + stretch.min(edges.len() % count);
    let stretches = (0..count).map(|stretch| &edges[bound(stretch)..bound(stretch + 1)]);
    let mut stretches: Vec<_> = stretches.map(|stretch| (least(stretch), stretch)).collect();
    stretches.sort_unstable_by_key(|&(first, _)| first);
    stretches[0].0 = 0;
    stretches
}

/// Makes every node of the strip that starts at `first` a root.
fn roots(strip: &mut [MaybeUninit<u32>], first: u32) -> &mut [u32] {
    for (offset, parent) in strip.iter_mut().enumerate() {
        parent.write(first + offset as u32);
    }
    // SAFETY: every place was written just now.
    unsafe { strip.assume_init_mut() }
}

#[inline(never)]
fn join_within<'a>(strip: &mut [u32], first: u32, stretch: &'a [Edge]) -> Unjoined<'a> {
    let (mut leaving, mut edges) = (Vec::new(), stretch.iter());
    while leaving.len() < MOST_LEAVING
        && leaving.try_reserve(1).is_ok()
        && let Some(&edge) = edges.find(|&&edge| join_near(strip, first, edge).is_none())
    {
        leaving.push(edge);
    }
    Unjoined { leaving, rest: edges.as_slice() }
}

/// As [`rem::join`]. The usual cases come first and without sorting the two ends, since in a mesh
/// the processor predicts which is the greater.
#[inline(always)]
fn join_near(strip: &mut [u32], first: u32, (a, b): Edge) -> Option<()> {
    let [at_a, at_b] = [a, b].map(|node| node.wrapping_sub(first) as usize);
    let (above_a, above_b) = (*strip.get(at_a)?, *strip.get(at_b)?);
    if above_a == above_b {
        return Some(());
    }
    if above_b == b && above_a < b {
        strip[at_b] = above_a;
    } else if above_a == a && above_b < a {
        strip[at_a] = above_b;
    } else {
        rem::join::<{ rem::ALONE }, _>(as_atomics(strip), first, (a, b))?;
    }
    Some(())
}
