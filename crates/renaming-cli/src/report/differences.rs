//! Tables of the figures that two runs share.

use maud::{Markup, html};
use renaming_harness::results::{Spread, figure};

use super::noise::{self, Change};

/// One figure in both runs.
pub(super) struct Pair {
    /// Its benchmark or chart.
    place: String,
    algorithm: String,
    a: Spread,
    b: Spread,
    change: Change,
}

impl Pair {
    /// [`Change::of`] explains `repeatable`.
    pub(super) fn new(
        place: String,
        algorithm: &str,
        [a, b]: [&Spread; 2],
        repeatable: bool,
    ) -> Self {
        let change = Change::of(a, b, repeatable);
        Self { place, algorithm: algorithm.to_owned(), a: a.clone(), b: b.clone(), change }
    }
}

/// The head of a page: the rule, and every difference that passes it.
pub(super) fn summary(pairs: &[Pair]) -> Markup {
    let marked: Vec<_> = pairs.iter().filter(|pair| pair.change.is_marked()).collect();
    let unknown = pairs.iter().filter(|pair| pair.change == Change::NoiseUnknown).count();
    html! {
        h2 { "Differences beyond the noise" }
        @if pairs.is_empty() {
            p.warning { "The two runs have no figure in common." }
        } @else {
            p {
                b { (marked.len()) " of " (pairs.len()) } " shared figures differ by more than the noise."
                @if unknown > 0 { " For " (unknown) " there are too few runs to tell." }
            }
            p.aside { (noise::RULE) }
            @if !marked.is_empty() { (table(marked, true)) }
        }
    }
}

pub(super) fn table<'a>(pairs: impl IntoIterator<Item = &'a Pair>, with_place: bool) -> Markup {
    let cell = |value: &Spread| {
        html! {
            td.number {
                (figure(value.median))
                @if let Some(spread) = value.plus_or_minus() { small { " " (spread) } }
            }
        }
    };
    html! {
        div.scroll { table {
            thead { tr {
                @if with_place { th { "figure" } }
                th { "algorithm" } th.number { "A" } th.number { "B" } th.number { "B / A" } th { "difference" }
            } }
            @for pair in pairs {
                @let ratio = pair.b.median / pair.a.median;
                tr.marked[pair.change.is_marked() && !with_place] {
                    @if with_place { td { (pair.place) } }
                    td.name { (pair.algorithm) } (cell(&pair.a)) (cell(&pair.b))
                    td.number { @if ratio.is_finite() { (format!("{ratio:.2}")) } }
                    td.name { (pair.change.words()) }
                }
            }
        } }
    }
}

/// Each item of either list, with those that are the `same` in the first and in the second.
pub(super) fn matched<'a, T>(
    a: &'a [T],
    b: &'a [T],
    same: fn(&T, &T) -> bool,
) -> Vec<(&'a T, [Option<&'a T>; 2])> {
    let twin = |item: &T, among: &'a [T]| among.iter().find(|other| same(item, other));
    let in_a = a.iter().map(|item| (item, [Some(item), twin(item, b)]));
    let only_in_b = b.iter().filter(|item| twin(item, a).is_none());
    in_a.chain(only_in_b.map(|item| (item, [None, Some(item)]))).collect()
}
