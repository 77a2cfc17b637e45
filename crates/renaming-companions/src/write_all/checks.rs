//! What `verify` and `trace` run. The capacity is the number of tasks, or of a program's processors.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use renaming_core::memory::Ordering::{Relaxed, SeqCst};
use renaming_core::memory::{Atomic, Inspect, Visit};
use renaming_harness::Listing;
use renaming_harness::verify::{Setup, Subject};
use renaming_harness::world::described;
use renaming_sim::check::{Plan, Scenario, Violation};
use renaming_sim::{Sim, Simulation, note};
use write_all::{SyncAction, SyncRounds, WriteAll, WriteAllConfig};

use super::contestants::{Algorithm, most_runs};
use super::simulate::work_on;

/// In `tasks` each task has a completion bit, and in `blocks` each pair of tasks has.
const CASES: [&str; 2] = ["tasks", "blocks"];
const COMPLETE: &str = "every task has completed when any worker returns";
const PROGRESS: &str = "progress with up to all workers but one frozen, at any steps";

pub(super) fn subjects() -> Vec<Subject> {
    Algorithm::ALL.map(sound).into_iter().chain([sync_rounds(), claim_first()]).collect()
}

fn exhaustive(preemptions: usize) -> Plan {
    Plan::new().exhaustive(preemptions).random(50).freeze_each().freeze_many(100)
}

fn sampled() -> Plan {
    Plan::new().random(50).freeze_many(200)
}

fn sound(algorithm: Algorithm) -> Subject {
    let subject = Subject::new(algorithm.listing(), &CASES, move |setup| {
        let (tasks, workers) = (setup.capacity, setup.threads);
        let config = algorithm.config().block_size(if setup.case == "blocks" { 2 } else { 1 });
        let build = move || WriteAll::try_with_config_in(tasks, workers, config, Sim);
        let job = build()?;
        let most_runs = algorithm.permutations().map(|orders| most_runs(&job, orders));
        let make = move || build().expect("these sizes were just built");
        Ok(scenario(setup, most_runs, make, work_on))
    });
    let bound = match algorithm.permutations() {
        Some(orders) => format!(
            "at most {}^h runs of a block, for {}^h workers and blocks",
            orders.contention(),
            orders.degree()
        ),
        None => "at most one run of each task by each worker".to_owned(),
    };
    subject
        .property(COMPLETE)
        .property(bound)
        .property(PROGRESS)
        .check(Setup::new("tasks", 2, 4, 1), exhaustive(2))
        .check(Setup::new("blocks", 3, 5, 1), exhaustive(1))
        .check(Setup::new("tasks", 4, 4, 2), sampled().freeze_each())
        .check(Setup::new("blocks", 8, 31, 1), sampled())
}

/// A task stores to its cell. The rest is the judge's record, and costs no steps.
struct Tasks {
    cells: Vec<Atomic<bool, Sim>>,
    /// The worker and the task of each completed run.
    runs: RefCell<Vec<(usize, usize)>>,
    completed: Vec<Cell<bool>>,
    /// The first worker to return too early, and a task that it left.
    early: Cell<Option<(usize, usize)>>,
}

impl Inspect for Tasks {
    fn inspect(&self, visit: &mut Visit<'_>) {
        for (task, cell) in self.cells.iter().enumerate() {
            visit(cell, format_args!("task[{task}]"));
        }
    }
}

impl Tasks {
    fn new(tasks: usize) -> Self {
        let (cells, completed) = (0..tasks).map(|_| (Atomic::new(false), Cell::new(false))).unzip();
        Self { cells, completed, runs: RefCell::default(), early: Cell::new(None) }
    }

    fn run(&self, worker: usize, task: usize) {
        self.cells[task].store(true, Relaxed);
        if self.completed[task].replace(true) {
            note(format_args!("a repeat"));
        }
        self.runs.borrow_mut().push((worker, task));
    }

    fn returned(&self, worker: usize) {
        note(format_args!("returns"));
        let left = self.completed.iter().position(|completed| !completed.get());
        self.early.update(|first| first.or(left.map(|task| (worker, task))));
    }

    fn judge(&self, most_runs: Option<u64>) -> Result<(), Violation> {
        if let Some((worker, task)) = self.early.get() {
            let detail = format!("worker {worker} returned before task {task} had completed");
            return Err(Violation::new("completion", detail));
        }
        let mut runs = self.runs.borrow_mut();
        runs.sort_unstable();
        if let Some([(worker, task), _]) = runs.array_windows().find(|[one, next]| one == next) {
            return Err(Violation::new("work", format!("worker {worker} ran task {task} twice")));
        }
        match most_runs.filter(|&most| runs.len() as u64 > most) {
            Some(most) => Err(Violation::new("work", format!("{} runs, above {most}", runs.len()))),
            None => Ok(()),
        }
    }
}

