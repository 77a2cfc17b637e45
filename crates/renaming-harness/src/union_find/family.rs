//! Puts entrants, workloads and graphs together into heats.

use std::rc::Rc;

use super::entrants::{COMPONENTS, ENTRANTS, UNION};
use super::graphs::{Input, Source};
use super::simulate::{check_nodes, simulate};
use super::variants::Variant;
use crate::settings::cores;
use crate::verify::Subject;
use crate::{Error, Family, Heat, Listing, Settings, Turn};

const SMALL: usize = 1 << 16;
const MEDIUM: usize = 1 << 20;
const LARGE: usize = 4_000_000;

pub(super) struct UnionFinds;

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

fn heat(workload: Listing, threads: usize, source: &Source) -> Heat {
    let heat = Heat::new(workload.name, "edges", threads).variant(source.name());
    match source.nodes() {
        Some(nodes) => heat.capacity(nodes),
        None => heat,
    }
}

impl Family for UnionFinds {
    fn listing(&self) -> Listing {
        Listing::new("union-find", "disjoint sets: concurrent unions, and connected components")
    }

    fn algorithms(&self) -> Vec<Listing> {
        ENTRANTS.iter().map(|entrant| entrant.listing).collect()
    }

    fn workloads(&self) -> Vec<Listing> {
        vec![UNION, COMPONENTS]
    }

    fn reads_graphs(&self) -> bool {
        true
    }

    fn heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        let usual = if settings.quick {
            every_kind(SMALL / 4)
        } else {
            let (small, large) = (Source::Random(SMALL), Source::Random(LARGE));
            vec![small, large, Source::Grid(MEDIUM), Source::PowerLaw(MEDIUM)]
        };
        let mut heats = Vec::new();
        for input in inputs(settings, usual) {
            let shorten = settings.algorithms.is_empty() && input.source.nodes() > Some(MEDIUM);
            for threads in settings.threads_or(&[cores().max(2)]) {
                for workload in self.workloads() {
                    let mut heat = heat(workload, threads, &input.source);
                    for entrant in ENTRANTS.iter().filter(|entrant| entrant.workload == workload) {
                        let (name, run, input) = (entrant.listing.name, entrant.run, input.clone());
                        if shorten && entrant.optional {
                            heat.leave_out(
                                name,
                                format!("above {MEDIUM} nodes, unless it is named"),
                            );
                        } else {
                            heat.enter(name, move |turn| run(input.graph()?, threads, turn));
                        }
                    }
                    heats.push(heat);
                }
            }
        }
        Ok(heats)
    }

    fn simulated_heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        let mut heats = Vec::new();
        for input in inputs(settings, every_kind(if settings.quick { 1 << 10 } else { 1 << 14 })) {
            input.source.nodes().map(check_nodes).transpose()?;
            for threads in settings.threads_or(&[1, 8, 80]) {
                let mut heat = heat(UNION, threads, &input.source);
                for variant in [Variant::Halving, Variant::Compressing, Variant::Growing] {
                    let input = input.clone();
                    heat.enter(variant.listing().name, move |turn: &Turn| {
                        simulate(variant, input.graph()?, threads, turn.seed)
                    });
                }
                heats.push(heat);
            }
        }
        Ok(heats)
    }

    fn subjects(&self) -> Vec<Subject> {
        super::checks::subjects()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::Row;

    fn rows(change: impl FnOnce(&mut Settings)) -> Result<Vec<Row>, Error> {
        let mut settings = Settings::quick();
        (settings.families, settings.repetitions) = (vec!["union-find".to_owned()], 1);
        change(&mut settings);
        Ok(crate::compare(&super::super::families(), &settings, |_| ())?.rows)
    }

    #[test]
    fn every_entrant_runs_on_every_kind_of_graph() {
        let rows = rows(|s| (s.capacities, s.threads) = (vec![2, 500], vec![3])).unwrap();
        assert_eq!(rows.len(), 2 * 3 * ENTRANTS.len());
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
        assert_eq!(rows.len(), ENTRANTS.len());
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
