//! What `verify` and `trace` run on the union-finds. [`perform`] describes the cases.

use std::rc::Rc;

use renaming_harness::Error;
use renaming_harness::verify::{Setup, Subject};
use renaming_scenarios::forest::Shape;
use renaming_sim::check::{Plan, Scenario, Violation};
use renaming_sim::{Event, History, Sim, Simulation, linearizable};
use waitfree_union_find::{UnionBatch, UnionRequest};

use super::scripts::{Call, path, perform, prelude};
use super::variants::Variant;

/// The search for a linearization is exponential, so threads times rounds stops here.
const MAX_TURNS: usize = 12;

pub(super) fn subjects() -> Vec<Subject> {
    let search = |preemptions| Plan::new().exhaustive(preemptions).random(50).freeze_each();
    let at_random = |runs| Plan::new().random(runs).freeze_many(runs);
    let races = |subject: Subject| {
        subject
            .check(Setup::new("ring", 2, 2, 1), search(4))
            .check(Setup::new("ring", 3, 3, 1), search(2))
            .check(Setup::new("query", 2, 12, 2), search(2))
            .check(Setup::new("finds", 2, 8, 1), search(3))
            .check(Setup::new("finds", 3, 12, 1), search(1))
            .check(Setup::new("mixed", 3, 6, 3), at_random(300))
            .check(Setup::new("chain", 2, 6, 3), search(4))
            .check(Setup::new("chain", 4, 25, 6), at_random(100))
            .check(Setup::new("batch", 3, 7, 2), search(1))
    };
    let cases = ["ring", "query", "finds", "mixed", "chain", "batch", "grow"];
    let fixed = &cases[..cases.len() - 1];
    vec![
        races(sound(Variant::Halving, fixed)),
        races(sound(Variant::Compressing, fixed)),
        sound(Variant::Growing, &cases)
            .check(Setup::new("grow", 2, 1, 2), search(2))
            .check(Setup::new("grow", 3, 31, 1), search(1))
            .check(Setup::new("mixed", 3, 6, 3), at_random(100)),
        subject(Variant::NoSetRoot, &["chain", "ring", "query", "finds", "mixed", "batch"])
            .check(Setup::new("chain", 2, 6, 3), search(4))
            .broken(),
    ]
}

