//! Steps, traces, costs and schedulers.

use std::cell::Cell;
use std::rc::Rc;

use levelarray::{LevelArray, Renaming};
use renaming_core::memory::Ordering::SeqCst;
use renaming_core::memory::{Atomic, Memory};
use renaming_sim::schedulers::{LockStep, Pct, Random, RoundRobin};
use renaming_sim::{Schedule, Scheduler, Sim, SimError, Simulation, measure, note, stopping};

/// An even thread stores and then loads twice. An odd one loads twice and then stores.
fn three_steps_each<T>(threads: usize, drive: impl FnOnce(&mut Simulation) -> T) -> T {
    Simulation::recording(0, |sim| {
        sim.spawn_each(threads, &Rc::new(Atomic::<u8, Sim>::new(0)), |word, thread| {
            for step in 0..3 {
                if step == 2 * (thread % 2) { word.store(1, SeqCst) } else { _ = word.load(SeqCst) }
            }
        });
        drive(sim)
    })
}

fn schedule_of(mut scheduler: impl Scheduler) -> String {
    three_steps_each(3, |sim| {
        sim.run(&mut scheduler).unwrap();
        sim.schedule().to_string()
    })
}

fn run_text(sim: &mut Simulation, schedule: &str) -> Result<(), SimError> {
    sim.run(&mut schedule.parse::<Schedule>()?.replay())
}

#[test]
fn fixed_schedulers_take_their_turns() {
    assert_eq!(schedule_of(RoundRobin::new(2)), "0,0,1,1,2,2,0,1,2");
    assert_eq!(schedule_of(RoundRobin::to_completion()), "0x3,1x3,2x3");
    assert_eq!(schedule_of(LockStep::new()), "1,0,2,0,1,2,0,2,1");
}

#[test]
fn pct_switches_no_more_often_than_its_depth_allows() {
    let switches = |seed, depth| {
        let schedule: Schedule = schedule_of(Pct::new(seed, depth, 9)).parse().unwrap();
        schedule.iter().collect::<Vec<_>>().chunk_by(usize::eq).count() - 3
    };
    let most = |depth| (0..200).map(|seed| switches(seed, depth)).max();
    assert_eq!([most(1), most(2), most(3)], [Some(0), Some(1), Some(2)]);
}

#[test]
fn a_run_repeats_from_its_seed_and_from_its_schedule() {
    let run = |seed, scheduler: &mut dyn Scheduler| {
        let names = Rc::new(LevelArray::try_new_in(3, Sim).unwrap());
        Simulation::recording(seed, |sim| {
            sim.describe(names.clone());
            sim.spawn_each(4, &names, |names, _| (0..3).for_each(|_| drop(names.acquire())));
            sim.run(scheduler).unwrap();
            (
                sim.trace().iter().map(ToString::to_string).collect::<Vec<_>>(),
                sim.cost(),
                sim.schedule().clone(),
            )
        })
    };
    let first = run(5, &mut Random::new(5));
    assert_eq!(first, run(5, &mut Random::new(5)));
    assert_eq!(first, run(5, &mut first.2.replay()));
    assert_ne!(first.0, run(6, &mut Random::new(6)).0);
    assert!(first.0[0].contains(": load level 0 slot "), "{}", first.0[0]);
}

#[test]
fn a_trace_has_each_operation_its_values_and_its_line() {
    let (trace, cost) = Simulation::recording(0, |sim| {
        sim.spawn(|| {
            let words = [Atomic::<u32, Sim>::new(1), Atomic::new(0)];
            words[0].fetch_add(2, SeqCst);
            note(format_args!("added"));
            let _ = words[0].compare_exchange(9, 0, SeqCst, SeqCst);
            Sim::fence(SeqCst);
            Sim::pause(0);
            words[1].store(7, SeqCst);
        });
        sim.run(&mut LockStep::new()).unwrap();
        (sim.trace(), sim.cost())
    });
    let expected = [
        "thread 0: fetch_add word 0: 1 becomes 3  [added]",
        "thread 0: compare_exchange word 0: stays 3",
        "thread 0: pause",
        "thread 0: store word 1 := 7",
    ];
    assert_eq!(trace.iter().map(ToString::to_string).collect::<Vec<_>>(), expected);
    assert!(trace.iter().all(|step| step.access.source.file() == file!()));
    assert_eq!((cost.steps, cost.read_modify_writes), (4, 2));
}

