//! How a claim gets its verdict, and the verdicts of every experiment.

use std::collections::BTreeSet;

use renaming_catalogue::experiments;
use renaming_harness::Error;
use renaming_harness::charts::{Basis, Series};
use renaming_harness::reproduce::*;

const ANY: Statement = Statement { name: "any", place: "nowhere", says: "Something." };

fn quick(name: &str, seed: u64) -> Experiment {
    let mut run =
        reproduce(&experiments(), &[name.to_owned()], Scale::Quick, seed, |_| ()).unwrap();
    let experiment = run.experiments.remove(0);
    assert_eq!(experiment.failure, None);
    experiment
}

fn probes(value: f64) -> [Figure; 2] {
    [Figure::new("Aside", f64::NAN), Figure::new("Probes", value).at_least(1.5).at_most(1.9)]
}

#[test]
fn the_verdict_follows_from_the_figures() {
    let judge = |value| ANY.simulated(value, ("slow", 9.0), probes);
    for value in [1.5, 1.7, 1.9] {
        let claim = judge(value).or_because("A cause.");
        assert_eq!((claim.verdict, claim.reason), (Verdict::Reproduced, None));
    }
    for value in [1.49, 1.91] {
        assert_eq!(judge(value).verdict, Verdict::NotReproduced, "{value}");
    }
    for value in [f64::NAN, f64::INFINITY] {
        assert_eq!(judge(value).verdict, Verdict::NotTested, "{value}");
    }
    assert_eq!(judge(2.0).reason.unwrap(), "Probes: 2, not from 1.5 to 1.9.");
    assert_eq!(judge(2.0).or_because("A cause.").reason.unwrap(), "A cause.");
}

#[test]
fn a_test_that_its_control_does_not_fail_reproduces_nothing() {
    for control in [1.6, f64::NAN] {
        let claim = ANY.simulated(1.7, ("broken", control), probes);
        assert_eq!(claim.verdict, Verdict::NotTested);
        assert!(claim.reason.unwrap().contains("The control does not fail"));
    }
}

const GOOD_WATCH: Stopwatch = Stopwatch { cores: 24, optimised: true, hurried: false };

/// The verdict on five made-up ratios of timings, which should be at least 1.
fn timed(watch: Stopwatch, ratios: [f64; 5]) -> Verdict {
    let line = |runs: [f64; 5]| Series::of_runs("", [(1.0, runs.to_vec())]);
    let test = |runs| [Figure::timed("", line(runs).ratio(1, &line([1.0; 5]), 1)).at_least(1.0)];
    ANY.measured((watch, 24), ratios, ("slow", [0.1; 5]), test).verdict
}

#[test]
fn noise_is_no_verdict() {
    assert_eq!(timed(GOOD_WATCH, [1.1, 1.3, 1.2, 1.1, 1.4]), Verdict::Reproduced);
    assert_eq!(timed(GOOD_WATCH, [0.7, 0.9, 0.8, 0.9, 0.6]), Verdict::NotReproduced);
    assert_eq!(timed(GOOD_WATCH, [1.1, 1.3, 0.9, 1.1, 1.4]), Verdict::NotTested);
    assert_eq!(timed(GOOD_WATCH, [0.7, 0.9, 1.1, 0.9, 0.6]), Verdict::NotTested);
}

#[test]
fn too_few_cores_a_debug_build_or_a_quick_run_is_no_verdict() {
    for watch in [
        Stopwatch { cores: 23, ..GOOD_WATCH },
        Stopwatch { optimised: false, ..GOOD_WATCH },
        Stopwatch { hurried: true, ..GOOD_WATCH },
    ] {
        assert_eq!([[2.0; 5], [0.5; 5]].map(|runs| timed(watch, runs)), [Verdict::NotTested; 2]);
    }
}

#[test]
fn a_distribution_gives_its_tail_and_its_distance() {
    let (low, high) = (Distribution::of(vec![3, 0, 1, 0]), Distribution::of(vec![1, 3, 5, 5]));
    assert_eq!((low.mean(), low.share_above(0), low.share_above(3)), (1.0, 0.5, 0.0));
    assert_eq!([0.0, 0.25, 0.5].map(|share| low.exceeded_by(share)), [3.0, 1.0, 0.0]);
    assert_eq!((low.distance(&high), high.distance(&low), low.distance(&low)), (0.5, 0.5, 0.0));
}

