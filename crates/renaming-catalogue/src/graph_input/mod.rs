//! The family `graph-input`: from a numeric edge list on disk to the number of its components.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::{path::Path, rc::Rc, time::Instant};

use graph_files::{Options, read_file};
use petgraph::unionfind::UnionFind;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use rayon::ThreadPoolBuilder;
use renaming_harness::cores;
use renaming_harness::{
    Benchmark, Error, Family, Highlight, Listing, Meter, Sample, Settings, Trial,
};
use tempfile::NamedTempFile;

use crate::graph_error::graph_error;

const OURS: Listing = Listing::ours("graph-reader", "what `renaming-lab components` runs");
const PLAIN: Listing = Listing::peer(
    "lines-petgraph",
    "`lines`, `split_ascii_whitespace` and `parse`, feeding petgraph's UnionFind",
);
const WORKLOAD: Listing = Listing::new(
    "edge-list-file",
    "count the components in a file of random numeric edges, five for each id",
);

pub(crate) struct GraphInput;

/// The number of components, and the size of the largest.
type Answer = (usize, usize);

impl Family for GraphInput {
    fn listing(&self) -> Listing {
        Listing::new("graph-input", "from a graph file to its components; the capacity is in edges")
    }

    fn highlights(&self) -> Vec<Highlight> {
        vec![
            Highlight::new("Read an edge list and count components", WORKLOAD)
                .capacity(500_000)
                .only_in_full(),
        ]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let mut benchmarks = Vec::new();
        for edges in settings.capacities_or(&[if settings.quick { 50_000 } else { 5_000_000 }]) {
            // Written when first needed, and deleted when the last benchmark of its size is dropped.
            let input = Rc::new(RefCell::new(None));
            for threads in settings.threads_or(&[cores()]) {
                let mut benchmark = Benchmark::new(WORKLOAD, "bytes", threads).capacity(edges);
                let mut enter = |name, solve: fn(&Path, usize) -> Result<Answer, Error>| {
                    let (input, seed) = (Rc::clone(&input), settings.seed);
                    benchmark.add(name, move |trial| {
                        let mut input = input.borrow_mut();
                        let input = match &mut *input {
                            Some(input) => input,
                            none => none.insert(Input::generate(edges, seed).map_err(scratch)?),
                        };
                        input.time(trial, |path| solve(path, threads))
                    });
                };
                enter(OURS, ours);
                enter(PLAIN, |path, _| plain(path).map_err(scratch));
                benchmarks.push(benchmark);
            }
        }
        Ok(benchmarks)
    }
}

fn scratch(error: io::Error) -> Error {
    Error::Input(format!("cannot use a file in {}: {error}", std::env::temp_dir().display()))
}

struct Input {
    file: NamedTempFile,
    bytes: u64,
    edges: usize,
    answer: Answer,
}

impl Input {
    fn generate(edges: usize, seed: u64) -> io::Result<Self> {
        let ids = edges.div_ceil(5);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let file = NamedTempFile::new()?;
        let mut out = BufWriter::with_capacity(1 << 16, file.as_file());
        let mut all = Vec::with_capacity(edges);
        for _ in 0..edges {
            let [from, to] = [(); 2].map(|()| random.random_range(0..ids as u32));
            writeln!(out, "{from}\t{to}")?;
            all.push((from, to));
        }
        let bytes = out.into_inner()?.metadata()?.len();
        Ok(Self { file, bytes, edges, answer: with_petgraph(&all) })
    }

    fn time(
        &self,
        trial: &Trial,
        solve: impl Fn(&Path) -> Result<Answer, Error>,
    ) -> Result<Sample, Error> {
        let path = self.file.path();
        let usage = (trial.repetition == 0).then(|| Meter::measure(|| solve(path)).1).flatten();
        let start = Instant::now();
        let answer = solve(path)?;
        let seconds = start.elapsed().as_secs_f64();
        if answer != self.answer {
            return Err(Error::Wrong(format!(
                "the components and the largest are {answer:?}, and should be {:?}",
                self.answer
            )));
        }
        Ok(Sample::throughput(self.bytes as f64 / seconds)
            .metric("edge_ns", seconds * 1e9 / self.edges as f64)
            .metric("peak_bytes", usage.map(|usage| usage.peak as f64)))
    }
}

fn ours(path: &Path, threads: usize) -> Result<Answer, Error> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::Thread(io::Error::other(error)))?.install(|| {
        let graph = read_file(path, &Options::default()).map_err(graph_error)?;
        let components = graph.try_components().map_err(graph_error)?;
        Ok((components.count, components.largest))
    })
}

/// The reader that most people would write. It takes ids as indices, and so needs no hash table.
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

fn with_petgraph(edges: &[(u32, u32)]) -> Answer {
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
