//! Times whole passes over a graph, on a pool of exactly the threads asked for.

pub(super) mod graphs;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use graphs::{Edge, Graph};
use renaming_core::memory::{Memory, Native};
use renaming_harness::plan::Outcome;
use renaming_harness::{Error, Meter, Sample, Trial, timing::repeat_passes};

use crate::shared::pool::with_pool;

/// Measuring a labelling's memory takes a pass of its own, which is left out above this many edges.
const METERED_EDGES: usize = 1 << 22;

/// A union-find that threads can share.
pub(super) trait Shared: Sync {
    /// The timed loop. It says how many of `edges` merged.
    fn unite_all(&self, edges: &[Edge]) -> usize;

    fn root(&self, element: u32) -> u32;
}

/// The sets, and those two functions of them.
impl<S: Sync, U, R> Shared for (S, U, R)
where
    U: Fn(&S, &[Edge]) -> usize + Sync,
    R: Fn(&S, u32) -> u32 + Sync,
{
    fn unite_all(&self, edges: &[Edge]) -> usize {
        self.1(&self.0, edges)
    }

    fn root(&self, element: u32) -> u32 {
        self.2(&self.0, element)
    }
}

/// Takes the number of elements.
type Build = fn(usize) -> Box<dyn Shared>;

/// How a contestant takes part.
#[derive(Clone, Copy)]
pub(super) enum Run {
    Shared(Build),
    /// The same, but it is known to report one merge twice. That is counted, and is no failure.
    MergingTwice(Build),
    /// One pass, by [`alone`].
    Alone(fn(&Graph) -> Result<Duration, Error>),
    /// All of it is timed, with what it allocates.
    Labels(fn(&Graph) -> Labelled),
}

impl Run {
    pub(super) fn time(self, graph: &Graph, threads: usize, trial: &Trial) -> Outcome {
        let on_pool = |run: &(dyn Fn() -> Outcome + Sync)| {
            with_pool(threads, trial, &mut |pool| pool.install(run))
        };
        match self {
            Self::Shared(build) => unions(build, false, graph, threads, trial),
            Self::MergingTwice(build) => unions(build, true, graph, threads, trial),
            Self::Alone(pass) => on_pool(&|| passes(graph, trial, &mut || pass(graph))),
            Self::Labels(label) => on_pool(&|| components(label, graph, trial)),
        }
    }
}

/// The result of a whole labelling.
pub(super) struct Labelled {
    /// For each node, the member that stands for its component.
    pub(super) roots: Vec<u32>,
    /// For an algorithm that first builds adjacency arrays, the time without that.
    pub(super) after_csr: Option<Duration>,
}

impl From<Vec<u32>> for Labelled {
    fn from(roots: Vec<u32>) -> Self {
        Self { roots, after_csr: None }
    }
}

/// Edges a second. Each `pass` gives its own time.
fn passes(
    graph: &Graph,
    trial: &Trial,
    pass: &mut dyn FnMut() -> Result<Duration, Error>,
) -> Outcome {
    Ok(Sample::throughput(repeat_passes(trial, pass)? * graph.edges.len() as f64))
}

fn check_roots(graph: &Graph, root: &dyn Fn(u32) -> u32) -> Result<(), Error> {
    graph.check((0..graph.nodes as u32).map(root).collect())
}

/// Each thread unites one stretch of the edges. Building the sets is not timed.
fn unions(build: Build, twice: bool, graph: &Graph, threads: usize, trial: &Trial) -> Outcome {
    let weigh = || {
        let (sets, usage) = Meter::measure(|| build(graph.nodes));
        usage.map(|usage| usage.kept.saturating_sub(size_of_val(&*sets)) as f64)
    };
    let (bytes, mut extra_merges) = ((trial.repetition == 0).then(weigh).flatten(), 0);
    let sample = with_pool(threads, trial, &mut |pool| {
        passes(graph, trial, &mut || {
            let (sets, ready) = (build(graph.nodes), AtomicUsize::new(0));
            let laps = pool.broadcast(|context| {
                let bound = |thread| graph.edges.len() * thread / threads;
                let edges = &graph.edges[bound(context.index())..bound(context.index() + 1)];
                ready.fetch_add(1, Relaxed);
                (0..).take_while(|_| ready.load(Relaxed) < threads).for_each(Native::pause);
                (Instant::now(), sets.unite_all(edges), Instant::now())
            });
            let merges = laps.iter().map(|&(_, merges, _)| merges).sum();
            if twice && merges > graph.merges {
                extra_merges += merges - graph.merges;
            } else {
                graph.check_merges(merges)?;
            }
            check_roots(graph, &|node| sets.root(node))?;
            let start = laps.iter().map(|&(start, ..)| start).min();
            let end = laps.iter().map(|&(.., end)| end).max();
            Ok(end.zip(start).map_or(Duration::ZERO, |(end, start)| end - start))
        })
    })?;
    Ok(sample
        .metric("bytes_per_node", bytes.map(|bytes| bytes / graph.nodes as f64))
        .metric("false_merges", (extra_merges > 0).then_some(extra_merges as f64)))
}

/// One thread has the sets to itself, and counts the merges of all edges with `unite_all`. Only that is timed.
pub(super) fn alone<S>(
    graph: &Graph,
    build: fn(usize) -> S,
    unite_all: impl Fn(&mut S, &[Edge]) -> usize,
    root: fn(&S, u32) -> u32,
) -> Result<Duration, Error> {
    let mut sets = build(graph.nodes);
    let (start, merges, end) = (Instant::now(), unite_all(&mut sets, &graph.edges), Instant::now());
    graph.check_merges(merges)?;
    check_roots(graph, &|node| root(&sets, node)).map(|()| end - start)
}

fn components(label: fn(&Graph) -> Labelled, graph: &Graph, trial: &Trial) -> Outcome {
    let metered = trial.repetition == 0 && graph.edges.len() <= METERED_EDGES;
    let usage = metered.then(|| Meter::measure(|| label(graph)).1).flatten();
    let mut after_csr = None;
    let sample = passes(graph, trial, &mut || {
        let (start, labelled, end) = (Instant::now(), label(graph), Instant::now());
        after_csr = labelled.after_csr;
        graph.check(labelled.roots).map(|()| end - start)
    })?;
    let per_second = |time: Duration| graph.edges.len() as f64 / time.as_secs_f64().max(1e-9);
    Ok(sample
        .metric("bytes_per_node", usage.map(|usage| usage.peak as f64 / graph.nodes as f64))
        .metric("throughput_after_csr", after_csr.map(per_second)))
}

#[cfg(test)]
mod tests {
    use super::*;

    const TRIAL: Trial = Trial::new(Duration::ZERO, 0);

    #[test]
    fn a_wrong_contestant_fails_its_run() {
        let graph = Graph::new(3, [(0, 1)].into());
        // It says that it merged, and forgets.
        let forgetful: Build =
            |_| Box::new(((), |_: &(), all: &[Edge]| all.len(), |_: &(), it| it));
        for run in [Run::Shared(forgetful), Run::Labels(|_| vec![0, 1, 2].into())] {
            assert!(matches!(run.time(&graph, 2, &TRIAL), Err(Error::Wrong(_))));
        }
    }

    #[test]
    fn a_labelling_sees_exactly_the_threads_asked_for() {
        let label = |_: &Graph| {
            assert_eq!(rayon::current_num_threads(), 3);
            vec![0, 0].into()
        };
        assert!(Run::Labels(label).time(&Graph::new(2, [(0, 1)].into()), 3, &TRIAL).is_ok());
    }
}
