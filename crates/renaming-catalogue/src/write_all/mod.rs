//! The `write-all` family: parallel loops over idempotent tasks, timed, simulated and verified.

mod checks;
pub(crate) mod claims;
mod contestants;
mod simulate;
mod workloads;

use renaming_harness::verify::Subject;
use renaming_harness::{Benchmark, Error, Family, Highlight, Listing, Sample, Settings};
use simulate::Schedule;
use workloads::Workload;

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
            for threads in workload.threads(settings) {
                for tasks in settings.capacities_or(&[workload.tasks(settings.quick)]) {
                    benchmarks.push(workloads::benchmark(
                        workload,
                        threads,
                        tasks,
                        settings.quick,
                    )?);
                }
            }
        }
        Ok(benchmarks)
    }

    fn simulated_benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let (workers, tasks) = match settings.quick {
            true => (&[2, 16, 256][..], 256),
            false => (&simulate::WORKERS[..], simulate::TASKS),
        };
        let mut benchmarks = Vec::new();
        for schedule in Schedule::ALL {
            for workers in settings.threads_or(workers) {
                for tasks in settings.capacities_or(&[tasks]) {
                    benchmarks.push(simulated_benchmark(schedule, workers, tasks));
                }
            }
        }
        Ok(benchmarks)
    }

    fn subjects(&self) -> Vec<Subject> {
        checks::subjects()
    }
}

fn simulated_benchmark(schedule: Schedule, workers: usize, tasks: usize) -> Benchmark {
    let mut benchmark = Benchmark::new(schedule.listing(), "tasks", workers).capacity(tasks);
    if let Err(error) = simulate::check_size(workers, tasks) {
        benchmark.skip(error.to_string());
        return benchmark;
    }
    for algorithm in simulate::contestants() {
        benchmark.add(simulate::listing(algorithm), move |trial| {
            let work = simulate::work(algorithm, schedule, workers, tasks, trial.seed)?;
            let per_task = |total: u64| total as f64 / tasks as f64;
            Ok(Sample::default()
                .metric("steps_per_op", per_task(work.steps))
                .metric("transfers_per_op", per_task(work.transfers))
                .metric("runs_per_op", per_task(work.runs))
                .metric("runs_bound", work.most_runs.map(per_task)))
        });
    }
    benchmark
}

#[cfg(test)]
mod tests {
    use contestants::EVERYONE;
    use renaming_harness::compare;

    use super::*;
    use crate::families;

    fn settings() -> Settings {
        let mut settings = Settings::quick();
        (settings.families, settings.capacities) = (vec!["write-all".into()], vec![300]);
        (settings.threads, settings.repetitions) = (vec![1, 3], 1);
        settings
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
        let mut settings = settings();
        settings.simulate = true;
        let results = compare(&families(), &settings, |_| ()).unwrap();
        let naive: Vec<_> = results.rows.iter().filter(|r| r.algorithm == EVERYONE.name).collect();
        assert_eq!((results.rows.len(), naive.len()), (20, 4));
        assert!(naive.iter().all(|row| row.metrics["steps_per_op"] == row.threads as f64));
    }

    #[test]
    fn too_many_tasks_are_refused_before_anything_runs() {
        for simulate in [false, true] {
            let mut settings = settings();
            (settings.simulate, settings.capacities) = (simulate, vec![(1 << 26) + 1]);
            let error = compare(&families(), &settings, |_| panic!("it ran")).unwrap_err();
            assert!(error.to_string().contains("tasks"), "{error}");
        }
    }
}
