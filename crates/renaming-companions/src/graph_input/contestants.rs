//! Our reader, and the one that most people would write.

use std::io::{self, BufRead, BufReader};
use std::{fs::File, path::Path};

use graph_files::{Options, read_file};
use petgraph::unionfind::UnionFind;
use rayon::ThreadPoolBuilder;
use renaming_harness::{Error, Listing};

use crate::shared::{graph_error, pool::pool_error};

/// The number of components, and the size of the largest.
pub(super) type Answer = (usize, usize);
/// Takes the number of threads.
pub(super) type Solve = fn(&Path, usize) -> Result<Answer, Error>;

const OURS: Listing = Listing::ours("graph-reader", "what `renaming-lab components` runs");
const PLAIN: Listing = Listing::peer(
    "lines-petgraph",
    "`lines`, `split_ascii_whitespace` and `parse`, feeding petgraph's UnionFind",
);
pub(super) const READERS: [(Listing, Solve); 2] =
    [(OURS, ours), (PLAIN, |path, _| plain(path).map_err(scratch))];

pub(super) fn scratch(error: io::Error) -> Error {
    Error::Input(format!("cannot use a file in {}: {error}", std::env::temp_dir().display()))
}

fn ours(path: &Path, threads: usize) -> Result<Answer, Error> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(pool_error)?.install(|| {
        let graph = read_file(path, &Options::default()).map_err(graph_error)?;
        let components = graph.try_components().map_err(graph_error)?;
        Ok((components.count, components.largest))
    })
}

/// It takes ids as indices, and so needs no hash table.
fn plain(path: &Path) -> io::Result<Answer> {
    let mut edges = Vec::new();
    for line in BufReader::new(File::open(path)?).lines() {
        let line = line?;
        let mut ids = line.split_ascii_whitespace().map(str::parse);
        match (ids.next(), ids.next()) {
            (Some(Ok(from)), Some(Ok(to))) => edges.push((from, to)),
            _ => return Err(io::Error::other(format!("{line:?} is not an edge"))),
        }
    }
    Ok(with_petgraph(&edges))
}

pub(super) fn with_petgraph(edges: &[(u32, u32)]) -> Answer {
    let ids = edges.iter().map(|&(from, to)| from.max(to) as usize + 1).max().unwrap_or(0);
    let (mut sets, mut seen) = (UnionFind::<u32>::new(ids), vec![false; ids]);
    for &(from, to) in edges {
        (seen[from as usize], seen[to as usize]) = (true, true);
        sets.union(from, to);
    }
    let mut sizes = vec![0_u32; ids];
    for (root, seen) in sets.into_labeling().into_iter().zip(seen) {
        sizes[root as usize] += u32::from(seen);
    }
    let largest = sizes.iter().copied().max().unwrap_or(0);
    (sizes.iter().filter(|&&size| size > 0).count(), largest as usize)
}
