//! The searches that are compared.

use renaming_harness::Listing;

#[derive(Clone, Copy)]
pub(super) enum Search {
    Tuned,
    Paper,
    Dijkstra,
}

pub(super) const SEARCHES: [(Search, Listing); 3] = [
    (Search::Tuned, Listing::ours("multiqueue-sssp", "what `renaming-lab sssp` runs")),
    (Search::Paper, Listing::ours("multiqueue-sssp-paper", "the same on the plain form")),
    (Search::Dijkstra, Listing::baseline("dijkstra", "a BinaryHeap, always on one thread")),
];
