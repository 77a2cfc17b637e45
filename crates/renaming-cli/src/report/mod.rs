//! HTML reports: one self-contained page, with its charts as inline SVG.

mod bars;
mod canvas;
mod comparison;
pub(crate) mod destination;
mod differences;
mod gallery;
mod glossary;
mod lines;
mod noise;
mod overview;
mod palette;
mod reproduction;
mod scale;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use renaming_harness::Saved;
use renaming_harness::results::Machine;

use gallery::Gallery;

/// In the head of every page, by which one of ours is known.
const GENERATOR: &str = r#"<meta name="generator" content="renaming-lab">"#;

/// A saved run, and what to call it.
pub(crate) struct Source {
    pub(crate) label: String,
    pub(crate) run: Saved,
}

pub(crate) struct Report {
    pub(crate) page: String,
    /// Each of its charts as a file name and an SVG document.
    pub(crate) charts: Vec<(String, String)>,
}

/// Two runs of the same command are set side by side. Any others are drawn one after another.
pub(crate) fn draw(sources: &[Source]) -> anyhow::Result<Report> {
    use Saved::{Comparison, Reproduction};
    let gallery = &mut Gallery::new();
    let runs: Vec<_> = sources.iter().map(|source| &source.run).collect();
    let (title, body) = match runs[..] {
        [Comparison(a), Comparison(b)] => {
            ("Two comparisons, side by side", comparison::side_by_side(a, b, gallery)?)
        }
        [Reproduction(a), Reproduction(b)] => {
            ("Two reproductions, side by side", reproduction::side_by_side(a, b, gallery)?)
        }
        [run] => (title(run), alone(run, gallery)?),
        _ => {
            let body = html! {
                @for (at, run) in runs.iter().enumerate() {
                    h1 { (letter(at)) ": " (title(run)) }
                    (alone(run, gallery)?)
                }
            };
            ("Saved runs", body)
        }
    };
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                (PreEscaped(GENERATOR))
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { (title) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { (title) }
                div.origins {
                    @for (at, source) in sources.iter().enumerate() {
                        (origin(source, (sources.len() > 1).then(|| letter(at))))
                    }
                }
                main { (body) }
            }
        }
    };
    Ok(Report { page: page.into_string() + "\n", charts: gallery.take_files() })
}

fn title(run: &Saved) -> &'static str {
    match run {
        Saved::Reproduction(_) => "The papers, reproduced",
        _ => "Algorithms compared",
    }
}

fn alone(run: &Saved, gallery: &mut Gallery) -> anyhow::Result<Markup> {
    match run {
        Saved::Comparison(results) => comparison::alone(results, gallery),
        Saved::Reproduction(run) => reproduction::alone(run, gallery),
        _ => anyhow::bail!("this kind of run cannot be drawn"),
    }
}

/// A to Z, and then numbers.
fn letter(at: usize) -> String {
    ('A'..='Z').nth(at).map_or_else(|| (at + 1).to_string(), String::from)
}

fn origin(source: &Source, letter: Option<String>) -> Markup {
    let facts = |machine: &Machine, date: &Option<String>, command: &Option<String>, seed: u64| {
        html! {
            dt { "Machine" } dd.warning[!machine.optimized] { (machine) }
            @if let Some(date) = date { dt { "Date" } dd { (date) } }
            @if let Some(command) = command { dt { "Command" } dd { code { (command) } } }
            dt { "Seed" } dd { (seed) }
        }
    };
    html! {
        dl {
            @if let Some(letter) = letter { dt { "Run " (letter) } dd { b { (source.label) } } }
            @match &source.run {
                Saved::Comparison(run) => (facts(&run.machine, &run.date, &run.command, run.seed)),
                Saved::Reproduction(run) => (facts(&run.machine, &run.date, &run.command, run.seed)),
                _ => {},
            }
        }
    }
}
