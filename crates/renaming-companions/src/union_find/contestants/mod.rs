//! Our union-finds and their peers, each used as its own documentation does.

pub(super) mod variants;

use std::time::Instant;

use disjoint_sets::AUnionFind;
use egglog_numeric_id::{NumericId, define_id};
use graph::prelude::{
    Afforest, Components, CsrLayout, DirectedCsrGraph, EdgeList, WccConfig, wcc_afforest,
};
use rayon::prelude::*;
use renaming_harness::Listing;
use uf_rush::UFRush;
use variants::Variant;
use waitfree_union_find::{GrowingUnionFind, PathCompression, UnionFind};

use super::workloads::graphs::{Edge, Graph};
use super::workloads::{Labelled, Run, Shared, alone};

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

/// Whether a contestant runs on the largest graphs without being named. Few do, to keep a run short.
const ALWAYS: bool = true;
const IF_NAMED: bool = false;

type Contestant = (Listing, bool, Run);

pub(super) const WORKLOADS: [(Listing, &[Contestant]); 3] =
    [(UNION, SHARING), (COMPONENTS, LABELLING), (ALONE, OWNING)];

const SHARING: &[Contestant] = &[
    (Variant::Halving.listing(), ALWAYS, Run::Shared(|len| fixed(UnionFind::new(len)))),
    (
        Variant::Compressing.listing(),
        IF_NAMED,
        Run::Shared(|len| fixed(UnionFind::new(len).with_compression(PathCompression::Full))),
    ),
    (
        Variant::Growing.listing(),
        IF_NAMED,
        Run::Shared(|len| by_edge(grown(len), GrowingUnionFind::union, GrowingUnionFind::find)),
    ),
    (
        Listing::ours("union-find-slice", "one union_all for each thread, which prefetches"),
        ALWAYS,
        Run::Shared(|len| Box::new((UnionFind::new(len), UnionFind::union_all, UnionFind::find))),
    ),
    (
        Listing::peer(
            "egglog",
            "egglog's concurrent UnionFind, which can grow: no ranks, and path splitting",
        ),
        IF_NAMED,
        Run::Shared(egglog),
    ),
    (
        Listing::peer("uf_rush", "uf_rush::UFRush: ranks and path halving, 8 bytes an element"),
        ALWAYS,
        Run::Shared(|len| by_index(UFRush::new(len), UFRush::unite, UFRush::find)),
    ),
    (
        Listing::peer("disjoint-sets", "disjoint_sets::AUnionFind: parent and rank in two words"),
        IF_NAMED,
        // It has no order among equal ranks, so union(a, b) and union(b, a) can both link.
        Run::MergingTwice(|len| {
            by_index(AUnionFind::new(len), AUnionFind::union, AUnionFind::find)
        }),
    ),
];

const OWNING: &[Contestant] = &[
    (
        Listing::ours("union-find-mut", "union_mut, in plain loads and stores"),
        ALWAYS,
        Run::Alone(|graph| {
            alone(graph, UnionFind::new, each(UnionFind::union_mut), UnionFind::find)
        }),
    ),
    (
        Listing::ours("union-find-growing-mut", "the same on a GrowingUnionFind"),
        IF_NAMED,
        Run::Alone(|graph| {
            alone(graph, grown, each(GrowingUnionFind::union_mut), GrowingUnionFind::find)
        }),
    ),
    (
        Listing::ours("union-find-mut-slice", "one union_all_mut, which prefetches"),
        IF_NAMED,
        Run::Alone(|graph| alone(graph, UnionFind::new, UnionFind::union_all_mut, UnionFind::find)),
    ),
    (
        PETGRAPH,
        ALWAYS,
        Run::Alone(|graph| alone(graph, Petgraph::new, each(Petgraph::union), Petgraph::find)),
    ),
];

const LABELLING: &[Contestant] = &[
    (
        Listing::ours("connected-components", "the bulk path: Rem's algorithm on rayon's pool"),
        ALWAYS,
        Run::Labels(ours),
    ),
    (PETGRAPH, ALWAYS, Run::Labels(sequential)),
    (
        Listing::peer(
            "afforest",
            "the graph crate's wcc_afforest, with the CSR graph that it needs",
        ),
        IF_NAMED,
        Run::Labels(afforest),
    ),
    (
        Listing::peer("afforest-edges", "the graph crate's Afforest, fed edge by edge with no CSR"),
        IF_NAMED,
        Run::Labels(afforest_on_edges),
    ),
];

/// `sets` with a loop that calls `union` on each edge.
fn by_edge<S: Sync + 'static>(
    sets: S,
    union: impl Fn(&S, u32, u32) -> bool + Sync + 'static,
    find: impl Fn(&S, u32) -> u32 + Sync + 'static,
) -> Box<dyn Shared> {
    let unite_all = move |sets: &S, edges: &[Edge]| {
        let mut merges = 0;
        for &(a, b) in edges {
            merges += usize::from(union(sets, a, b));
        }
        merges
    };
    Box::new((sets, unite_all, find))
}

/// The same for sets whose elements are `usize`s.
fn by_index<S: Sync + 'static>(
    sets: S,
    union: impl Fn(&S, usize, usize) -> bool + Sync + 'static,
    find: fn(&S, usize) -> usize,
) -> Box<dyn Shared> {
    let union = move |sets: &S, a, b| union(sets, a as usize, b as usize);
    by_edge(sets, union, move |sets, element| find(sets, element as usize) as u32)
}

fn fixed(sets: UnionFind) -> Box<dyn Shared> {
    by_edge(sets, UnionFind::union, UnionFind::find)
}

define_id!(Id, u32, "An element of 4 bytes, as in egglog itself.");

fn egglog(len: usize) -> Box<dyn Shared> {
    type Sets = egglog_union_find::concurrent::UnionFind<Id>;
    let union = |sets: &Sets, a, b| {
        let (parent, child) = sets.union(Id::new(a), Id::new(b));
        parent != child
    };
    by_edge(Sets::with_capacity(len), union, |sets, element| sets.find(Id::new(element)).rep())
}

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
