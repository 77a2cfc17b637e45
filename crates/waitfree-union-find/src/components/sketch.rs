//! A head start for graphs that fit in the cache, where mispredicted branches are the main cost.
//!
//! A sketch hooks the greater end of an edge under the lesser, without looking at what it overwrites and
//! so without a branch. That forgets some connections and invents none. After a few rounds most nodes
//! point straight at the root of a giant tree, and the exact pass, which still visits every edge, finds
//! nearly all of them with equal parents.

use super::rem::{CACHED_NODES, is_scattered};
use super::{Edge, flatten};

/// Below this many edges a node there is no giant tree to find.
const MIN_DENSITY: usize = 2;
/// The first round takes about this many edges a node.
const FIRST_ROUND: usize = 4;
/// Each later round takes one edge for this many nodes. There are few trees left to hook by then.
const LATER_ROUNDS: [usize; 2] = [2, 4];
/// How many edges are looked up before any is hooked, so that no load waits for a store.
const BLOCK: usize = 256;

/// Turns `parents`, all roots, into flat trees that each lie within a component, if that will pay.
pub(super) fn draw(parents: &mut [u32], edges: &[Edge]) -> Option<()> {
    let nodes = parents.len();
    if nodes > CACHED_NODES || edges.len() < MIN_DENSITY * nodes || !is_scattered(edges) {
        return Some(());
    }
    for &(a, b) in sample(edges, FIRST_ROUND * nodes, 0) {
        *parents.get_mut(a.max(b) as usize)? = a.min(b);
    }
    flatten(parents);
    for (round, nodes_per_edge) in (1..).zip(LATER_ROUNDS) {
        hook_roots(parents, sample(edges, nodes / nodes_per_edge, round))?;
        flatten(parents);
    }
    Some(())
}

/// About `wanted` edges, evenly spread since lists are often sorted.
fn sample(edges: &[Edge], wanted: usize, offset: usize) -> impl Iterator<Item = &Edge> {
    edges[offset..].iter().step_by((edges.len() / wanted.max(1)).max(1))
}

fn hook_roots<'a>(parents: &mut [u32], mut edges: impl Iterator<Item = &'a Edge>) -> Option<()> {
    let mut block = [(0, 0); BLOCK];
    loop {
        let mut filled = 0;
        for (slot, &(a, b)) in block.iter_mut().zip(&mut edges) {
            let (a, b) = (*parents.get(a as usize)?, *parents.get(b as usize)?);
            *slot = (a.max(b), a.min(b));
            filled += 1;
        }
        for &(greater, lesser) in &block[..filled] {
            let parent = &mut parents[greater as usize];
            *parent = lesser.min(*parent);
        }
        if filled < BLOCK {
            return Some(());
        }
    }
}
