//! Graph files: edge and adjacency lists, Matrix Market, DIMACS and METIS, gzipped or not.
//!
//! The format, the encoding, the delimiter and any header are detected. Whatever had to be assumed
//! is in [`Graph::notes`], with the flag of `renaming-lab` that overrides it. Each such flag is a
//! field of [`Options`].
//!
//! ```
//! use graph_files::Options;
//!
//! let file = "from;to\nOslo;Bergen\nBergen;Voss\nRome;Pisa\n";
//! let graph = graph_files::read(file.as_bytes(), &Options::default())?;
//! assert_eq!((graph.nodes, graph.edges.len()), (5, 3));
//! let components = graph.components();
//! assert_eq!((components.count, components.largest), (2, 3));
//! # Ok::<(), graph_files::Error>(())
//! ```
#![forbid(unsafe_code)]

mod components;
mod declared;
mod detect;
mod dimacs;
mod error;
mod fault;
mod graph;
mod ids;
mod lines;
mod matrix_market;
mod memory;
mod metis;
mod numbers;
mod options;
mod paths;
mod renumber;
mod scan;
pub mod search;
mod source;
mod table;
#[cfg(test)]
mod tests;
mod weights;

use std::{fs::File, io::Read, path::Path};

pub use components::Components;
pub use error::Error;
use fault::Fault;
pub use graph::Graph;
use ids::Ids;
use lines::Lines;
pub use options::{Format, IdKind, Options};
pub use paths::{Distance, ShortestPaths};
pub use weights::Weights;

/// Reads the graph in the file at `path`.
///
/// # Errors
///
/// As [`read`], with the path in front.
pub fn read_file(path: impl AsRef<Path>, options: &Options) -> Result<Graph, Error> {
    let path = path.as_ref();
    let file = File::open(path).map_err(|error| Fault::from(error.to_string()));
    file.and_then(|file| parse(Box::new(file), &detect::extension(path), options))
        .map_err(|fault| Error::Input(format!("{}: {fault}", path.display())))
}

/// Reads a graph from `input` to its end. Large graphs are numbered on rayon's current pool.
///
/// # Errors
///
/// [`Error::Input`] with the line and the cause, if the input cannot be read, is malformed or cut
/// short, or is past a limit.
pub fn read(input: impl Read, options: &Options) -> Result<Graph, Error> {
    parse(Box::new(input), "", options).map_err(|fault| Error::Input(fault.to_string()))
}

/// It is not generic, so that it is optimised with this crate whoever calls it.
fn parse(input: source::Source, extension: &str, options: &Options) -> Result<Graph, Fault> {
    options.check()?;
    let mut notes = Vec::new();
    let mut lines = Lines::new(source::open(input, options, &mut notes)?);
    while lines.number() < options.skip_lines && lines.next()?.is_some() {}
    let mut graph = match detect::format(&mut lines, extension, options, &mut notes)? {
        format @ (Format::EdgeList | Format::AdjacencyList) => {
            table::read(&mut lines, format, options)
        }
        Format::MatrixMarket => matrix_market::read(&mut lines, options),
        format if options.bipartite => {
            Err(format!("a {} file has no two sides for --bipartite", format.name()).into())
        }
        Format::Dimacs => dimacs::read(&mut lines, options),
        Format::Metis => metis::read(&mut lines, options),
    }?;
    graph.directed &= !options.undirected;
    graph.notes.splice(..0, notes);
    Ok(graph)
}
