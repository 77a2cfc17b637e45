//! Graph files.

use std::{collections::HashMap, fs, path::Path};

use crate::{Error, Family};

/// How to read a graph file. The default detects everything, and reads no weights.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Whether to read weights. If not, whatever stands in their place is ignored.
    pub weights: bool,
}

/// A graph whose nodes are numbered from 0.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Graph {
    /// How many nodes there are.
    pub nodes: usize,
    /// The edges. An undirected edge is here once.
    pub edges: Vec<(u32, u32)>,
    /// A weight for each edge, if weights were asked for and the file has some. Otherwise each is 1.
    pub weights: Option<Weights>,
    /// Whether an edge leads only from its first node to its second.
    pub directed: bool,
}

/// A weight for each edge. All are finite, and none is negative.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Weights {
    /// Every weight is a whole number.
    Integers(Vec<u64>),
    /// Some weight is not.
    Decimals(Vec<f64>),
}

/// Reads the graph in the file at `path`.
///
/// # Errors
///
/// [`Error::Input`], if the file cannot be read or is malformed.
pub fn read_file(path: impl AsRef<Path>, options: &Options) -> Result<Graph, Error> {
    let path = path.as_ref();
    let fail = |cause: String| Error::Input(format!("{}: {cause}", path.display()));
    let text = fs::read_to_string(path).map_err(|error| fail(error.to_string()))?;
    let (mut nodes, mut edges, mut weights) = (HashMap::new(), Vec::new(), Vec::new());
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.starts_with('#')) {
        let mut fields = line.split_whitespace();
        let mut node = || {
            let (id, next) = (fields.next(), nodes.len() as u32);
            let id = id.ok_or_else(|| fail(format!("line {number}: an edge needs two nodes")))?;
            Ok::<_, Error>(*nodes.entry(id).or_insert(next))
        };
        edges.push((node()?, node()?));
        if options.weights {
            let weight = fields.next().unwrap_or("1").parse().ok();
            let weight = weight.filter(|weight| (0.0..f64::INFINITY).contains(weight));
            weights.push(weight.ok_or_else(|| fail(format!("line {number}: bad weight")))?);
        }
    }
    let weights = options.weights.then_some(Weights::Decimals(weights));
    Ok(Graph { nodes: nodes.len(), edges, weights, directed: true })
}

/// The families that measure reading.
pub fn families() -> Vec<Box<dyn Family>> {
    Vec::new()
}
