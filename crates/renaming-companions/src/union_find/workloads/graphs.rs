//! The graphs that the benchmarks run on, each with its right answer.

use std::{path::PathBuf, rc::Rc};

use renaming_core::{Caller, try_boxed_slice};
use renaming_harness::{Error, Fixture, check};

use crate::shared::graph_error;

pub(crate) type Edge = (u32, u32);

/// Where a graph comes from. The numbers are nodes.
#[derive(Clone, Debug)]
pub(crate) enum Source {
    /// 4 edges a node, between uniformly random ends.
    Random(usize),
    /// Nearly a square, each node joined to the next in its row and in its column, row by row.
    Grid(usize),
    /// 8 edges a node. Degrees follow a power law of exponent 2.5, and the hubs have random numbers.
    PowerLaw(usize),
    File(PathBuf),
}

impl Source {
    pub(crate) fn name(&self) -> String {
        match self {
            Self::Random(_) => "random".to_owned(),
            Self::Grid(_) => "grid".to_owned(),
            Self::PowerLaw(_) => "power-law".to_owned(),
            Self::File(path) => path.file_name().unwrap_or_default().display().to_string(),
        }
    }

    /// The number of nodes, if it is known before the graph is built.
    pub(crate) fn nodes(&self) -> Option<usize> {
        match *self {
            Self::Random(nodes) | Self::Grid(nodes) | Self::PowerLaw(nodes) => Some(nodes),
            Self::File(_) => None,
        }
    }

    pub(crate) fn fixture(&self, seed: u64) -> Rc<Fixture<Graph>> {
        let source = self.clone();
        Fixture::new(move || {
            let (nodes, edges) = source.build(seed)?;
            check_room(nodes, edges.len()).map(|()| Graph::new(nodes, edges))
        })
    }

    fn build(&self, seed: u64) -> Result<(usize, Box<[Edge]>), Error> {
        let random = Caller::seeded(seed);
        Ok(match *self {
            Self::Random(nodes) => {
                let end = || random.below(nodes) as u32;
                (nodes, try_boxed_slice(4 * nodes, |_| (end(), end()))?)
            }
            Self::Grid(nodes) => (nodes, grid(nodes as u32)),
            Self::PowerLaw(nodes) => (nodes, power_law(nodes, &random)?),
            Self::File(ref path) => {
                let graph =
                    graph_files::read_file(path, &Default::default()).map_err(graph_error)?;
                if graph.edges.is_empty() {
                    return Err(Error::Input(format!("{}: it has no edges", path.display())));
                }
                (graph.nodes, graph.edges.into())
            }
        })
    }
}

fn grid(nodes: u32) -> Box<[Edge]> {
    let width = nodes.isqrt();
    let onwards = |node: u32| {
        let right = (node % width + 1 < width).then_some((node, node + 1));
        right.into_iter().chain([(node, node + width)])
    };
    (0..nodes).flat_map(onwards).filter(|&(_, next)| next < nodes).collect()
}

/// Chung and Lu's model: the i-th node is an end with a probability in proportion to i^(-2/3).
fn power_law(nodes: usize, random: &Caller) -> Result<Box<[Edge]>, Error> {
    let mut numbers = try_boxed_slice(nodes, |node| node as u32)?;
    for at in 1..nodes {
        numbers.swap(at, random.below(at + 1));
    }
    let end = || {
        let uniform = (random.random() >> 32) as f64 / (1_u64 << 32) as f64;
        numbers[(uniform.powi(3) * nodes as f64) as usize]
    };
    Ok(try_boxed_slice(8 * nodes, |_| (end(), end()))?)
}

/// The peers abort when they are refused memory, so ask first for as much as the hungriest of them and
/// the check of its answer could want. The block is not touched, and is given back at once.
fn check_room(nodes: usize, edges: usize) -> Result<(), Error> {
    let bytes = nodes.saturating_mul(48).saturating_add(edges.saturating_mul(16));
    let mut block = Vec::<u8>::new();
    let granted = block.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&block);
    let refusal = || format!("the graph does not fit in memory: could not allocate {bytes} bytes");
    if granted { Ok(()) } else { Err(Error::Input(refusal())) }
}

pub(crate) struct Graph {
    pub(crate) nodes: usize,
    pub(crate) edges: Box<[Edge]>,
    /// Each node's least component member.
    labels: Vec<u32>,
    /// How many edges a spanning forest has.
    pub(crate) merges: usize,
}

impl Graph {
    /// The answer comes from petgraph, which shares no code with what it judges.
    pub(crate) fn new(nodes: usize, edges: Box<[Edge]>) -> Self {
        let mut sets = petgraph::unionfind::UnionFind::new(nodes);
        let merges = edges.iter().filter(|&&(a, b)| sets.union(a, b)).count();
        Self { nodes, edges, labels: least_members(sets.into_labeling()), merges }
    }

    /// Checks that `roots`, which names each node's set by any one of its members, are the components.
    pub(crate) fn check(&self, roots: Vec<u32>) -> Result<(), Error> {
        if roots.len() != self.nodes || roots.iter().any(|&root| root as usize >= self.nodes) {
            return Err(Error::Wrong("it did not give each node a node for its label".to_owned()));
        }
        match least_members(roots).iter().zip(&self.labels).position(|(got, right)| got != right) {
            None => Ok(()),
            Some(node) => Err(Error::Wrong(format!("node {node} is in the wrong component"))),
        }
    }

    pub(crate) fn check_merges(&self, merges: usize) -> Result<(), Error> {
        check::equal("the number of unions that merged", merges, self.merges)
    }
}

fn least_members(mut roots: Vec<u32>) -> Vec<u32> {
    let mut least = vec![u32::MAX; roots.len()];
    for (root, node) in roots.iter_mut().zip(0..) {
        let least = &mut least[*root as usize];
        *least = node.min(*least);
        *root = *least;
    }
    roots
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_graph_too_large_for_the_peers_is_an_error() {
        assert!(check_room(usize::MAX / 64, 1).is_err() && check_room(9, 9).is_ok());
    }

    #[test]
    fn a_grid_is_connected_even_with_a_short_last_row() {
        assert_eq!(*grid(4), [(0, 1), (0, 2), (1, 3), (2, 3)]);
        assert!((1..40).all(|nodes| Graph::new(nodes, grid(nodes as u32)).merges == nodes - 1));
    }

    #[test]
    fn only_the_power_law_has_hubs() {
        let greatest_degree = |source: Source| {
            let (nodes, edges) = source.build(1).unwrap();
            let mut degrees = vec![0; nodes];
            edges.iter().flat_map(|&(a, b)| [a, b]).for_each(|end| degrees[end as usize] += 1);
            degrees.into_iter().max().unwrap()
        };
        // The first node is 1 in 16 of the 65,536 ends.
        assert!((3800..4400).contains(&greatest_degree(Source::PowerLaw(4096))));
        assert!(greatest_degree(Source::Random(4096)) < 30);
    }

    #[test]
    fn a_wrong_answer_is_caught() {
        let graph = Graph::new(4, [(0, 1), (2, 3)].into());
        assert!(graph.check(vec![1, 1, 2, 2]).is_ok() && graph.check_merges(2).is_ok());
        for wrong in [vec![0, 0, 0, 0], vec![0, 1, 2, 2], vec![0, 0, 2], vec![0, 0, 4, 4]] {
            assert!(graph.check(wrong).is_err());
        }
        assert!(graph.check_merges(3).is_err());
    }
}
