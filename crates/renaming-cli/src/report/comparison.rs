//! The page of `compare`: the findings, and for each family a matrix, charts and tables.

use maud::{Markup, html};
use renaming_harness::lists::distinct;
use renaming_harness::results::{Results, Row, ranking};

use super::bars::{Bar, Bars};
use super::differences::{self, Pair, matched};
use super::gallery::Gallery;
use super::glossary::Glossary;
use super::overview::{self, Anchored};

/// A page with more benchmarks than this folds each one's chart and table away.
const MOST_UNFOLDED: usize = 3;

pub(super) fn alone(results: &Results, gallery: &mut Gallery) -> anyhow::Result<Markup> {
    let page = gallery.next_number();
    let all: Vec<_> = results
        .benchmarks()
        .enumerate()
        .map(|(at, rows)| (format!("run{page}-{at}"), rows))
        .collect();
    let families: Vec<_> = all.chunk_by(|one, next| one.1[0].family == next.1[0].family).collect();
    let glossary = Glossary::new();
    let anchor = |benchmarks: &[Anchored]| format!("{}-family", benchmarks[0].0);
    Ok(html! {
        @if results.rows.is_empty() { p.warning { "This run has no figures." } }
        @for caution in results.cautions() { p.warning { (caution) } }
        (overview::findings(&all))
        @if families.len() > 1 {
            h2 { "Contents" }
            ul.contents { @for &benchmarks in &families {
                @let name = &benchmarks[0].1[0].family;
                li { a href={ "#" (anchor(benchmarks)) } { (name) } ": " span.aside { (glossary.family(name)) } }
            } }
        }
        @for &benchmarks in &families {
            @let name = &benchmarks[0].1[0].family;
            h2 id=(anchor(benchmarks)) { (name) " " small { (glossary.family(name)) } }
            (overview::matrix(benchmarks))
            (glossary.describe(benchmarks, families.len() == 1))
            (sweeps(results, name, gallery)?)
            (sections(benchmarks, all.len() <= MOST_UNFOLDED, gallery)?)
        }
        h2 { "Notes" }
        (notes(results, ""))
    })
}

fn sweeps(results: &Results, family: &str, gallery: &mut Gallery) -> anyhow::Result<Markup> {
    let mut results = results.clone();
    results.rows.retain(|row| row.family == family);
    let charts = results.sweeps();
    Ok(html! {
        @if !charts.is_empty() {
            details open[charts.len() <= 4] {
                summary { "Across the benchmarks, for the best few of each role" }
                div.charts { @for chart in &charts { (gallery.lines(&chart.name, chart, chart)?) } }
            }
        }
    })
}

/// A chart and a table for each benchmark.
fn sections(benchmarks: &[Anchored], open: bool, gallery: &mut Gallery) -> anyhow::Result<Markup> {
    Ok(html! {
        details open[open] {
            summary { "The chart and all figures of each benchmark" }
            @for (anchor, rows) in benchmarks {
                h3 id=(anchor) { (rows[0].title()) }
                div.charts {
                    @for axis in axes(rows) {
                        @let bars = rows.iter().filter_map(|row| bar(row, &axis, None)).collect();
                        (draw(gallery, &rows[0], &axis, bars)?)
                    }
                    (table(rows))
                }
            }
        }
    })
}

pub(super) fn side_by_side(
    a: &Results,
    b: &Results,
    gallery: &mut Gallery,
) -> anyhow::Result<Markup> {
    let [in_a, in_b] = [a, b].map(|run| run.benchmarks().collect::<Vec<_>>());
    let (mut shared, mut sections) = (Vec::new(), Vec::new());
    for (_, twins) in matched(&in_a, &in_b, |a, b| a[0].same_benchmark(&b[0])) {
        let [ours, theirs] = twins.map(|rows| rows.copied().unwrap_or_default());
        let both = [ours, theirs].concat();
        let first = &both[0];
        let mut figures = Vec::new();
        for axis in axes(&both) {
            let repeatable = first.simulated && a.seed == b.seed;
            let (bars, pairs) = pair_up(ours, theirs, &axis, repeatable);
            figures.push(html! {
                div.charts {
                    (draw(gallery, first, &axis, bars)?)
                    @if !pairs.is_empty() { (differences::table(&pairs, false)) }
                }
            });
            shared.extend(pairs);
        }
        sections.push(html! {
            h2 {
                (first.title())
                @if theirs.is_empty() { " (only in A)" } @else if ours.is_empty() { " (only in B)" }
            }
            @for figure in figures { (figure) }
            @for (run, rows) in [("A", ours), ("B", theirs)] {
                @if !rows.is_empty() { details { summary { "All figures of " (run) } (table(rows)) } }
            }
        });
    }
    Ok(html! {
        @for (run, results) in [("A", a), ("B", b)] {
            @for caution in results.cautions() { p.warning { (run) ": " (caution) } }
        }
        (differences::summary(&shared))
        @for section in sections { (section) }
        h2 { "Notes" }
        (notes(a, "A: ")) (notes(b, "B: "))
    })
}

/// The bars of one benchmark in both runs, with each algorithm's two together, and the figures that both have.
fn pair_up(a: &[Row], b: &[Row], axis: &str, repeatable: bool) -> (Vec<Bar>, Vec<Pair>) {
    let (mut bars, mut pairs) = (Vec::new(), Vec::new());
    for (row, [one, other]) in matched(a, b, |a, b| a.algorithm == b.algorithm) {
        let both = [(one, 'A'), (other, 'B')].map(|(row, run)| bar(row?, axis, Some(run)));
        if let [Some(one), Some(other)] = &both {
            let place = format!("{}: {axis}", row.title());
            pairs.push(Pair::new(place, &row.algorithm, [&one.value, &other.value], repeatable));
        }
        bars.extend(both.into_iter().flatten());
    }
    (bars, pairs)
}

/// The headline figures that any of `rows` has.
fn axes(rows: &[Row]) -> Vec<String> {
    distinct(rows.iter().flat_map(Row::headlines).map(|(axis, _)| axis))
}

fn bar(row: &Row, axis: &str, run: Option<char>) -> Option<Bar> {
    Some(Bar { algorithm: row.algorithm.clone(), role: row.role, value: row.headline(axis)?, run })
}

fn draw(
    gallery: &mut Gallery,
    benchmark: &Row,
    axis: &str,
    bars: Vec<Bar>,
) -> anyhow::Result<Markup> {
    let (title, basis) = (benchmark.title(), benchmark.basis().name());
    let (name, subtitle) = match benchmark.throughput {
        Some(_) => {
            (title.clone(), format!("{basis}; median and range of the runs; longer is better"))
        }
        None => (format!("{title} {axis}"), format!("{basis}; shorter is better")),
    };
    gallery.bars(&name, &Bars { title, subtitle, axis: axis.to_owned(), bars })
}

fn table(rows: &[Row]) -> Markup {
    let (header, lines) = ranking(rows);
    let is_text = |column| matches!(column, 1 | 2);
    html! {
        div.scroll { table {
            thead { tr {
                @for (at, heading) in header.iter().enumerate() { th.number[!is_text(at)] { (heading) } }
            } }
            @for line in lines {
                tr class=(line[2]) { @for (at, cell) in line.iter().enumerate() { td class=(if is_text(at) { "name" } else { "number" }) { (cell) } } }
            }
        } }
    }
}

fn notes(results: &Results, prefix: &str) -> Markup {
    html! { ul.aside { @for note in results.footnotes() { li { (prefix) (note) } } } }
}
