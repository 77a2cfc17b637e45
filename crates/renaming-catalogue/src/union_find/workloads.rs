//! Times whole passes over a graph, on a pool of exactly the threads asked for.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};
use renaming_core::memory::{Memory, Native};
use renaming_harness::timing::pinner;
use renaming_harness::{Error, Meter, Sample, Trial};

use super::graphs::{Edge, Graph};

/// Measuring a labelling's memory takes a pass of its own, which is left out above this many edges.
const METERED_EDGES: usize = 1 << 22;

/// A union-find that threads can share.
pub(super) trait Shared: Sync {
    /// Whether it is known to report one merge twice. That is then counted, and is no failure.
    const MAY_MERGE_TWICE: bool = false;

    fn unite(&self, a: u32, b: u32) -> bool;

    fn root(&self, element: u32) -> u32;

    /// How many of `edges` merged.
    #[inline(never)]
    fn unite_all(&self, edges: &[Edge]) -> usize {
        let mut merges = 0;
        for &(a, b) in edges {
            merges += usize::from(self.unite(a, b));
        }
        merges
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

/// Runs `work` with a pool whose threads are pinned to the cores in turn. They have ended when this
/// returns, so what they free cannot count towards the next contestant's memory.
fn with_pool<T>(
    threads: usize,
    work: impl FnOnce(&ThreadPool) -> Result<T, Error>,
) -> Result<T, Error> {
    let builder = ThreadPoolBuilder::new().num_threads(threads).start_handler(pinner());
    let once_started = |pool: &ThreadPool| {
        pool.broadcast(|_| ());
        work(pool)
    };
    let built = builder.build_scoped(ThreadBuilder::run, once_started);
    built.map_err(|error| Error::Thread(io::Error::other(error)))?
}

/// Edges a second, over as many passes as start within the trial's duration. `pass` gives its own time.
fn repeat(
    graph: &Graph,
    trial: &Trial,
    mut pass: impl FnMut() -> Result<Duration, Error>,
) -> Result<f64, Error> {
    let (start, mut timed, mut passes) = (Instant::now(), Duration::ZERO, 0_u32);
    while passes == 0 || start.elapsed() < trial.duration {
        timed += pass()?;
        passes += 1;
    }
    Ok(per_second(graph, timed / passes))
}

fn per_second(graph: &Graph, time: Duration) -> f64 {
    graph.edges.len() as f64 / time.as_secs_f64().max(1e-9)
}

/// Each thread unites one stretch of the edges. Building the sets is not timed.
pub(super) fn unions<S: Shared>(
    build: impl Fn(usize) -> S,
    graph: &Graph,
    threads: usize,
    trial: &Trial,
) -> Result<Sample, Error> {
    let usage = (trial.repetition == 0).then(|| Meter::measure(|| build(graph.nodes)).1).flatten();
    let mut extra_merges = 0;
    let mut pass = |pool: &ThreadPool| {
        let (sets, ready) = (build(graph.nodes), AtomicUsize::new(0));
        let laps = pool.broadcast(|context| {
            let bound = |thread| graph.edges.len() * thread / threads;
            let edges = &graph.edges[bound(context.index())..bound(context.index() + 1)];
            ready.fetch_add(1, Relaxed);
            (0..).take_while(|_| ready.load(Relaxed) < threads).for_each(Native::pause);
            (Instant::now(), sets.unite_all(edges), Instant::now())
        });
        let merges = laps.iter().map(|&(_, merges, _)| merges).sum();
        if S::MAY_MERGE_TWICE && merges > graph.merges {
            extra_merges += merges - graph.merges;
        } else {
            graph.check_merges(merges)?;
        }
        graph.check((0..graph.nodes as u32).map(|node| sets.root(node)).collect())?;
        let start = laps.iter().map(|&(start, ..)| start).min();
        let end = laps.iter().map(|&(.., end)| end).max();
        Ok(end.zip(start).map_or(Duration::ZERO, |(end, start)| end - start))
    };
    let throughput = with_pool(threads, |pool| repeat(graph, trial, || pass(pool)))?;
    Ok(Sample::throughput(throughput)
        .metric("bytes_per_node", usage.map(|usage| usage.kept as f64 / graph.nodes as f64))
        .metric("false_merges", (extra_merges > 0).then_some(extra_merges as f64)))
}

/// One thread has the sets to itself, and counts the merges of all edges with `unite_all`. Only that is timed.
pub(super) fn unions_alone<S>(
    build: impl Fn(usize) -> S + Sync,
    unite_all: impl Fn(&mut S, &[Edge]) -> usize + Sync,
    root: impl Fn(&S, u32) -> u32 + Sync,
    graph: &Graph,
    trial: &Trial,
) -> Result<Sample, Error> {
    let pass = || {
        let mut sets = build(graph.nodes);
        let (start, merges, end) =
            (Instant::now(), unite_all(&mut sets, &graph.edges), Instant::now());
        graph.check_merges(merges)?;
        graph.check((0..graph.nodes as u32).map(|node| root(&sets, node)).collect())?;
        Ok(end - start)
    };
    with_pool(1, |pool| repeat(graph, trial, || pool.install(pass))).map(Sample::throughput)
}

/// All of `label` is timed, with what it allocates.
pub(super) fn components(
    label: fn(&Graph) -> Labelled,
    graph: &Graph,
    threads: usize,
    trial: &Trial,
) -> Result<Sample, Error> {
    with_pool(threads, |pool| {
        let metered = trial.repetition == 0 && graph.edges.len() <= METERED_EDGES;
        let usage = metered.then(|| pool.install(|| Meter::measure(|| label(graph)).1)).flatten();
        let mut after_csr = None;
        let throughput = repeat(graph, trial, || {
            let (start, labelled, end) =
                pool.install(|| (Instant::now(), label(graph), Instant::now()));
            after_csr = labelled.after_csr;
            graph.check(labelled.roots).map(|()| end - start)
        })?;
        Ok(Sample::throughput(throughput)
            .metric("bytes_per_node", usage.map(|usage| usage.peak as f64 / graph.nodes as f64))
            .metric("throughput_after_csr", after_csr.map(|time| per_second(graph, time))))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const TRIAL: Trial = Trial::new(Duration::ZERO, 0);

    /// Says that it merged, and forgets.
    struct Forgetful;

    impl Shared for Forgetful {
        fn unite(&self, _: u32, _: u32) -> bool {
            true
        }

        fn root(&self, element: u32) -> u32 {
            element
        }
    }

    #[test]
    fn a_wrong_contestant_fails_its_run() {
        let graph = Graph::new(3, [(0, 1)].into());
        assert!(matches!(unions(|_| Forgetful, &graph, 2, &TRIAL), Err(Error::Wrong(_))));
        let apart = |_: &Graph| vec![0, 1, 2].into();
        assert!(matches!(components(apart, &graph, 2, &TRIAL), Err(Error::Wrong(_))));
    }

    #[test]
    fn a_labelling_sees_exactly_the_threads_asked_for() {
        let label = |_: &Graph| {
            assert_eq!(rayon::current_num_threads(), 3);
            vec![0, 0].into()
        };
        assert!(components(label, &Graph::new(2, [(0, 1)].into()), 3, &TRIAL).is_ok());
    }
}
