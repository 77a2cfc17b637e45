//! What `verify` and `trace` run on the union-finds. [`perform`] describes the cases.

mod scripts;

use std::rc::Rc;

use renaming_harness::Error;
use renaming_harness::verify::{PROGRESS, Setup, Subject};
use renaming_harness::world::{World, described, scenario};
use renaming_scenarios::forest::Shape;
use renaming_sim::check::{Plan, Scenario, Violation};
use renaming_sim::{Event, History, Sim, Simulation, linearizable};
use scripts::{Call, path, perform, prelude};
use waitfree_union_find::{UnionBatch, UnionRequest};

use super::contestants::variants::{Sets, Variant};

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
        .property(PROGRESS)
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
        _ => Ok(scenario(setup, &[], move |setup, sim| Scripted::new(variant, setup, sim))),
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

struct Scripted {
    variant: Variant,
    sets: Rc<Sets>,
    /// Each element's least set member, before the threads start.
    start: Vec<u32>,
    history: History<Call, u32>,
}

impl Scripted {
    fn new(variant: Variant, setup: &Setup, sim: &mut Simulation) -> Self {
        let sets = described(sim, variant.build(setup.capacity));
        let mut start: Vec<u32> = (0..setup.capacity as u32).collect();
        for (a, b) in prelude(setup) {
            sets.union(a, b);
            Call::Union(a, b).apply(&mut start);
        }
        sim.limit_steps(step_limit(setup));
        Self { variant, sets, start, history: History::new() }
    }
}

impl World for Scripted {
    fn round(&self, setup: &Setup, thread: usize, round: usize) {
        perform(setup, thread, round, &|call| self.history.record(call, || call.run(&self.sets)));
    }

    fn judge(&self, setup: &Setup, sim: &Simulation) -> Result<(), Violation> {
        let (events, shape) = (self.history.events(sim), check_shape(self.variant, sim)?);
        let calls: Vec<_> = events.iter().map(|event| (event.call, event.result)).collect();
        if setup.case == "chain" {
            return check_path(&shape, &calls);
        }
        check_history(&events, &self.start)?;
        check_trees(&shape, &self.start, &calls)
    }
}

/// The threads share one batch, which holds the edges of the path.
fn batch(variant: Variant, setup: Setup) -> Scenario {
    Scenario::new(move |sim| {
        let edges: Vec<_> = path(&setup).collect();
        let requests: Vec<_> = edges.iter().map(|&(a, b)| UnionRequest::Union(a, b)).collect();
        let batch = UnionBatch::try_with_seed_in(&requests, 1, Sim).expect("the batch is small");
        let (sets, batch) = (described(sim, variant.build(setup.capacity)), described(sim, batch));
        sim.limit_steps(step_limit(&setup));
        let shared = Rc::new((sets, Rc::clone(&batch)));
        sim.spawn_each(setup.threads, &shared, |(sets, batch), _| sets.run_batch(batch));
        move |sim: &Simulation| {
            let shape = check_shape(variant, sim)?;
            let unanswered = batch.answers().filter(Option::is_none).count();
            // A frozen thread keeps the share that it took, which is one request in 1,024.
            let kept = unfinished(sim) * (edges.len() / 1024).max(1);
            if unanswered > kept && unfinished(sim) < sim.threads() {
                let detail = format!("{unanswered} requests were not run");
                return Err(Violation::new("progress", detail));
            }
            let calls = edges.iter().map(|&(a, b)| Call::Union(a, b));
            let answers = batch.answers().map(|answer| answer.map(u32::from));
            check_path(&shape, &Vec::from_iter(calls.zip(answers)))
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

/// A call, and its answer if it has returned.
type Answered = (Call, Option<u32>);

/// On the edges of a path every union merges, in any order, so that is all there is to linearize.
fn check_path(shape: &Shape, calls: &[Answered]) -> Result<(), Violation> {
    if let Some((call, _)) = calls.iter().find(|(_, answer)| *answer == Some(0)) {
        return Err(Violation::new("linearizability", format!("{call} is false on a path")));
    }
    check_trees(shape, &Vec::from_iter(0..shape.parents.len() as u32), calls)
}

/// The trees hold every union that has returned, and nothing but the unions that have begun.
fn check_trees(shape: &Shape, start: &[u32], calls: &[Answered]) -> Result<(), Violation> {
    let roots = shape.roots();
    let mut begun = start.to_vec();
    begun.extend(start.len() as u32..roots.len() as u32);
    let fail = |detail| Err(Violation::new("the trees are the sets", detail));
    for &(call, answer) in calls {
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

    /// The schedule that docs/union-find.md gives: each thread runs up to its link, and no further.
    #[test]
    fn a_student_can_grow_a_chain_by_hand() {
        let subject = crate::shared::testing::subject("union-find-no-set-root");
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
