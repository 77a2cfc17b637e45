//! Only differences beyond the noise are marked.

use serde_json::{Value, json};

use crate::{COMPARISON, Desk, REPRODUCTION, assert_has};

/// `samples` is sorted.
fn spread(samples: &[f64]) -> Value {
    let [min, median, max] = [0, samples.len() / 2, samples.len() - 1].map(|at| samples[at]);
    json!({ "median": median, "min": min, "max": max, "samples": samples })
}

/// The page for two runs in which levelarray has these throughputs.
fn page(a: &[f64], b: &[f64]) -> String {
    let desk = Desk::new();
    for (name, samples) in [("a.json", a), ("b.json", b)] {
        desk.write_edited(name, COMPARISON, |run| run["rows"][0]["throughput"] = spread(samples));
    }
    desk.lab("report a.json b.json").unwrap()
}

#[test]
fn a_clear_difference_is_marked_with_its_direction() {
    let (slow, fast) = ([98.0, 100.0, 102.0], [118.0, 120.0, 122.0]);
    assert_has(&page(&slow, &fast), &["1 of 2", "▲ higher in B", "1.20", "a.json", "b.json"]);
    assert_has(&page(&fast, &slow), &["1 of 2", "▼ lower in B"]);
}

#[test]
fn noise_a_small_change_and_a_lone_run_are_not() {
    for (a, b, words) in [
        (&[90.0, 100.0, 105.0][..], &[110.0, 120.0, 125.0][..], "within the noise"),
        (&[100.0; 3], &[104.0; 3], "within the noise"),
        (&[100.0], &[200.0; 3], "too few runs to tell"),
    ] {
        let page = page(a, b);
        assert_has(&page, &["0 of 2", words]);
        assert!(!page.contains(['▲', '▼']));
    }
}

#[test]
fn what_only_one_run_has_is_still_shown() {
    let desk = Desk::new();
    desk.write_edited("b.json", COMPARISON, |run| {
        run["rows"].as_array_mut().unwrap().iter_mut().for_each(|row| row["threads"] = json!(8));
    });
    let page = desk.lab("report comparison.json b.json").unwrap();
    assert_has(&page, &["no figure in common", "(only in A)", "(only in B)"]);
}

#[test]
fn simulated_figures_compare_only_at_the_same_seed_and_sizes() {
    let desk = Desk::new();
    let page = |field: &str, value: Value| {
        desk.write_edited("b.json", REPRODUCTION, |run| {
            run["experiments"][0]["charts"][0]["series"][0]["points"][0]["y"] = spread(&[99.0]);
            run[field] = value;
        });
        desk.lab("report reproduction.json b.json").unwrap()
    };
    assert_has(
        &page("seed", json!(1)),
        &["1 of 16", "▲", "A: Mean rank error", "B: Mean rank error"],
    );
    assert_has(&page("seed", json!(2)), &["0 of 16", "too few runs"]);
    let sizes = page("scale", json!("full"));
    assert!(sizes.contains("different sizes") && !sizes.contains('▲'));
}
