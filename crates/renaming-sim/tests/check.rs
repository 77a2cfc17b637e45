//! The search covers what it says, and each of the judge's rules can fail.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::rc::Rc;

use levelarray::{LevelArray, Renaming};
use renaming_core::Full;
use renaming_core::memory::{Atomic, Ordering::SeqCst};
use renaming_sim::check::{Claims, NameLog, Plan, Scenario, Workout};
use renaming_sim::schedulers::LockStep;
use renaming_sim::{History, Schedule, Sim, SimError, Simulation, linearizable};

fn step() {
    Atomic::<u8, Sim>::new(0).load(SeqCst);
}

fn schedules_tried(threads: usize, steps: usize, plan: &Plan) -> Result<usize, SimError> {
    let tried = Rc::new(RefCell::new(HashSet::new()));
    let log = Rc::clone(&tried);
    let report = plan.run(&Scenario::new(move |sim| {
        sim.spawn_each(threads, &Rc::new(()), move |(), _| (0..steps).for_each(|_| step()));
        let log = Rc::clone(&log);
        move |sim: &Simulation| {
            log.borrow_mut().insert(sim.schedule().clone());
            Ok(())
        }
    }))?;
    let runs = report.coverage[1].runs as usize;
    assert!(tried.borrow().len() >= runs, "a schedule was run twice");
    Ok(runs)
}

#[test]
fn the_exhaustive_search_counts_as_combinatorics_does() {
    let count = |threads, steps, bound| {
        schedules_tried(threads, steps, &Plan::new().exhaustive(bound)).unwrap()
    };
    // 6!/(3!3!) and 6!/(2!2!2!) in all; 3! with no preemption; and 2 + 2*2 with up to one.
    assert_eq!([count(2, 3, 9), count(3, 2, 9), count(3, 2, 0), count(2, 3, 1)], [20, 90, 6, 6]);
}

#[test]
fn a_search_that_is_too_large_says_so() {
    let error = schedules_tried(3, 2, &Plan::new().exhaustive(9).max_runs(89)).unwrap_err();
    assert!(error.to_string().starts_with("the search is too large: more than 89 schedules"));
}

#[test]
fn a_scenario_that_does_not_repeat_is_refused() {
    let runs = Cell::new(0);
    let scenario = Scenario::new(move |sim| {
        runs.set(runs.get() + 1);
        sim.spawn_each(2 + runs.get() % 2, &Rc::new(()), |(), _| step());
        |_: &Simulation| Ok(())
    });
    assert_eq!(Plan::new().exhaustive(1).run(&scenario).unwrap_err(), SimError::NotRepeatable);
}

/// An operation of one step, and what it claims to have done.
#[derive(Clone, Copy)]
enum Does {
    Get(usize),
    Refuse,
    Free(usize),
    See(&'static [usize]),
}

/// The property that one thread's `script` breaks, with a capacity of 2 and a namespace of 4.
fn broken_by(script: &[Does]) -> Option<&'static str> {
    let (log, script) = (Rc::new(NameLog::new(2, 4)), script.to_vec());
    Simulation::scope(0, |sim| {
        sim.spawn_each(1, &log, move |log, _| {
            for &does in &script {
                match does {
                    Does::Get(name) => _ = log.acquire(|| (step(), Ok(name)).1),
                    Does::Refuse => _ = log.acquire(|| (step(), Err(Full)).1),
                    Does::Free(name) => log.release(name, step),
                    Does::See(names) => log.collect(|| (step(), names.to_vec()).1),
                }
            }
        });
        sim.run(&mut LockStep::new()).unwrap();
        log.judge(sim, &Claims::default()).err().map(|violation| violation.property)
    })
}

#[test]
fn each_rule_of_the_contract_can_fail() {
    use Does::{Free, Get, Refuse, See};
    assert_eq!(broken_by(&[Get(4)]), Some("namespace"));
    assert_eq!(broken_by(&[Get(1), Get(1)]), Some("uniqueness"));
    assert_eq!(broken_by(&[Get(1), Refuse]), Some("no refusal within capacity"));
    assert_eq!(broken_by(&[Get(1), Free(1), See(&[1])]), Some("collect validity"));
    assert_eq!(broken_by(&[Get(1), See(&[])]), Some("collect validity"));
    assert_eq!(broken_by(&[Get(1), See(&[1, 1])]), Some("collect validity"));
    assert_eq!(broken_by(&[Get(1), Free(1), Get(1), Get(3), Refuse, See(&[1, 3])]), None);
}

#[test]
fn false_claims_about_a_real_algorithm_are_found_and_replay() {
    for (claims, property) in [
        (Claims::default().steps(2, 1), "step bound"),
        (Claims::default().steps(99, 0), "step bound"),
        (Claims::default().reads_and_writes_only(), "reads and writes only"),
    ] {
        let scenario = Workout::new(3).scenario(|| LevelArray::try_new_in(3, Sim).unwrap(), claims);
        let found = Plan::new().random(50).run(&scenario).unwrap().counterexample.unwrap();
        assert_eq!(found.violation.property, property);
        assert!(found.replay.schedule.len() <= 3, "{}", found.replay.schedule);
        let verdict =
            found.replay.scope(&scenario, |run| run.finish(&mut found.replay.schedule.replay()));
        assert_eq!(verdict, Ok(Err(found.violation)));
    }
}

#[test]
fn a_collect_skips_a_backup_that_was_never_used() {
    let names = Rc::new(LevelArray::try_new_in(100, Sim).unwrap());
    let steps = || {
        Simulation::scope(0, |sim| {
            sim.spawn_each(1, &names, |names, _| _ = names.held().count());
            sim.run(&mut LockStep::new()).unwrap();
            sim.cost().steps
        })
    };
    assert_eq!(steps(), 200 + 1);
    drop(std::iter::from_fn(|| names.acquire().ok()).collect::<Vec<_>>());
    assert_eq!(steps(), 300 + 1);
}

#[test]
fn linearizability_respects_real_time() {
    // Thread 0 writes 1 to a register, and thread 1 reads 0 from it.
    let linearizes = |schedule: &str| {
        let history = Rc::new(History::new());
        Simulation::scope(0, |sim| {
            sim.spawn_each(2, &history, |history, thread| {
                _ = history.record(thread == 0, || (step(), step(), 0).2)
            });
            sim.run(&mut schedule.parse::<Schedule>().unwrap().replay()).unwrap();
            linearizable(
                &history.events(sim),
                &0,
                |&value, &writes| if writes { (1, 0) } else { (value, value) },
            )
        })
    };
    assert_eq!(
        ["0,0,1,1", "0,1,0,1", "1,1,0,0", "0,1,1"].map(linearizes),
        [false, true, true, true]
    );
}
