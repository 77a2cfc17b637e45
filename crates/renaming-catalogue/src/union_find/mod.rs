//! Union-find against its peers, on generated graphs or a file.

mod checks;
pub(crate) mod claims;
mod contestants;
mod experiments;
mod graphs;
mod scripts;
mod shared;
mod simulate;
mod variants;
mod workloads;

use std::rc::Rc;

use contestants::{ALONE, COMPONENTS, CONTESTANTS, UNION};
use graphs::{Input, Source};
use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Settings, Trial, cores};
use simulate::{check_nodes, simulate};
use variants::Variant;

const SMALL: usize = 1 << 16;
const MEDIUM: usize = 1 << 20;
const LARGE: usize = 4_000_000;

pub(crate) struct UnionFinds;

fn every_kind(nodes: usize) -> Vec<Source> {
    vec![Source::Random(nodes), Source::Grid(nodes), Source::PowerLaw(nodes)]
}

/// The file if there is one, or every kind of graph at each size asked for, or else the `usual` graphs.
fn inputs(settings: &Settings, usual: Vec<Source>) -> impl Iterator<Item = Rc<Input>> {
    let sources = match &settings.graph {
        Some(path) => vec![Source::File(path.clone())],
        None if settings.capacities.is_empty() => usual,
        None => settings.capacities_or(&[]).into_iter().flat_map(every_kind).collect(),
    };
    sources.into_iter().map(|source| Rc::new(Input::new(source, settings.seed)))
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
        for input in inputs(settings, usual) {
            let shorten = settings.algorithms.is_empty() && input.source.nodes() > Some(MEDIUM);
            let counts = settings.threads_or(&[cores()]).into_iter();
            let shared = counts.flat_map(|threads| [(UNION, threads), (COMPONENTS, threads)]);
            for (workload, threads) in shared.chain([(ALONE, 1)]) {
                let mut benchmark = benchmark(workload, threads, &input.source);
                for contestant in
                    CONTESTANTS.iter().filter(|contestant| contestant.workload == workload)
                {
                    let (name, run, input) = (contestant.listing, contestant.run, input.clone());
                    if shorten && contestant.optional {
                        benchmark
                            .leave_out(name, format!("above {MEDIUM} nodes, unless it is named"));
                    } else {
                        benchmark.add(name, move |trial| run(input.graph()?, threads, trial));
                    }
                }
                benchmarks.push(benchmark);
            }
        }
        Ok(benchmarks)
    }

    fn simulated_benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let mut benchmarks = Vec::new();
        for input in inputs(settings, every_kind(if settings.quick { 1 << 10 } else { 1 << 14 })) {
            input.source.nodes().map(check_nodes).transpose()?;
            for threads in settings.threads_or(&[1, 8, 80]) {
                let mut benchmark = benchmark(UNION, threads, &input.source);
                for variant in [Variant::Halving, Variant::Compressing, Variant::Growing] {
                    let input = input.clone();
                    benchmark.add(variant.listing(), move |trial: &Trial| {
                        simulate(variant, input.graph()?, threads, trial.seed)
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

    fn rows(change: impl FnOnce(&mut Settings)) -> Result<Vec<Row>, Error> {
        let mut settings = Settings::quick();
        (settings.families, settings.repetitions) = (vec!["union-find".to_owned()], 1);
        change(&mut settings);
        Ok(renaming_harness::compare(&[Box::new(UnionFinds)], &settings, |_| ())?.rows)
    }

    #[test]
    fn every_contestant_runs_on_every_kind_of_graph() {
        let rows = rows(|s| (s.capacities, s.threads) = (vec![2, 500], vec![3])).unwrap();
        assert_eq!(rows.len(), 2 * 3 * CONTESTANTS.len());
        assert!(rows.iter().all(|row| row.throughput.as_ref().unwrap().median > 0.0));
    }

    #[test]
    fn a_file_takes_the_place_of_the_generated_graphs() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("towns.csv");
        let on_file = || rows(|s| (s.graph, s.families) = (Some(path.clone()), Vec::new()));
        assert!(matches!(on_file(), Err(Error::Input(_))));
        std::fs::write(&path, "from,to\nOslo,Bergen\nBergen,Voss\nRome,Pisa\n").unwrap();
        let rows = on_file().unwrap();
        assert_eq!(rows.len(), CONTESTANTS.len());
        assert!(rows.iter().all(|row| row.variant.as_deref() == Some("towns.csv")));
    }

    #[test]
    fn simulated_transfers_come_only_with_more_threads() {
        let small = |s: &mut Settings| (s.simulate, s.capacities) = (true, vec![300]);
        let rows = rows(small).unwrap();
        assert_eq!(rows.len(), 3 * 3 * 3);
        for row in rows {
            assert!(row.metrics["steps_per_op"] >= 2.0);
            assert_eq!(row.metrics["transfers_per_op"] > 0.1, row.threads > 1, "{row:?}");
        }
    }
}
