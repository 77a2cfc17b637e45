//! The page of `reproduce`: each experiment's claims, and then its charts.

use maud::{Markup, html};
use renaming_harness::charts::{Basis, Chart};
use renaming_harness::reproduce::{Claim, Experiment, Outcome, Reproduction, Source, Verdict};

use super::differences::{self, Pair, matched};
use super::gallery::{Gallery, slug};
use super::scale::tick_label;

pub(super) fn alone(run: &Reproduction, gallery: &mut Gallery) -> anyhow::Result<Markup> {
    Ok(html! {
        p { @for sentence in run.tally() { (sentence) br; } }
        (overview(run))
        @for experiment in &run.experiments {
            (heading(experiment))
            (setup(experiment, ""))
            @if !experiment.claims.is_empty() {
                div.scroll { table.claims {
                    thead { tr { th { "Claim" } th { "Our figures" } th { "Verdict" } } }
                    @for claim in &experiment.claims {
                        tr { td { (statement(claim)) } td { (figures(claim)) } td { (verdict(claim)) } }
                    }
                } }
            }
            div.charts {
                @for chart in &experiment.charts {
                    (gallery.lines(&format!("{} {}", experiment.name, chart.name), chart, chart)?)
                }
            }
        }
    })
}

pub(super) fn side_by_side(
    a: &Reproduction,
    b: &Reproduction,
    gallery: &mut Gallery,
) -> anyhow::Result<Markup> {
    let (mut shared, mut sections) = (Vec::new(), Vec::new());
    for (either, twins) in matched(&a.experiments, &b.experiments, |a, b| a.name == b.name) {
        let [claims_a, claims_b] = twins.map(|twin| twin.map_or(&[][..], |it| &it.claims));
        let [charts_a, charts_b] = twins.map(|twin| twin.map_or(&[][..], |it| &it.charts));
        let charts = matched(charts_a, charts_b, |a, b| a.name == b.name);
        for (_, both) in &charts {
            if let ([Some(one), Some(other)], true) = (both, a.scale == b.scale) {
                let repeatable = one.basis == Basis::Simulated && a.seed == b.seed;
                shared.extend(pairs(&either.name, one, other, repeatable));
            }
        }
        sections.push(html! {
            (heading(either))
            @for (twin, run) in twins.into_iter().zip(["A: ", "B: "]) {
                @if let Some(twin) = twin { (setup(twin, run)) } @else { p { (run) "not run." } }
            }
            div.scroll { table.claims {
                thead { tr { th { "Claim" } th { "A" } th { "B" } } }
                @for (claim, both) in matched(claims_a, claims_b, |a, b| a.name == b.name) {
                    tr {
                        td { (statement(claim)) }
                        @for claim in both { td { @if let Some(claim) = claim { (figures(claim)) (verdict(claim)) } } }
                    }
                }
            } }
            @for (_, both) in &charts { div.charts { (twin_charts(&either.name, *both, gallery)?) } }
        });
    }
    Ok(html! {
        p { "A: " (a.tally().join(" ")) br; "B: " (b.tally().join(" ")) }
        @if a.scale == b.scale {
            (differences::summary(&shared))
        } @else {
            p.warning { "The runs have different sizes, so no difference between them is marked." }
        }
        @for section in sections { (section) }
    })
}

fn pairs(experiment: &str, a: &Chart, b: &Chart, repeatable: bool) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for (_, twins) in matched(&a.series, &b.series, |a, b| a.name == b.name) {
        let [Some(one), Some(other)] = twins else { continue };
        for point in one.points.iter().filter(|_| !one.reference) {
            let twin = other.points.iter().find(|twin| twin.x == point.x);
            let place =
                format!("{experiment}: {}; {}: {}", a.title, a.x.label, tick_label(point.x));
            pairs.extend(
                twin.map(|twin| Pair::new(place, &one.name, [&point.y, &twin.y], repeatable)),
            );
        }
    }
    pairs
}

/// A's chart and B's, on the same y axis.
fn twin_charts(
    experiment: &str,
    [a, b]: [Option<&Chart>; 2],
    gallery: &mut Gallery,
) -> anyhow::Result<Markup> {
    let mut draw = |run: &str, chart: Option<&Chart>, twin: Option<&Chart>| {
        let Some(mut chart) = chart.cloned() else { return Ok(html! {}) };
        chart.title.insert_str(0, &format!("{run}: "));
        gallery.lines(&format!("{experiment} {} {run}", chart.name), &chart, twin.unwrap_or(&chart))
    };
    Ok(html! { (draw("A", a, b)?) (draw("B", b, a)?) })
}

fn overview(run: &Reproduction) -> Markup {
    let count = |count: usize| html! { td.number { @if count > 0 { (count) } } };
    html! {
        div.scroll { table {
            thead { tr { th { "experiment" } th { "shows" } @for verdict in Verdict::ALL { th.number { (verdict.name()) } } th.number { "not the paper's" } } }
            @for experiment in &run.experiments {
                tr {
                    td.name { a href={ "#" (slug(&experiment.name)) } { (experiment.name) } }
                    td { (experiment.summary) @if experiment.failure.is_some() { span.warning { " (failed)" } } }
                    @let papers = || experiment.claims.iter().filter(|claim| claim.source == Source::Paper);
                    @for verdict in Verdict::ALL {
                        (count(papers().filter(|claim| claim.verdict == verdict).count()))
                    }
                    (count(experiment.claims.len() - papers().count()))
                }
            }
        } }
    }
}

fn heading(experiment: &Experiment) -> Markup {
    html! {
        h2 id=(slug(&experiment.name)) { (experiment.name) ": " (experiment.summary) }
        p.aside { (experiment.paper) }
    }
}

fn setup(experiment: &Experiment, prefix: &str) -> Markup {
    match &experiment.failure {
        Some(failure) => html! { p.warning { (prefix) "It failed: " (failure) } },
        None => html! { p { (prefix) (experiment.setup) } },
    }
}

fn statement(claim: &Claim) -> Markup {
    html! { (claim.statement) " " small { "(" (claim.place) (claim.source.remark()) ")" } }
}

fn figures(claim: &Claim) -> Markup {
    html! {
        ul {
            @for figure in &claim.figures {
                li {
                    (figure.quantity) ": " b.name { (figure.rounded()) }
                    @if let Some(rule) = figure.rule() {
                        " " small.name.missed[figure.outcome() == Outcome::Missed] {
                            "(" (rule) ": " (figure.outcome().name()) ")"
                        }
                    }
                }
            }
            @if let Some(control) = &claim.control { li { small { "Control: " (control.summary()) } } }
        }
    }
}

fn verdict(claim: &Claim) -> Markup {
    let sign = match claim.verdict {
        Verdict::Reproduced => "✓ ",
        Verdict::NotReproduced => "✗ ",
        _ => "– ",
    };
    let words = claim.verdict.name();
    html! {
        span class={ "verdict " (slug(words)) } { (sign) (words) }
        small { " (" (claim.basis.name()) ")" }
        @if let Some(reason) = &claim.reason { br; (reason) }
    }
}
