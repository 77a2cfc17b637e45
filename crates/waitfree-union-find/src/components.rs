//! Connected components of a whole edge list.

use alloc::{vec, vec::Vec};

use crate::UnionFind;

/// Labels each of the nodes `0..nodes` with the least node of its component.
///
/// # Panics
///
/// If an edge names a node that is not below `nodes`.
pub fn connected_components(nodes: usize, edges: &[(u32, u32)]) -> Vec<u32> {
    let sets = UnionFind::new(nodes);
    for &(a, b) in edges {
        sets.union(a, b);
    }
    let mut labels = vec![u32::MAX; nodes];
    for node in 0..nodes {
        let root = sets.find(node as u32) as usize;
        labels[root] = labels[root].min(node as u32);
        labels[node] = labels[root];
    }
    labels
}