/// Each worker calls `work` on one loop `setup.rounds` times.
fn scenario<J: Inspect + 'static>(
    setup: &Setup,
    most_runs: Option<u64>,
    make: impl Fn() -> J + 'static,
    work: fn(&J, usize, &dyn Fn(usize)),
) -> Scenario {
    let Setup { threads, capacity, rounds, .. } = *setup;
    Scenario::new(move |sim| {
        // A load and a store at each of about two nodes a task, and the task itself.
        sim.limit_steps((threads * rounds * (5 * capacity + 32)) as u64);
        let (job, tasks) = (described(sim, make()), described(sim, Tasks::new(capacity)));
        sim.spawn_each(threads, &tasks, move |tasks, worker| {
            for _ in 0..rounds {
                work(&job, worker, &|task| tasks.run(worker, task));
                tasks.returned(worker);
            }
        });
        move |_: &Simulation| tasks.judge(most_runs)
    })
}

/// The usual parallel loop, which is no Write-All: a task that is claimed need not be done.
struct ClaimFirst(Atomic<usize, Sim>, usize);

impl Inspect for ClaimFirst {
    fn inspect(&self, visit: &mut Visit<'_>) {
        visit(&self.0, format_args!("next task"));
    }
}

fn claim_first() -> Subject {
    let summary = "workers claim tasks from a counter, so a stalled one loses its task";
    let listing = Listing::baseline("claim-first", summary);
    let subject = Subject::new(listing, &CASES[..1], |setup| {
        let tasks = setup.capacity;
        let make = move || ClaimFirst(Atomic::new(0), tasks);
        Ok(scenario(setup, None, make, |ClaimFirst(next, tasks), _, run| {
            let claims = std::iter::repeat_with(|| next.fetch_add(1, SeqCst));
            claims.take_while(|task| task < tasks).for_each(run);
        }))
    });
    subject.property(COMPLETE).check(Setup::new("tasks", 2, 2, 1), exhaustive(1)).broken()
}

/// In each round every processor reads its cell and the next, so one early or late write shows.
/// A trace prints a tagged word as 2^32 times its tag, plus its value.
fn sync_rounds() -> Subject {
    let summary = "a lock-step program on asynchronous workers, with cells tagged by round";
    let listing = Listing::ours("sync-rounds", summary);
    Subject::new(listing, &["neighbours"], |setup| Ok(neighbours(setup)))
        .property("every worker that returns sees the lock-step result, and no late one changes it")
        .property(PROGRESS)
        .check(Setup::new("neighbours", 2, 1, 2), exhaustive(2))
        .check(Setup::new("neighbours", 2, 2, 2), exhaustive(1))
        .check(Setup::new("neighbours", 4, 5, 3), sampled())
}

fn neighbours(setup: &Setup) -> Scenario {
    let Setup { threads, capacity: cells, rounds, .. } = *setup;
    let combine = |own: u32, next: u32| (31 * own + next + 7) % 1000;
    let start: Vec<u32> = (0..cells as u32).map(|cell| 999 - cell % 1000).collect();
    let round =
        |old: Vec<u32>, _| (0..cells).map(|i| combine(old[i], old[(i + 1) % cells])).collect();
    let expected: Rc<[u32]> = (0..rounds).fold(start.clone(), round).into();
    Scenario::new(move |sim| {
        sim.limit_steps((threads * (rounds + 2) * (20 * cells + 64)) as u64);
        let machine =
            SyncRounds::try_with_config_in(&start, cells, threads, WriteAllConfig::default(), Sim);
        let machine = described(sim, machine.expect("every setup is within the limits"));
        let result = Rc::clone(&expected);
        sim.spawn_each(threads, &machine, move |machine, worker| {
            machine.work(worker, |step| {
                if step.round() as usize == rounds {
                    return Ok(SyncAction::Halt);
                }
                let cell = step.processor();
                let value = combine(step.read(cell)?, step.read((cell + 1) % cells)?);
                note(format_args!("round {}: cell {cell} is to become {value}", step.round()));
                Ok(SyncAction::Write { cell, value })
            });
            assert_eq!(*Vec::from_iter(machine.cells()), *result, "the cells on return");
        });
        let expected = Rc::clone(&expected);
        move |sim: &Simulation| {
            let cells: Vec<_> = machine.cells().collect();
            if *cells == *expected || !(0..threads).any(|worker| sim.is_finished(worker)) {
                return Ok(());
            }
            Err(Violation::new("lock step", format!("the cells are {cells:?}, not {expected:?}")))
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_judge_notices_too_much_work() {
        let tasks = Tasks::new(1);
        (0..2).for_each(|worker| tasks.run(worker, 0));
        assert_eq!(tasks.judge(Some(2)), Ok(()));
        assert_eq!(tasks.judge(Some(1)).unwrap_err().detail, "2 runs, above 1");
        tasks.run(1, 0);
        assert_eq!(tasks.judge(None).unwrap_err().detail, "worker 1 ran task 0 twice");
    }
}
