use moir_anderson::{BitmapTree, CounterTree, LongLivedGrid};
use renaming_harness::Error;
use renaming_harness::trace::Trace;
use renaming_harness::verify::{Setup, Subject, find};
use renaming_scenarios::bounds::{self, Rivalry};
use renaming_sim::Sim;
use renaming_sim::check::{Counterexample, Plan, Replay, Workout};

use super::theorems::Theorem;

fn subjects() -> impl Iterator<Item = Subject> {
    let is_ours = |name| matches!(name, "one-time" | "moir-anderson");
    let families = crate::families().into_iter().filter(move |it| is_ours(it.listing().name));
    families.flat_map(|family| family.subjects())
}

fn subject(name: &str) -> Result<Subject, Error> {
    find(subjects().collect(), name)
}

fn first_violation(subject: &Subject) -> Option<(&Setup, Counterexample)> {
    subject.checks.iter().find_map(|(setup, plan)| {
        let report = plan.run(&subject.scenario(setup).unwrap()).unwrap();
        Some((setup, report.counterexample?))
    })
}

#[test]
fn the_search_finds_each_broken_subject_and_its_replay_reproduces_it() {
    for (name, property) in [
        ("broken-splitter", "at most one stops"),
        ("broken-grid", "uniqueness"),
        ("broken-tree", "no refusal within capacity"),
    ] {
        let subject = subject(name).unwrap();
        assert!(subject.broken);
        let (setup, found) = first_violation(&subject).expect(name);
        assert_eq!(found.violation.property, property);
        assert!(found.replay.schedule.len() <= 8, "{name}: {}", found.replay.schedule);
        let trace = Trace::of_schedule(&subject, setup, &found.replay, true).unwrap();
        assert_eq!(trace.violation, Some(found.violation.to_string()));
    }
}

#[test]
fn the_unguarded_grid_is_right_within_its_capacity() {
    let scenario = subject("broken-grid").unwrap().scenario(&Setup::new("acquire", 3, 3, 1));
    let report = Plan::new().exhaustive(2).run(&scenario.unwrap()).unwrap();
    assert!(report.counterexample.is_none());
}

/// `verify` runs the full searches.
#[test]
fn the_sound_subjects_survive_a_short_search_of_each_setup() {
    for subject in subjects().filter(|subject| !subject.broken) {
        for (setup, _) in &subject.checks {
            let plan = Plan::new().random(15).freeze_many(10);
            let found = plan.run(&subject.scenario(setup).unwrap()).unwrap().counterexample;
            assert!(found.is_none(), "{subject:?} {setup:?}: {found:?}");
        }
    }
}

#[test]
fn every_case_runs_or_refuses_at_odd_sizes_and_names_its_words() {
    for subject in subjects() {
        for case in &subject.cases {
            for (threads, capacity, rounds) in [(1, 1, 1), (4, 1, 2), (1, 9, 3), (2, 4096, 1)] {
                let setup = Setup::new(case, threads, capacity, rounds);
                match Trace::of_random_schedule(&subject, &setup, &Replay::new(1)) {
                    Ok(trace) => {
                        assert!(subject.broken || trace.violation.is_none(), "{trace}");
                        let named = |location: &str| location.starts_with(char::is_alphabetic);
                        assert!(trace.steps.iter().all(|step| named(&step.location)), "{trace}");
                    }
                    Err(error) => assert!(error.to_string().contains("capacity must be from 1")),
                }
            }
        }
    }
}

#[test]
fn a_splitter_notes_each_outcome() {
    let mut replay = Replay::new(0);
    replay.schedule = "0,0,0,1,1,0".parse().unwrap();
    let setup = Setup::new("enter", 2, 2, 1);
    let trace = Trace::of_schedule(&subject("splitter").unwrap(), &setup, &replay, true).unwrap();
    let notes: Vec<_> = trace.steps.iter().flat_map(|step| &step.notes).collect();
    assert_eq!(notes, ["went right", "went down"]);
}

/// The catalogue's grid has as many ids as its capacity, so overload never reaches its splitters.
fn overload_the_lending_grid(runs: u64) {
    for (k, threads) in [(2, 3), (3, 4), (3, 6), (4, 5), (4, 8)] {
        let make = move || LongLivedGrid::try_new_in(k, threads, Sim).unwrap();
        let workout = Workout::new(threads).rounds(4).with_scanner();
        let scenario = workout.scenario(make, bounds::lending_grid(k, threads));
        let found = Plan::new().random(runs).run(&scenario).unwrap().counterexample;
        assert!(found.is_none(), "{found:?}");
    }
}

#[test]
fn the_grid_serves_again_as_soon_as_an_overload_is_over() {
    overload_the_lending_grid(30);
}

#[test]
#[ignore = "a soak"]
fn the_grid_serves_again_after_many_overloads() {
    overload_the_lending_grid(3_000);
}

#[test]
fn without_rivals_the_trees_take_logarithmic_steps() {
    for k in [1, 2, 3, 7, 64, 65, 300] {
        let (workout, alone) = (Workout::new(1).names_each(k), Rivalry { threads: 1, acquires: k });
        let counters = move || CounterTree::try_new_in(k, Sim).unwrap();
        let bitmaps = move || BitmapTree::try_with_word_bits_in(k, 3, Sim).unwrap();
        for scenario in [
            workout.scenario(counters, bounds::counter_tree(k, alone)),
            workout.scenario(bitmaps, bounds::bitmap_tree(k, 3, alone)),
        ] {
            assert!(Plan::new().run(&scenario).unwrap().counterexample.is_none());
        }
    }
}

#[test]
fn each_theorem_has_its_namespace_and_keeps_its_bound() {
    for (theorem, namespace) in Theorem::ALL.into_iter().zip([28, 13, 28, 7, 7, 7]) {
        let figures = theorem.run(7, 1).unwrap();
        assert_eq!(figures.namespace, namespace);
        assert!((7..=namespace).contains(&figures.names_used), "{figures:?}");
        assert!((1..=figures.worst_steps).contains(&figures.uncontended_steps), "{figures:?}");
        assert!(figures.worst_steps <= figures.bound, "{figures:?}");
        assert!(theorem.run(0, 1).is_err() && theorem.run(theorem.greatest_k() + 1, 1).is_err());
    }
}
