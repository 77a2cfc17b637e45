//! Tables of the figures that two runs share.

use maud::{Markup, html};
use renaming_harness::results::Spread;
use renaming_harness::results::figure;

use super::noise::{self, Change};

/// One figure in both runs.
pub(super) struct Pair {
    /// Its benchmark or chart.
    pub(super) place: String,
    pub(super) algorithm: String,
    pub(super) a: Spread,
    pub(super) b: Spread,
    pub(super) change: Change,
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
        let spread = 50.0 * (value.max - value.min) / value.median;
        html! {
            td.number {
                (figure(value.median))
                @if value.samples.len() > 1 && spread.is_finite() { small { (format!(" ±{spread:.0}%")) } }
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
