//! Connected components of a whole edge list.
//!
//! The result starts as a forest of single nodes, and is the only table: [`rem`] joins the ends of each
//! edge in it, and then every node is pointed at its root. [`sketch`] gives small graphs a head start,
//! `strips` gives meshes one, and `pool` spreads the passes over rayon's threads.

#[cfg(feature = "rayon")]
mod pool;
mod rem;
mod sketch;
#[cfg(feature = "rayon")]
mod strips;

use alloc::vec::Vec;
use core::mem::MaybeUninit;

use renaming_core::memory::Atomic;
use renaming_core::{SizeError, try_boxed_slice};

use crate::error::or_panic;
use crate::{ComponentsError, check_len};

type Edge = (u32, u32);

/// Labels each of the nodes `0..nodes` with the least node of its component. Edges have no direction,
/// and may repeat or be loops.
///
/// With the feature `rayon` it runs on rayon's current pool, so `ThreadPool::install` chooses the
/// threads. Otherwise, and for a small graph, it runs on the calling thread. The labels are the same
/// either way. They take 4 bytes a node, and it allocates about 512 KiB a thread at most besides.
///
/// ```
/// use waitfree_union_find::connected_components;
///
/// let labels = connected_components(6, &[(4, 1), (5, 3), (1, 2)]);
/// assert_eq!(labels, [0, 1, 1, 3, 1, 3]);
/// let components = (0..).zip(&labels).filter(|&(node, &label)| node == label).count();
/// assert_eq!(components, 3);
/// ```
///
/// # Panics
///
/// Where [`try_connected_components`] returns an error.
#[track_caller]
pub fn connected_components(nodes: usize, edges: &[(u32, u32)]) -> Vec<u32> {
    or_panic(try_connected_components(nodes, edges))
}

/// As [`connected_components`].
///
/// # Errors
///
/// If an edge has a node that is not below `nodes`, if `nodes` is above `u32::MAX`, or if the memory is
/// refused.
pub fn try_connected_components(
    nodes: usize,
    edges: &[(u32, u32)],
) -> Result<Vec<u32>, ComponentsError> {
    let mut parents = reserve(check_len(nodes)?)?;
    match label(&mut parents, nodes as u32, edges) {
        Some(()) => Ok(parents),
        None => Err(first_bad_edge(nodes, edges)),
    }
}

/// An empty vector with room for exactly `nodes`, which the threads can then fill together.
fn reserve(nodes: usize) -> Result<Vec<u32>, SizeError> {
    let mut parents = Vec::new();
    while parents.try_reserve_exact(nodes).is_err() {
        // The same request again, through the function that can name the refusal.
        try_boxed_slice(nodes, |_| MaybeUninit::<u32>::uninit())?;
    }
    Ok(parents)
}

/// Fills `parents`, which is empty. Here and below, `None` means that a node is out of range.
fn label(parents: &mut Vec<u32>, nodes: u32, edges: &[Edge]) -> Option<()> {
    #[cfg(feature = "rayon")]
    if pool::pays(nodes, edges) {
        return pool::label(parents, nodes, edges);
    }
    parents.extend(0..nodes);
    sketch::draw(parents, edges)?;
    rem::join_all::<{ rem::ALONE }, _>(as_atomics(parents), edges)?;
    flatten(parents);
    Some(())
}

/// Points every node at its root. Parents are less than their children, so each is done before them.
fn flatten(parents: &mut [u32]) {
    for node in 0..parents.len() {
        parents[node] = parents[parents[node] as usize];
    }
}

fn as_atomics(words: &mut [u32]) -> &[Atomic<u32>] {
    const { assert!(align_of::<Atomic<u32>>() == align_of::<u32>()) };
    // SAFETY: a native `Atomic<u32>` is a transparent `AtomicU32`, which has the size and the values of
    // a `u32`. The borrow is exclusive, so there is no plain access while the result lives.
    unsafe { &*(core::ptr::from_mut(words) as *const [Atomic<u32>]) }
}

/// The passes stop at any bad edge that they meet. This finds the same one whichever that was.
#[cold]
fn first_bad_edge(nodes: usize, edges: &[Edge]) -> ComponentsError {
    let mut greater_ends = edges.iter().map(|&(a, b)| a.max(b)).enumerate();
    let bad = greater_ends.find(|&(_, node)| node as usize >= nodes);
    let (edge, node) = bad.expect("a pass fails only on a node that is out of range");
    ComponentsError::NodeOutOfRange { edge, node, nodes }
}
