//! The splitters, as subjects of `verify` and `trace`. A setup's capacity means nothing to them.

use std::rc::Rc;

use moir_anderson::{Direction, ResettableSplitter, Splitter};
use renaming_core::{Full, memory::Inspect};
use renaming_sim::check::{Claims, NameLog, Plan, Scenario, Violation};
use renaming_sim::{Event, History, Sim, Simulation, note};

use super::broken::UncheckedSplitter;
use super::subjects::{PROGRESS, READS_AND_WRITES, allow_steps, for_the_thread, search};
use crate::verify::{Setup, Subject};
use crate::{Listing, Role};

fn noted(direction: Direction) -> Direction {
    let outcome = match direction {
        Direction::Stop => "stopped",
        Direction::Right => "went right",
        Direction::Down => "went down",
    };
    note(format_args!("{outcome}"));
    direction
}

pub(super) fn splitter() -> Subject {
    let listing =
        Listing::algorithm("splitter", Role::Ours, "Moir-Anderson Figure 2: stop, right or down");
    // SAFETY: each thread passes its own number.
    one_time(listing, || Splitter::new_in(Sim), |splitter, p| unsafe { splitter.enter_as(p) })
}

pub(super) fn broken_splitter() -> Subject {
    let listing =
        Listing::algorithm("broken-splitter", Role::Ours, "a splitter without its second check");
    one_time(listing, UncheckedSplitter::new, UncheckedSplitter::enter).broken()
}

/// `enter` is given the thread's number.
fn one_time<S: Inspect + 'static>(
    listing: Listing,
    make: fn() -> S,
    enter: fn(&S, u32) -> Direction,
) -> Subject {
    let scenario = move |&Setup { threads, rounds, .. }: &Setup| {
        Ok(Scenario::new(move |sim| {
            let (splitter, history) = (Rc::new(make()), Rc::new(History::new()));
            sim.describe(splitter.clone());
            allow_steps(sim, threads * rounds, 4);
            let log = Rc::clone(&history);
            sim.spawn_each(threads, &splitter, move |splitter, thread| {
                for _ in 0..rounds {
                    let _ = log.record((), || noted(enter(splitter, thread as u32)));
                }
            });
            move |sim: &Simulation| judge(&history.events(sim))
        }))
    };
    Subject::new(listing, &["enter"], scenario)
        .property("at most one stops, not all go right, not all go down")
        .property("at most 4 steps")
        .property(READS_AND_WRITES)
        .property(PROGRESS)
        .check(Setup::new("enter", 2, 2, 1), search(7))
        .check(Setup::new("enter", 3, 3, 1), search(4))
        .check(Setup::new("enter", 8, 8, 1), Plan::new().random(300).freeze_many(100))
}

fn judge(calls: &[Event<(), Direction>]) -> Result<(), Violation> {
    let went = |direction| calls.iter().filter(move |call| call.result == Some(direction));
    if let [one, other, ..] = went(Direction::Stop).collect::<Vec<_>>()[..] {
        let detail = format!("threads {} and {} both stopped", one.thread, other.thread);
        return Err(Violation::new("at most one stops", detail));
    }
    for (direction, property) in
        [(Direction::Right, "not all go right"), (Direction::Down, "not all go down")]
    {
        if !calls.is_empty() && went(direction).count() == calls.len() {
            return Err(Violation::new(property, format!("all {} did", calls.len())));
        }
    }
    calls.iter().try_for_each(|Event { thread, cost, .. }| {
        if cost.steps > 4 {
            Err(Violation::new("step bound", format!("thread {thread} took {} steps", cost.steps)))
        } else if cost.read_modify_writes > 0 {
            let detail = format!("thread {thread} issued a read-modify-write");
            Err(Violation::new("reads and writes only", detail))
        } else {
            Ok(())
        }
    })
}

/// It is judged as renaming with one name: to stop is to acquire it, and a process that is sent on
/// resets at once and counts as refused.
pub(super) fn resettable_splitter() -> Subject {
    let listing = Listing::algorithm(
        "resettable-splitter",
        Role::Ours,
        "Moir-Anderson Figure 6: a splitter that can be used again",
    );
    Subject::new(listing, &["churn"], |setup| Ok(enter_and_reset(setup.threads, setup.rounds)))
        .property("at most one has stopped at a time, and a lone process stops")
        .property("enter in at most N + 3 steps, reset in 1")
        .property(READS_AND_WRITES)
        .property(PROGRESS)
        .check(Setup::new("churn", 2, 2, 2), search(3))
        .check(Setup::new("churn", 3, 3, 1), search(2))
        .check(Setup::new("churn", 5, 5, 3), Plan::new().random(200).freeze_many(100))
}

fn enter_and_reset(threads: usize, rounds: usize) -> Scenario {
    Scenario::new(move |sim| {
        let splitter = ResettableSplitter::try_new_in(threads, Sim).expect("a setup's threads fit");
        let (splitter, log) = (Rc::new(splitter), Rc::new(NameLog::new(1, 1)));
        sim.describe(splitter.clone());
        allow_steps(sim, threads * rounds, threads as u64 + 4);
        for _ in 0..threads {
            let (owner, log) = (Rc::clone(&splitter), Rc::clone(&log));
            // SAFETY: the process goes into the thread that keeps `owner`, and is never dropped.
            let mut process = unsafe { for_the_thread(&owner, ResettableSplitter::process) };
            sim.spawn(move || {
                let _owner = owner;
                for _ in 0..rounds {
                    let stop = log.acquire(|| match noted(process.enter()) {
                        Direction::Stop => Ok(0),
                        Direction::Right | Direction::Down => {
                            process.reset();
                            Err(Full)
                        }
                    });
                    if stop.is_ok() {
                        log.release(0, || process.reset());
                    }
                }
            });
        }
        let claims = Claims::default().steps(threads as u64 + 4, 1).reads_and_writes_only();
        move |sim: &Simulation| log.judge(sim, &claims)
    })
}
