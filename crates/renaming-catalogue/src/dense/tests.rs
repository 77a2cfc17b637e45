use moir_anderson::{BitmapTree, CounterTree, LongLivedGrid};
use renaming_harness::trace::Trace;
use renaming_harness::verify::{Setup, Subject, find};
use renaming_scenarios::bounds::{self, Rivalry};
use renaming_sim::Sim;
use renaming_sim::check::{Plan, Replay, Workout};

use super::simulate::Theorem;

fn subject(name: &str) -> Subject {
    find(crate::families().iter().flat_map(|family| family.subjects()).collect(), name).unwrap()
}

#[test]
fn the_unguarded_grid_is_right_within_its_capacity() {
    let scenario = subject("broken-grid").scenario(&Setup::new("acquire", 3, 3, 1));
    let report = Plan::new().exhaustive(2).run(&scenario.unwrap()).unwrap();
    assert!(report.counterexample.is_none());
}

#[test]
fn a_splitter_notes_each_outcome() {
    let mut replay = Replay::new(0);
    replay.schedule = "0,0,0,1,1,0".parse().unwrap();
    let setup = Setup::new("enter", 2, 2, 1);
    let trace = Trace::of_schedule(&subject("splitter"), &setup, &replay, true).unwrap();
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
    let theorems = Theorem::ALL.into_iter().chain([Theorem::Folded]);
    for (theorem, names) in theorems.zip([28.0, 13.0, 28.0, 7.0, 7.0, 7.0, 22.0]) {
        let sample = theorem.run(7, 1).unwrap();
        let figure = |name| sample.get(name).unwrap();
        assert_eq!(figure("namespace"), names);
        assert!((7.0..=names).contains(&figure("names_used")), "{sample:?}");
        let steps = ["uncontended_steps", "worst_steps", "step_bound"].map(figure);
        assert!(steps[0] >= 1.0 && steps.is_sorted(), "{sample:?}");
        assert!(theorem.run(0, 1).is_err() && theorem.run(theorem.greatest_k() + 1, 1).is_err());
    }
}
