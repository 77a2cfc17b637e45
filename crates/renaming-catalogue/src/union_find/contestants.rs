//! Our union-finds and their peers, each used as its own documentation does.

use std::time::Instant;

use graph::prelude::{
    Afforest, Components, CsrLayout, DirectedCsrGraph, EdgeList, WccConfig, wcc_afforest,
};
use rayon::prelude::*;
use renaming_harness::{Error, Listing, Sample, Trial};
use waitfree_union_find::{GrowingUnionFind, PathCompression, UnionFind};

use super::graphs::{Edge, Graph};
use super::shared::{Egglog, Sliced};
use super::variants::Variant;
use super::workloads::{Labelled, components, unions, unions_alone};

pub(super) const UNION: Listing =
    Listing::new("union", "threads share a graph's edges, and call union on each");
pub(super) const ALONE: Listing =
    Listing::new("union-alone", "one thread has the sets to itself, and unites a graph's edges");
pub(super) const COMPONENTS: Listing =
    Listing::new("components", "from a graph's edge list to a label for each node");

const PETGRAPH: Listing = Listing::peer(
    "petgraph",
    "petgraph's UnionFind, always on one thread; for components with into_labeling",
);

pub(super) struct Contestant {
    pub(super) listing: Listing,
    pub(super) workload: Listing,
    /// Takes the number of threads.
    pub(super) run: fn(&Graph, usize, &Trial) -> Result<Sample, Error>,
    /// Whether it runs on the largest graphs only when it is named, to keep the usual run short.
    pub(super) optional: bool,
}

pub(super) const CONTESTANTS: [Contestant; 15] = [
    Contestant {
        listing: Variant::Halving.listing(),
        workload: UNION,
        run: |graph, threads, trial| unions(UnionFind::new, graph, threads, trial),
        optional: false,
    },
    Contestant {
        listing: Variant::Compressing.listing(),
        workload: UNION,
        run: |graph, threads, trial| {
            let build = |len| UnionFind::new(len).with_compression(PathCompression::Full);
            unions(build, graph, threads, trial)
        },
        optional: true,
    },
    Contestant {
        listing: Variant::Growing.listing(),
        workload: UNION,
        run: |graph, threads, trial| unions(grown, graph, threads, trial),
        optional: true,
    },
    Contestant {
        listing: Listing::ours(
            "union-find-slice",
            "one union_all for each thread, which prefetches",
        ),
        workload: UNION,
        run: |graph, threads, trial| {
            unions(|len| Sliced(UnionFind::new(len)), graph, threads, trial)
        },
        optional: false,
    },
    Contestant {
        listing: Listing::peer(
            "egglog",
            "egglog's concurrent UnionFind, which can grow: no ranks, and path splitting",
        ),
        workload: UNION,
        run: |graph, threads, trial| unions(Egglog::with_capacity, graph, threads, trial),
        optional: true,
    },
    Contestant {
        listing: Listing::peer(
            "uf_rush",
            "uf_rush::UFRush: ranks and path halving, 8 bytes an element",
        ),
        workload: UNION,
        run: |graph, threads, trial| unions(uf_rush::UFRush::new, graph, threads, trial),
        optional: false,
    },
    Contestant {
        listing: Listing::peer(
            "disjoint-sets",
            "disjoint_sets::AUnionFind: parent and rank in two words",
        ),
        workload: UNION,
        run: |graph, threads, trial| unions(disjoint_sets::AUnionFind::new, graph, threads, trial),
        optional: true,
    },
    Contestant {
        listing: Listing::ours("union-find-mut", "union_mut, in plain loads and stores"),
        workload: ALONE,
        run: |graph, _, trial| {
            unions_alone(UnionFind::new, each(UnionFind::union_mut), UnionFind::find, graph, trial)
        },
        optional: false,
    },
    Contestant {
        listing: Listing::ours("union-find-growing-mut", "the same on a GrowingUnionFind"),
        workload: ALONE,
        run: |graph, _, trial| {
            unions_alone(
                grown,
                each(GrowingUnionFind::union_mut),
                GrowingUnionFind::find,
                graph,
                trial,
            )
        },
        optional: true,
    },
    Contestant {
        listing: Listing::ours("union-find-mut-slice", "one union_all_mut, which prefetches"),
        workload: ALONE,
        run: |graph, _, trial| {
            unions_alone(UnionFind::new, UnionFind::union_all_mut, UnionFind::find, graph, trial)
        },
        optional: true,
    },
    Contestant {
        listing: PETGRAPH,
        workload: ALONE,
        run: |graph, _, trial| {
            unions_alone(Petgraph::new, each(Petgraph::union), Petgraph::find, graph, trial)
        },
        optional: false,
    },
    Contestant {
        listing: Listing::ours(
            "connected-components",
            "the bulk path: Rem's algorithm on rayon's pool",
        ),
        workload: COMPONENTS,
        run: |graph, threads, trial| components(ours, graph, threads, trial),
        optional: false,
    },
    Contestant {
        listing: PETGRAPH,
        workload: COMPONENTS,
        run: |graph, threads, trial| components(sequential, graph, threads, trial),
        optional: false,
    },
    Contestant {
        listing: Listing::peer(
            "afforest",
            "the graph crate's wcc_afforest, with the CSR graph that it needs",
        ),
        workload: COMPONENTS,
        run: |graph, threads, trial| components(afforest, graph, threads, trial),
        optional: true,
    },
    Contestant {
        listing: Listing::peer(
            "afforest-edges",
            "the graph crate's Afforest, fed edge by edge with no CSR",
        ),
        workload: COMPONENTS,
        run: |graph, threads, trial| components(afforest_on_edges, graph, threads, trial),
        optional: true,
    },
];

fn grown(len: usize) -> GrowingUnionFind {
    let sets = GrowingUnionFind::new();
    sets.grow_to(len);
    sets
}

type Petgraph = petgraph::unionfind::UnionFind<u32>;

/// A loop that calls `union` on each edge, and counts the merges.
fn each<S>(union: impl Fn(&mut S, u32, u32) -> bool) -> impl Fn(&mut S, &[Edge]) -> usize {
    move |sets, edges| edges.iter().filter(|&&(a, b)| union(sets, a, b)).count()
}

fn ours(graph: &Graph) -> Labelled {
    waitfree_union_find::connected_components(graph.nodes, &graph.edges).into()
}

fn sequential(graph: &Graph) -> Labelled {
    let mut sets = Petgraph::new(graph.nodes);
    for &(a, b) in &graph.edges {
        sets.union(a, b);
    }
    sets.into_labeling().into()
}

fn afforest(graph: &Graph) -> Labelled {
    let edges = graph.edges.par_iter().map(|&(a, b)| (a, b, ())).collect();
    let edges = EdgeList::with_max_node_id(edges, graph.nodes as u32 - 1);
    let csr = DirectedCsrGraph::<u32>::from((edges, CsrLayout::Unsorted));
    let start = Instant::now();
    let roots = wcc_afforest(&csr, WccConfig::default()).to_vec();
    Labelled { roots, after_csr: Some(start.elapsed()) }
}

fn afforest_on_edges(graph: &Graph) -> Labelled {
    use graph::prelude::UnionFind;

    let sets = Afforest::new(graph.nodes);
    graph.edges.par_iter().for_each(|&(a, b)| sets.union(a, b));
    sets.compress();
    sets.to_vec().into()
}