#[test]
fn transfers_follow_the_stated_model() {
    three_steps_each(2, |sim| {
        // A first touch, a load from afar, two hits, a write to a shared line, and a load from afar.
        run_text(sim, "0,1,0,1,1,0").unwrap();
        let transfers: Vec<_> = sim.trace().iter().map(|step| step.transfer).collect();
        assert_eq!(transfers, [false, true, false, false, true, true]);
    });
}

#[test]
fn words_share_a_line_only_if_they_really_do() {
    #[repr(align(64))]
    struct Lines([Atomic<u8, Sim>; 128]);

    let transfers = |gap: usize| {
        Simulation::scope(0, |sim| {
            let shared = Rc::new((Lines(std::array::from_fn(|_| Atomic::new(0))), Cell::new(0)));
            sim.spawn_each(2, &shared, move |(lines, total), thread| {
                let ((), cost) =
                    measure(|| (0..5).for_each(|_| lines.0[thread * gap].store(1, SeqCst)));
                total.set(total.get() + cost.transfers);
            });
            sim.run(&mut RoundRobin::new(1)).unwrap();
            shared.1.get()
        })
    };
    assert_eq!([transfers(63), transfers(64)], [9, 0]);
}

#[test]
fn a_schedule_that_does_not_fit_is_explained() {
    let message = |schedule| {
        three_steps_each(3, |sim| {
            sim.freeze_after(2, 1);
            run_text(sim, schedule).unwrap_err().to_string()
        })
    };
    assert_eq!(
        message("0,3"),
        "step 2 of the schedule names thread 3, but there are 3 threads, numbered from 0"
    );
    assert_eq!(message("1x4"), "step 4 of the schedule names thread 1, which has already finished");
    assert_eq!(message("2,2"), "step 2 of the schedule names thread 2, which is frozen");
    assert!(message("0,,1").contains(r#""" is no thread number"#));
    assert!(message("0,-1").contains(r#""-1" is no thread number"#));
    assert!(message("0x999999,1x2").contains("more than 1000000 steps"));
    assert!(message("70000").contains("not below the limit of 4096"));
    assert!(message("v2:0").contains("this release reads v1"));
    assert_eq!("v1:0x2,1".parse::<Schedule>(), "0,0,1".parse());
    assert_eq!("".parse(), Ok(Schedule::default()));
}

#[test]
fn a_panic_is_an_error_of_its_thread() {
    three_steps_each(1, |sim| {
        sim.spawn(|| panic!("before any step"));
        let error = sim.run(&mut LockStep::new()).unwrap_err();
        assert_eq!(error.to_string(), "thread 1 panicked: before any step");
    });
}

#[test]
fn a_thread_cannot_be_frozen_out_of_reporting_its_panic() {
    Simulation::scope(0, |sim| {
        sim.spawn_each(1, &Rc::new(LevelArray::try_new_in(2, Sim).unwrap()), |names, _| {
            let _name = names.acquire();
            panic!("holding a name");
        });
        sim.freeze_after(0, 2);
        let error = sim.run(&mut LockStep::new()).unwrap_err();
        assert_eq!(error.to_string(), "thread 0 panicked: holding a name");
    });
}

#[test]
fn the_end_of_a_scope_lets_frozen_and_endless_threads_finish() {
    let names = Rc::new(LevelArray::try_new_in(2, Sim).unwrap());
    Simulation::scope(0, |sim| {
        sim.spawn_each(2, &names, |names, _| {
            while !stopping() {
                drop(names.acquire());
            }
        });
        sim.freeze_after(0, 2);
        run_text(sim, "0,0,1x9").unwrap();
        assert!(sim.is_frozen(0) && names.held().count() > 0);
    });
    assert_eq!((names.held().count(), Rc::strong_count(&names)), (0, 1));
}