fn sound(variant: Variant, cases: &[&'static str]) -> Subject {
    subject(variant, cases)
        .property("set root: at most one link between equal ranks for each unfinished union")
        .property("progress with any one thread frozen at any step")
}

fn subject(variant: Variant, cases: &[&'static str]) -> Subject {
    let build = move |setup: &Setup| match setup.case.as_str() {
        "batch" => Ok(batch(variant, setup.clone())),
        case if case != "chain" && setup.threads * setup.rounds > MAX_TURNS => {
            Err(Error::Settings(format!(
                "the case {case} searches every order of its calls, so threads times rounds must be \
                 at most {MAX_TURNS}; chain and batch have no such limit"
            )))
        }
        _ => Ok(scripted(variant, setup.clone())),
    };
    Subject::new(variant.listing(), cases, build)
        .property("linearizability, and that the trees are the sets that were united")
        .property(
            "that links lead up in (rank, index), and ranks stay within log2 of the set's size",
        )
        .property("that no equal-rank chain has more links than there are threads")
}

/// The default limit, and as much again as `setup`'s path can need if every union walks past every thread.
fn step_limit(setup: &Setup) -> u64 {
    20_000 + 20 * (setup.threads * path(setup).count()) as u64
}

fn scripted(variant: Variant, setup: Setup) -> Scenario {
    Scenario::new(move |sim| {
        let sets = Rc::new(variant.build(setup.capacity));
        let mut start: Vec<u32> = (0..setup.capacity as u32).collect();
        for (a, b) in prelude(&setup) {
            sets.union(a, b);
            Call::Union(a, b).apply(&mut start);
        }
        sim.describe(sets.clone());
        sim.limit_steps(step_limit(&setup));
        let shared = Rc::new((sets, History::new(), setup.clone()));
        sim.spawn_each(setup.threads, &shared, |(sets, history, setup), thread| {
            perform(setup, thread, |call| history.record(call, || call.run(sets)));
        });
        move |sim: &Simulation| {
            let (_, history, setup) = &*shared;
            let events = history.events(sim);
            let shape = check_shape(variant, sim)?;
            if setup.case == "chain" {
                check_path(&shape, events.iter().map(|event| (event.call, event.result)))
            } else {
                check_history(&events, &start)?;
                check_trees(&shape, &start, events.iter().map(|event| (event.call, event.result)))
            }
        }
    })
}

/// The threads share one batch, which holds the edges of the path.
fn batch(variant: Variant, setup: Setup) -> Scenario {
    Scenario::new(move |sim| {
        let edges: Vec<_> = path(&setup).collect();
        let requests: Vec<_> = edges.iter().map(|&(a, b)| UnionRequest::Union(a, b)).collect();
        let batch =
            Rc::new(UnionBatch::try_with_seed_in(&requests, 1, Sim).expect("the batch is small"));
        let sets = Rc::new(variant.build(setup.capacity));
        sim.describe(sets.clone());
        sim.describe(batch.clone());
        sim.limit_steps(step_limit(&setup));
        let shared = Rc::new((sets, Rc::clone(&batch)));
        sim.spawn_each(setup.threads, &shared, |(sets, batch), _| sets.run_batch(batch));
        move |sim: &Simulation| {
            let shape = check_shape(variant, sim)?;
            let unanswered = batch.answers().filter(Option::is_none).count();
            // A frozen thread keeps the share that it took, which is one request in 1,024.
            let kept = unfinished(sim) * (edges.len() / 1024).max(1);
            if unanswered > kept && unfinished(sim) < sim.threads() {
                return Err(Violation::new(
                    "progress",
                    format!("{unanswered} requests were not run"),
                ));
            }
            let calls = edges.iter().map(|&(a, b)| Call::Union(a, b));
            check_path(&shape, calls.zip(batch.answers().map(|answer| answer.map(u32::from))))
        }
    })
}

fn unfinished(sim: &Simulation) -> usize {
    (0..sim.threads()).filter(|&thread| !sim.is_finished(thread)).count()
}

/// Frozen threads make this see the forest in the middle of operations too.
fn check_shape(variant: Variant, sim: &Simulation) -> Result<Shape, Violation> {
    let shape = Shape::of(sim);
    shape.check_order()?;
    shape.check_chains(sim.threads())?;
    if variant != Variant::NoSetRoot {
        shape.check_set_root(unfinished(sim))?;
    }
    Ok(shape)
}

fn check_history(events: &[Event<Call, u32>], start: &[u32]) -> Result<(), Violation> {
    let apply = |labels: &Vec<u32>, call: &Call| {
        let mut labels = labels.clone();
        let answer = call.apply(&mut labels).unwrap_or(u32::MAX);
        (labels, answer)
    };
    if linearizable(events, &start.to_vec(), apply) {
        return Ok(());
    }
    let describe = |event: &Event<Call, u32>| {
        let answer = match (event.call, event.result) {
            (_, None) => "unfinished".to_owned(),
            (Call::Add, Some(element)) => element.to_string(),
            (_, Some(answer)) => (answer != 0).to_string(),
        };
        format!("thread {}: {} is {answer}", event.thread, event.call)
    };
    let calls: Vec<_> = events.iter().map(describe).collect();
    Err(Violation::new("linearizability", format!("no order explains {}", calls.join("; "))))
}

/// On the edges of a path every union merges, in any order, so that is all there is to linearize.
fn check_path(
    shape: &Shape,
    calls: impl Iterator<Item = (Call, Option<u32>)>,
) -> Result<(), Violation> {
    let calls: Vec<_> = calls.collect();
    if let Some((call, _)) = calls.iter().find(|(_, answer)| *answer == Some(0)) {
        return Err(Violation::new("linearizability", format!("{call} is false on a path")));
    }
    check_trees(shape, &Vec::from_iter(0..shape.parents.len() as u32), calls.into_iter())
}

/// The trees hold every union that has returned, and nothing but the unions that have begun.
fn check_trees(
    shape: &Shape,
    start: &[u32],
    calls: impl Iterator<Item = (Call, Option<u32>)>,
) -> Result<(), Violation> {
    let roots = shape.roots();
    let mut begun = start.to_vec();
    begun.extend(start.len() as u32..roots.len() as u32);
    let fail = |detail| Err(Violation::new("the trees are the sets", detail));
    for (call, answer) in calls {
        if let Call::Union(a, b) = call {
            call.apply(&mut begun);
            if answer.is_some() && roots[a as usize] != roots[b as usize] {
                return fail(format!("{call} has returned, and they are in two trees"));
            }
        }
    }
    match (0..roots.len()).find(|&element| begun[element] != begun[roots[element] as usize]) {
        Some(element) => fail(format!("no union joins {element} to its root {}", roots[element])),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use renaming_harness::trace::Trace;
    use renaming_sim::check::Replay;

    use super::*;

    #[test]
    fn the_sound_subjects_pass_and_the_broken_one_grows_a_chain() {
        for subject in subjects() {
            let found = subject.checks.iter().find_map(|(setup, plan)| {
                plan.run(&subject.scenario(setup).unwrap()).unwrap().counterexample
            });
            let expected = subject.broken.then_some("the bound on equal-rank chains");
            let violated = found.as_ref().map(|found| found.violation.property);
            assert_eq!(violated, expected, "{}: {found:?}", subject.listing.name);
        }
    }

    #[test]
    fn every_case_runs_at_odd_sizes_or_is_refused() {
        for subject in subjects().iter().filter(|subject| !subject.broken) {
            for case in &subject.cases {
                for (threads, capacity, rounds) in [(1, 1, 1), (2, 2, 1), (3, 5, 4), (40, 99, 5)] {
                    match subject.scenario(&Setup::new(case, threads, capacity, rounds)) {
                        Ok(scenario) => {
                            let found = Plan::new().run(&scenario).unwrap().counterexample;
                            assert!(found.is_none(), "{case}: {found:?}");
                        }
                        Err(error) => assert!(threads == 40, "{case}: {error}"),
                    }
                }
            }
        }
    }

    /// The schedule that docs/union-find.md gives: each thread runs up to its link, and no further.
    #[test]
    fn a_student_can_grow_a_chain_by_hand() {
        let subject = renaming_harness::verify::find(subjects(), "union-find-no-set-root").unwrap();
        let mut replay = Replay::new(0);
        replay.schedule = "0x5,1x5,0x6,1x6,0x6".parse().unwrap();
        let setup = Setup::new("chain", 2, 6, 3);
        let shape = replay.scope(&subject.scenario(&setup).unwrap(), |run| {
            run.sim.run(&mut replay.schedule.replay()).map(|()| Shape::of(&run.sim))
        });
        assert_eq!(shape.unwrap(), Shape { parents: vec![1, 2, 3, 4, 5, 5], ranks: vec![0; 6] });
        let trace = Trace::of_schedule(&subject, &setup, &replay, true).unwrap();
        assert_eq!(trace.steps[4].location, "record[0]");
        assert!(trace.violation.unwrap().contains("a chain of 4 links"));
    }
}
