//! The `write-all` family: parallel loops over idempotent tasks, timed, simulated and verified.

mod checks;
pub(crate) mod experiment;
mod measure;

use renaming_core::memory::Memory;
use write_all::{Permutations, WriteAll, WriteAllConfig};

use crate::verify::Subject;
use crate::{Error, Family, Heat, Listing, Role, Sample, Settings};
use experiment::Schedule;
use measure::Workload;

const RAYON: Listing = Listing::algorithm(
    "rayon",
    Role::Peer,
    "par_iter: each task once, so it waits for every worker",
);
const EVERYONE: Listing =
    Listing::algorithm("everyone-does-all", Role::Baseline, "each worker runs every task");

/// The Write-All algorithms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Algorithm {
    /// What `WriteAll::new` builds.
    Default,
    Tree,
    Random,
    TwoLevel,
}

impl Algorithm {
    pub(crate) const ALL: [Self; 4] = [Self::Default, Self::Tree, Self::Random, Self::TwoLevel];

    pub(crate) fn listing(self) -> Listing {
        let (name, summary) = match self {
            Self::Default => ("write-all", "the default: a binary tree over many small blocks"),
            Self::Tree => ("write-all-tree", "a 4-ary tree, with permutations found by search"),
            Self::Random => ("write-all-random", "each worker takes the blocks in a random order"),
            Self::TwoLevel => {
                ("write-all-two-level", "random orders over groups, then over blocks")
            }
        };
        Listing::algorithm(name, Role::Ours, summary)
    }

    /// A tree's permutations.
    fn permutations(self) -> Option<Permutations> {
        match self {
            Self::Default => Some(Permutations::search(2)),
            Self::Tree => Some(Permutations::search(4)),
            Self::Random | Self::TwoLevel => None,
        }
    }

    fn config(self) -> WriteAllConfig {
        match self.permutations() {
            _ if self == Self::Default => WriteAllConfig::default(),
            Some(permutations) => WriteAllConfig::tree(permutations),
            None if self == Self::Random => WriteAllConfig::random(),
            None => WriteAllConfig::two_level(),
        }
    }
}

/// The most task runs that any schedule can get out of `job`, if it is a tree on `permutations`.
///
/// At each depth the workers form groups that agree on the digits so far. The contention bounds how
/// many children of a node the q parts of one group can enter between them.
fn most_runs<M: Memory>(job: &WriteAll<M>, permutations: Permutations) -> u64 {
    let (q, contention) = (permutations.degree() as u64, permutations.contention() as u64);
    let (mut group, mut entries) = (job.workers() as u64, 1);
    let mut blocks = 1;
    while blocks < job.tasks().div_ceil(job.block_size()) as u64 {
        blocks *= q;
    }
    while group > 1 && blocks > 1 {
        (group, entries, blocks) = (group.div_ceil(q), entries * contention, blocks / q);
    }
    (group * entries * blocks * job.block_size() as u64).min((job.workers() * job.tasks()) as u64)
}

pub(crate) fn families() -> Vec<Box<dyn Family>> {
    vec![Box::new(WriteAlls)]
}

struct WriteAlls;

impl Family for WriteAlls {
    fn listing(&self) -> Listing {
        Listing::new("write-all", "a parallel loop that finishes while any one thread lives")
    }

    fn algorithms(&self) -> Vec<Listing> {
        Algorithm::ALL.map(Algorithm::listing).into_iter().chain([RAYON, EVERYONE]).collect()
    }

    fn workloads(&self) -> Vec<Listing> {
        let simulated = Schedule::ALL.map(Schedule::listing);
        Workload::ALL.map(Workload::listing).into_iter().chain(simulated).collect()
    }

    fn heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        let mut heats = Vec::new();
        for workload in Workload::ALL {
            for threads in workload.threads(settings) {
                for tasks in settings.capacities_or(&[workload.tasks(settings.quick)]) {
                    heats.push(measure::heat(workload, threads, tasks, settings.quick)?);
                }
            }
        }
        Ok(heats)
    }

    fn simulated_heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        let (workers, tasks) = match settings.quick {
            true => (&[2, 16, 256][..], 256),
            false => (&experiment::WORKERS[..], experiment::TASKS),
        };
        let mut heats = Vec::new();
        for schedule in Schedule::ALL {
            for workers in settings.threads_or(workers) {
                for tasks in settings.capacities_or(&[tasks]) {
                    heats.push(simulated_heat(schedule, workers, tasks));
                }
            }
        }
        Ok(heats)
    }

    fn subjects(&self) -> Vec<Subject> {
        checks::subjects()
    }
}

fn simulated_heat(schedule: Schedule, workers: usize, tasks: usize) -> Heat {
    let mut heat = Heat::new(schedule.listing().name, "tasks", workers).capacity(tasks);
    if let Err(error) = experiment::check_size(workers, tasks) {
        heat.skip(error.to_string());
        return heat;
    }
    for algorithm in experiment::entrants() {
        heat.enter(experiment::name(algorithm), move |turn| {
            let work = experiment::work(algorithm, schedule, workers, tasks, turn.seed)?;
            let per_task = |total: u64| total as f64 / tasks as f64;
            Ok(Sample::default()
                .metric("steps_per_op", per_task(work.steps))
                .metric("transfers_per_op", per_task(work.transfers))
                .metric("runs_per_op", per_task(work.runs))
                .metric("runs_bound", work.most_runs.map(per_task)))
        });
    }
    heat
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compare;

    fn settings() -> Settings {
        let (families, capacities) = (vec!["write-all".into()], vec![300]);
        Settings { families, capacities, threads: vec![1, 3], repetitions: 1, ..Settings::quick() }
    }

    #[test]
    fn every_algorithm_is_timed_on_every_workload_that_can_run() {
        let results = compare(&families(), &settings(), |_| ()).unwrap();
        assert_eq!(results.rows.len(), 5 * (2 * Workload::ALL.len() - 1));
        assert!(results.notes[0].contains("stalled-worker with --threads 1 is skipped"));
        for row in results.rows.iter().filter(|row| row.threads == 1) {
            assert_eq!(row.metrics["repeated_percent"], 0.0, "{row:?}");
        }
    }

    #[test]
    fn the_naive_algorithm_costs_a_step_for_each_worker() {
        let settings = Settings { simulate: true, ..settings() };
        let results = compare(&families(), &settings, |_| ()).unwrap();
        let naive: Vec<_> = results.rows.iter().filter(|r| r.algorithm == EVERYONE.name).collect();
        assert_eq!((results.rows.len(), naive.len()), (20, 4));
        assert!(naive.iter().all(|row| row.metrics["steps_per_op"] == row.threads as f64));
    }

    #[test]
    fn too_many_tasks_are_refused_before_anything_runs() {
        for simulate in [false, true] {
            let settings = Settings { simulate, capacities: vec![(1 << 26) + 1], ..settings() };
            let error = compare(&families(), &settings, |_| panic!("it ran")).unwrap_err();
            assert!(error.to_string().contains("tasks"), "{error}");
        }
    }
}
