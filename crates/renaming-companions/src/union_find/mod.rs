//! Union-find against its peers, on generated graphs or a file.

mod checks;
pub(crate) mod claims;
mod contestants;
mod simulate;
mod workloads;

use contestants::{ALONE, COMPONENTS, UNION, WORKLOADS, variants::Variant};
use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Settings, cores};
use simulate::{check_nodes, simulate};
use workloads::graphs::Source;

const SMALL: usize = 1 << 16;
const MEDIUM: usize = 1 << 20;
const LARGE: usize = 4_000_000;

pub(crate) struct UnionFinds;

fn every_kind(nodes: usize) -> Vec<Source> {
    vec![Source::Random(nodes), Source::Grid(nodes), Source::PowerLaw(nodes)]
}

/// The file if there is one, or every kind of graph at each size asked for, or else the `usual` graphs.
fn sources(settings: &Settings, usual: Vec<Source>) -> Vec<Source> {
    match &settings.graph {
        Some(path) => vec![Source::File(path.clone())],
        None if settings.capacities.is_empty() => usual,
        None => settings.capacities_or(&[]).into_iter().flat_map(every_kind).collect(),
    }
}

fn benchmark(workload: Listing, threads: usize, source: &Source) -> Benchmark {
    let benchmark = Benchmark::new(workload, "edges", threads).variant(source.name());
    match source.nodes() {
        Some(nodes) => benchmark.capacity(nodes),
        None => benchmark,
    }
}

impl Family for UnionFinds {
    fn listing(&self) -> Listing {
        Listing::new("union-find", "disjoint sets: concurrent unions, and connected components")
    }

    fn reads_graphs(&self) -> bool {
        true
    }

    fn highlights(&self) -> Vec<Highlight> {
        let large = |words, workload, among| {
            Highlight::new(words, workload).among(among).capacity(MEDIUM).only_in_full()
        };
        vec![
            Highlight::new("Unite sets from several threads", UNION)
                .among(&["union-find", "uf_rush", "disjoint-sets", "egglog"])
                .capacity(SMALL),
            Highlight::new("Find a graph's connected components", COMPONENTS).capacity(SMALL),
            large("Unite sets, a million elements", UNION, &["union-find", "uf_rush", "egglog"]),
            large(
                "Unite slices of pairs, a million",
                UNION,
                &["union-find-slice", "uf_rush", "egglog"],
            ),
            large("Unite sets on one thread, a million", ALONE, &["union-find-mut", "petgraph"]),
            large(
                "Unite a grid, growing, on one thread",
                ALONE,
                &["union-find-growing-mut", "petgraph"],
            )
            .variant("grid"),
        ]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let usual = if settings.quick {
            every_kind(SMALL / 4)
        } else {
            let (small, large) = (Source::Random(SMALL), Source::Random(LARGE));
            vec![small, large, Source::Grid(MEDIUM), Source::PowerLaw(MEDIUM)]
        };
        let mut benchmarks = Vec::new();
        let [shared, components, alone] = WORKLOADS;
        for source in sources(settings, usual) {
            let shorten = settings.algorithms.is_empty() && source.nodes() > Some(MEDIUM);
            let (graph, counts) = (source.fixture(settings.seed), settings.threads_or(&[cores()]));
            let parallel =
                counts.into_iter().flat_map(|count| [(shared, count), (components, count)]);
            for ((workload, contestants), threads) in parallel.chain([(alone, 1)]) {
                let mut benchmark = benchmark(workload, threads, &source);
                for &(listing, usual, run) in contestants {
                    let graph = graph.clone();
                    if usual || !shorten {
                        benchmark.add(listing, move |trial| run.time(graph.get()?, threads, trial));
                    } else {
                        let why = format!("above {MEDIUM} nodes, unless it is named");
                        benchmark.leave_out(listing, why);
                    }
                }
                benchmarks.push(benchmark);
            }
        }
        Ok(benchmarks)
    }

    fn simulated_benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let mut benchmarks = Vec::new();
        for source in sources(settings, every_kind(if settings.quick { 1 << 10 } else { 1 << 14 }))
        {
            source.nodes().map(check_nodes).transpose()?;
            let graph = source.fixture(settings.seed);
            for threads in settings.threads_or(&[1, 8, 80]) {
                let mut benchmark = benchmark(UNION, threads, &source);
                for variant in [Variant::Halving, Variant::Compressing, Variant::Growing] {
                    let graph = graph.clone();
                    benchmark.add(variant.listing(), move |trial| {
                        simulate(variant, graph.get()?, threads, trial.seed)
                    });
                }
                benchmarks.push(benchmark);
            }
        }
        Ok(benchmarks)
    }

    fn subjects(&self) -> Vec<Subject> {
        checks::subjects()
    }
}

#[cfg(test)]
mod tests {
    use renaming_harness::results::Row;

    use super::*;

    const CONTESTANTS: usize = WORKLOADS[0].1.len() + WORKLOADS[1].1.len() + WORKLOADS[2].1.len();

    fn rows(change: impl FnOnce(&mut Settings)) -> Result<Vec<Row>, Error> {
        Ok(crate::shared::testing::compare("union-find", change)?.rows)
    }

    #[test]
    fn every_contestant_runs_on_every_kind_of_graph() {
        let rows = rows(|s| (s.capacities, s.threads) = (vec![2, 500], vec![3])).unwrap();
        assert_eq!(rows.len(), 2 * 3 * CONTESTANTS);
        assert!(rows.iter().all(|row| row.throughput.as_ref().unwrap().median > 0.0));
    }

    #[test]
    fn a_file_takes_the_place_of_the_generated_graphs() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("towns.csv");
        let on_file = || rows(|s| s.graph = Some(path.clone()));
        assert!(matches!(on_file(), Err(Error::Input(_))));
        std::fs::write(&path, "from,to\nOslo,Bergen\nBergen,Voss\nRome,Pisa\n").unwrap();
        let rows = on_file().unwrap();
        assert_eq!(rows.len(), CONTESTANTS);
        assert!(rows.iter().all(|row| row.variant.as_deref() == Some("towns.csv")));
    }

    #[test]
    fn simulated_transfers_come_only_with_more_threads() {
        let small =
            |s: &mut Settings| (s.simulate, s.capacities, s.threads) = (true, vec![300], vec![]);
        let rows = rows(small).unwrap();
        assert_eq!(rows.len(), 3 * 3 * 3);
        for row in rows {
            assert!(row.metrics["steps_per_op"] >= 2.0);
            assert_eq!(row.metrics["transfers_per_op"] > 0.1, row.threads > 1, "{row:?}");
        }
    }
}
