//! Shortest paths in a graph that was read.

use std::{fmt, io};

use serde::Serialize;

use super::{Graph, Weights, fault::quoted, memory};
use crate::Error;
use crate::search::{Adjacency, Paths, Weight, parallel};

/// The distances from one node.
///
/// ```
/// use graph_files::{Distance, Options};
///
/// let mut options = Options::default();
/// options.weights = true;
/// let graph = graph_files::read("a b 5\nb c 2\na c 9\nd a 1\n".as_bytes(), &options)?;
/// let paths = graph.shortest_paths("a", 2)?;
/// assert_eq!((paths.reached, paths.max_distance), (3, Distance::Integer(7)));
/// # Ok::<(), graph_files::Error>(())
/// ```
#[derive(Debug)]
pub struct ShortestPaths<'a> {
    /// How many nodes have a distance, the source included.
    pub reached: usize,
    /// The greatest of their distances.
    pub max_distance: Distance,
    /// The sum of their distances.
    pub sum_distance: Distance,
    /// How many times a node's edges were gone through. Dijkstra's algorithm needs `reached`.
    pub scans: u64,
    /// The scans beyond Dijkstra's, as a share of Dijkstra's.
    pub wasted_work: f64,
    graph: &'a Graph,
    found: Found,
}

#[derive(Debug)]
enum Found {
    Integers(Paths<u64>),
    Decimals(Paths<f64>),
}

/// The length of a path, or a sum of such. See [`ShortestPaths`] for an example.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Distance {
    /// It is exact.
    Integer(u128),
    /// Some weight is not a whole number.
    Decimal(f64),
}

impl fmt::Display for Distance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Decimal(decimal) => write!(f, "{decimal:?}"),
        }
    }
}

impl Graph {
    /// Searches from the node that the file calls `source`, with `threads` threads on a MultiQueue.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if there is no such node or a distance overflows, and [`Error::Size`] for an
    /// unusable number of threads.
    pub fn shortest_paths(&self, source: &str, threads: usize) -> Result<ShortestPaths<'_>, Error> {
        let source = self.ids.find(source).ok_or_else(|| self.no_such_node(source))?;
        let found = match &self.weights {
            None => Found::Integers(self.search(None, source, threads)?),
            Some(Weights::Integers(all)) => {
                Found::Integers(self.search(Some(all), source, threads)?)
            }
            Some(Weights::Decimals(all)) => {
                Found::Decimals(self.search(Some(all), source, threads)?)
            }
        };
        let ((reached, scans, wasted_work), [max_distance, sum_distance]) = match &found {
            Found::Integers(paths) => {
                let distances = || paths.distances().flatten().map(u128::from);
                let figures = [distances().max().unwrap_or(0), distances().sum()];
                (work(paths), figures.map(Distance::Integer))
            }
            Found::Decimals(paths) => {
                let distances = || paths.distances().flatten();
                let figures = [distances().fold(0.0, f64::max), careful_sum(distances())?];
                (work(paths), figures.map(Distance::Decimal))
            }
        };
        Ok(ShortestPaths {
            reached,
            max_distance,
            sum_distance,
            scans,
            wasted_work,
            graph: self,
            found,
        })
    }

    fn search<W: Weight>(
        &self,
        weights: Option<&[W]>,
        source: u32,
        threads: usize,
    ) -> Result<Paths<W>, Error> {
        parallel(&self.adjacency(weights)?, source, threads)
    }

    /// The arcs of this graph for [`search`](crate::search), with one of `weights` for each edge. In a
    /// directed graph, an edge that the file marks as undirected becomes two.
    ///
    /// # Errors
    ///
    /// Those of [`Adjacency::new`].
    pub fn adjacency<W: Weight>(&self, weights: Option<&[W]>) -> Result<Adjacency<W>, Error> {
        let miscounted = weights.is_some_and(|weights| weights.len() != self.edges.len());
        if self.two_way.is_empty() || !self.directed || miscounted {
            return Adjacency::new(self.nodes, &self.edges, weights, self.directed);
        }
        let edges = self.with_returns(&self.edges, |(from, to)| (to, from))?;
        let weights = weights.map(|all| self.with_returns(all, |weight| weight)).transpose()?;
        Adjacency::new(self.nodes, &edges, weights.as_deref(), true)
    }

    /// What `items` has for each edge, and then for the way back along each two-way edge.
    fn with_returns<T: Copy>(&self, items: &[T], back: fn(T) -> T) -> Result<Vec<T>, Error> {
        let mut all =
            memory::with_capacity(items.len() + self.two_way.len()).map_err(Error::Input)?;
        all.extend(items);
        all.extend(self.two_way.iter().filter_map(|&at| items.get(at).copied().map(back)));
        Ok(all)
    }

    fn no_such_node(&self, source: &str) -> Error {
        let known = self.ids.len().checked_sub(1).map_or("which has none".to_owned(), |last| {
            let [first, last] = [0, last].map(|node| quoted(self.ids.text(node)));
            format!("whose {} ids run from {first} to {last}", self.ids.len())
        });
        Error::Input(format!("the source {} is not a node of the graph, {known}", quoted(source)))
    }
}

fn work<W: Weight>(paths: &Paths<W>) -> (usize, u64, f64) {
    (paths.reached(), paths.scans(), paths.wasted_work())
}

/// Kahan's summation, so that the error does not grow with the number of nodes.
fn careful_sum(values: impl Iterator<Item = f64>) -> Result<f64, Error> {
    let (sum, _) = values.fold((0.0, 0.0), |(sum, excess): (f64, f64), value| {
        let next = sum + (value - excess);
        (next, (next - sum) - (value - excess))
    });
    let overflow = || Error::Input("the sum of the distances overflows a 64-bit float".to_owned());
    sum.is_finite().then_some(sum).ok_or_else(overflow)
}

impl ShortestPaths<'_> {
    /// Writes a CSV with the columns `node` and `distance`, in the file's own ids. A node that was
    /// not reached has the distance `inf`.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write_distances(&self, out: &mut dyn io::Write) -> io::Result<()> {
        let mut distances: Box<dyn Iterator<Item = Option<Distance>>> = match &self.found {
            Found::Integers(paths) => Box::new(
                paths.distances().map(|distance| Some(Distance::Integer(distance?.into()))),
            ),
            Found::Decimals(paths) => {
                Box::new(paths.distances().map(|distance| distance.map(Distance::Decimal)))
            }
        };
        self.graph.ids.write_table(out, "distance", |_, csv| {
            match distances.next().flatten() {
                Some(distance) => csv.number(distance),
                None => csv.text("inf"),
            };
        })
    }
}