#[test]
fn the_growth_rule_tells_a_bound_from_a_lower_one() {
    let line = Series::of("k", doubling(2, 64).into_iter().map(|k| (k as f64, 7.0 * k as f64)));
    let outcome = |bound: fn(f64) -> f64| line.keeps_to("", "k", bound).outcome();
    assert_eq!([outcome(|k| k), outcome(|k| k * k)], [Outcome::Met; 2]);
    assert_eq!([outcome(f64::sqrt), outcome(f64::log2)], [Outcome::Missed; 2]);
    let point = Series::of("one point", [(2.0, 1.0)]);
    assert_eq!(point.keeps_to("", "k", |k| k).outcome(), Outcome::Unclear);
}

#[test]
fn an_experiment_that_fails_does_not_stop_the_next() {
    let &[first, .., last] = &experiments()[..] else { panic!("there are several") };
    let broken = Definition { run: |_| Err(Error::Wrong("a name twice".into())), ..first };
    let run = reproduce(&[broken, last], &[], Scale::Quick, 1, |_| ()).unwrap();
    assert_eq!(run.experiments[0].failure.as_deref(), Some("a name twice"));
    assert!(run.experiments[1].failure.is_none() && !run.experiments[1].claims.is_empty());
    assert!(run.to_string().contains("FAILED"));
}

#[test]
fn a_seed_decides_the_simulated_figures() {
    let first = quick("steady-load", 1);
    assert_eq!(first, quick("steady-load", 1));
    assert_ne!(first.charts, quick("steady-load", 2).charts);
}

/// Runs an experiment, and pins which of its simulated claims are not reproduced. Every control that
/// no clock decides must fail, and docs/papers.md must name every claim.
fn finds(name: &str, failing: &[&str]) {
    let map = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/papers.md");
    let map = std::fs::read_to_string(map).unwrap();
    let experiment = quick(name, 1);
    for claim in &experiment.claims {
        let expected = match claim.basis {
            Basis::Measured => Verdict::NotTested,
            _ if failing.contains(&&*claim.name) => Verdict::NotReproduced,
            _ => Verdict::Reproduced,
        };
        assert_eq!(claim.verdict, expected, "{claim:#?}");
        let control = claim.control.as_ref().unwrap();
        assert!(claim.basis == Basis::Measured || control.misses().count() > 0, "{claim:#?}");
        let mut figures = claim.figures.iter().chain(&control.figures);
        assert!(figures.all(|figure| figure.value.is_some()), "{claim:#?}");
        assert!(map.contains(&format!("`{name}/{}`", claim.name)), "{name}/{}", claim.name);
    }
    let claims: BTreeSet<_> = experiment.claims.iter().map(|claim| &*claim.name).collect();
    assert!(
        claims.len() == experiment.claims.len() && failing.iter().all(|it| claims.contains(it))
    );
    let charts: BTreeSet<_> = experiment.charts.iter().map(|chart| &chart.name).collect();
    assert_eq!(charts.len(), experiment.charts.len());
    assert!(experiment.charts.iter().all(|chart| !chart.series.is_empty()));
}

#[test]
fn the_level_array_is_cheap_on_average_but_exceeds_six_probes() {
    finds("levelarray", &["deviation", "tail", "six-averaged", "six"]);
}

#[test]
fn an_overcrowded_level_heals_but_later_than_the_paper_says() {
    finds("healing", &["soon"]);
}

#[test]
fn only_one_probe_a_level_breaks_down() {
    finds("steady-load", &["one-probe"]);
}

#[test]
fn the_tables_hold_but_not_every_time_follows_the_contention() {
    finds("moir-anderson", &["contention"]);
}

#[test]
fn the_counter_keeps_its_bounds() {
    finds("multicounter", &[]);
}

#[test]
fn the_queue_keeps_its_bounds_and_its_heads_are_m_log_m_apart() {
    finds("multiqueue", &["heads"]);
}

#[test]
fn concurrent_costs_follow_the_sequential_process() {
    finds("distributions", &[]);
}

#[test]
fn the_relaxed_clock_has_no_hot_line_and_aborts_less_than_the_papers() {
    finds("tl2", &["aborts"]);
}

#[test]
fn anderson_and_wolls_bounds_hold() {
    finds("union-find", &[]);
    finds("write-all", &[]);
}
