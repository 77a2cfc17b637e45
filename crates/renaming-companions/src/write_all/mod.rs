//! The `write-all` family: parallel loops over idempotent tasks, timed, simulated and verified.

mod checks;
pub(crate) mod claims;
mod contestants;
mod simulate;
mod workloads;

use renaming_harness::plan::{Case, plan};
use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Sample, Settings};
use simulate::Schedule;
use workloads::Workload;

const MAX_TASKS: usize = 1 << 26;

pub(crate) struct WriteAlls;

impl Family for WriteAlls {
    fn listing(&self) -> Listing {
        Listing::new("write-all", "a parallel loop that finishes while any one thread lives")
    }

    fn highlights(&self) -> Vec<Highlight> {
        vec![
            Highlight::new("Run a parallel loop, nobody stalling", Workload::Even.listing())
                .among(&["write-all", "rayon"]),
        ]
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let mut benchmarks = Vec::new();
        for workload in Workload::ALL {
            let usual = [true, false].map(|quick| workload.tasks(quick));
            let tasks = |_| settings.sizes("the number of tasks", usual, MAX_TASKS);
            let benchmark = |case| workloads::benchmark(case, settings.quick);
            benchmarks.extend(plan(&[workload], &workload.threads(settings), &tasks, &benchmark)?);
        }
        Ok(benchmarks)
    }

    fn simulated_benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let (workers, tasks) = match settings.quick {
            true => (&[2, 16, 256][..], 256),
            false => (&simulate::WORKERS[..], simulate::TASKS),
        };
        let tasks = |_| Ok(settings.capacities_or(&[tasks]));
        plan(&Schedule::ALL, &settings.threads_or(workers), &tasks, &simulated_benchmark)
    }

    fn subjects(&self) -> Vec<Subject> {
        checks::subjects()
    }
}

fn simulated_benchmark(case: Case<Schedule>) -> Benchmark {
    let Case { work: schedule, threads: workers, size: tasks } = case;
    let mut benchmark = Benchmark::new(schedule.listing(), "tasks", workers).capacity(tasks);
    if let Err(error) = simulate::check_size(workers, tasks) {
        benchmark.skip(error.to_string());
        return benchmark;
    }
    for algorithm in simulate::contestants() {
        benchmark.add(simulate::listing(algorithm), move |trial| {
            let work = simulate::work(algorithm, schedule, workers, tasks, trial.seed)?;
            let per_task = |total: u64| total as f64 / tasks as f64;
            Ok(Sample::simulated(work.cost, tasks)
                .metric("runs_per_op", per_task(work.runs))
                .metric("runs_bound", work.most_runs.map(per_task)))
        });
    }
    benchmark
}

#[cfg(test)]
mod tests {
    use contestants::EVERYONE;
    use renaming_harness::results::Results;

    use super::*;
    use crate::shared::testing::compare;

    fn run(simulate: bool, tasks: usize) -> Result<Results, Error> {
        compare("write-all", |it| {
            (it.simulate, it.threads, it.capacities) = (simulate, vec![1, 3], vec![tasks]);
        })
    }

    #[test]
    fn every_algorithm_is_timed_on_every_workload_that_can_run() {
        let results = run(false, 300).unwrap();
        assert_eq!(results.rows.len(), 5 * (2 * Workload::ALL.len() - 1));
        assert!(results.notes[0].contains("stalled-worker with --threads 1 is skipped"));
        for row in results.rows.iter().filter(|row| row.threads == 1) {
            assert_eq!(row.metrics["repeated_percent"], 0.0, "{row:?}");
        }
    }

    #[test]
    fn the_naive_algorithm_costs_a_step_for_each_worker() {
        let results = run(true, 300).unwrap();
        let naive: Vec<_> = results.rows.iter().filter(|r| r.algorithm == EVERYONE.name).collect();
        assert_eq!((results.rows.len(), naive.len()), (20, 4));
        assert!(naive.iter().all(|row| row.metrics["steps_per_op"] == row.threads as f64));
    }

    #[test]
    fn too_many_tasks_are_refused() {
        for simulate in [false, true] {
            let error = run(simulate, MAX_TASKS + 1).unwrap_err();
            assert!(error.to_string().contains("tasks"), "{error}");
        }
    }
}
