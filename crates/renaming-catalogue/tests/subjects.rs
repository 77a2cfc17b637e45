//! What holds for every subject of `verify`. The renaming family's are tested with it, in the harness.

use renaming_harness::trace::Trace;
use renaming_harness::verify::{Setup, Subject};
use renaming_sim::check::{Counterexample, Plan, Replay};

/// Each with its family's name.
fn subjects() -> Vec<(&'static str, Subject)> {
    let families = renaming_catalogue::families().into_iter().skip(1);
    families
        .flat_map(|it| it.subjects().into_iter().map(move |one| (it.listing().name, one)))
        .collect()
}

fn violation(subject: &Subject, setup: &Setup, plan: &Plan) -> Option<Counterexample> {
    plan.run(&subject.scenario(setup).unwrap()).unwrap().counterexample
}

/// `verify` searches further, which takes too long in a debug build.
#[test]
fn the_sound_subjects_survive_their_first_search_and_a_short_one_of_each_setup() {
    for (_, subject) in subjects().iter().filter(|(_, subject)| !subject.broken) {
        for (at, (setup, full)) in subject.checks.iter().enumerate() {
            let short = Plan::new().random(30).freeze_many(30 * u64::from(full.checks_progress()));
            let found = violation(subject, setup, if at == 0 { full } else { &short });
            assert!(found.is_none(), "{subject:?} {setup:?}: {found:?}");
        }
    }
}

#[test]
fn the_search_finds_each_broken_subject_and_its_replay_reproduces_it() {
    let expected = [
        ("broken-splitter", "at most one stops"),
        ("broken-grid", "uniqueness"),
        ("broken-tree", "no refusal within capacity"),
        ("union-find-no-set-root", "the bound on equal-rank chains"),
        ("tl2-small-delta", "opacity"),
        ("broken-single-pass", "empty"),
        ("claim-first", "completion"),
    ];
    let caught = subjects().into_iter().filter(|(_, it)| it.broken).map(|(family, subject)| {
        let (name, mut checks) = (subject.listing.name, subject.checks.iter());
        let first =
            checks.find_map(|(setup, plan)| Some((setup, violation(&subject, setup, plan)?)));
        let (setup, found) = first.expect(name);
        let is_short = found.replay.schedule.len() <= 8;
        assert!(is_short || !matches!(family, "one-time" | "moir-anderson"), "{found:?}");
        let trace = Trace::of_schedule(&subject, setup, &found.replay, true).unwrap();
        assert_eq!(trace.violation, Some(found.violation.to_string()));
        (name, found.violation.property)
    });
    assert_eq!(caught.collect::<Vec<_>>(), expected);
}

#[test]
fn every_case_runs_or_refuses_at_odd_sizes_and_names_its_words() {
    for (family, subject) in subjects() {
        let large: &[_] = match family {
            "one-time" | "moir-anderson" => &[(2, 4096, 1)],
            "union-find" => &[(40, 99, 5)],
            "write-all" => &[(1, 1025, 1), (40, 1, 2), (2, 3, 40)],
            _ => &[],
        };
        let small = [(1, 1, 1), (2, 2, 1), (4, 1, 2), (1, 9, 3), (3, 5, 4)];
        for &(threads, capacity, rounds) in small.iter().chain(large) {
            for setup in subject.cases.iter().map(|it| Setup::new(it, threads, capacity, rounds)) {
                let trace = match Trace::of_random_schedule(&subject, &setup, &Replay::new(1)) {
                    Ok(trace) => trace,
                    Err(error) => {
                        let is_large = large.contains(&(threads, capacity, rounds));
                        assert!(is_large && error.to_string().contains(" must be "), "{error}");
                        continue;
                    }
                };
                let mut words = trace.steps.iter().filter(|step| step.op != "pause");
                assert!(
                    words.all(|step| step.location.starts_with(char::is_alphabetic)),
                    "{trace}"
                );
                let plan = Plan::new().freeze_many(2 * u64::from(family == "write-all"));
                let found = (trace.violation, violation(&subject, &setup, &plan));
                assert!(subject.broken || matches!(found, (None, None)), "{setup:?}: {found:?}");
            }
        }
    }
}
