//! Saved summaries as the tables of a Markdown page.

use anyhow::Context;
use renaming_harness::lists::distinct;
use renaming_harness::results::{Outcome, Results, Row, figure};

use super::lines::{self, Line, lines};

/// `page` with new tables after its comments `<!-- summary: ratios -->` and `<!-- summary: figures -->`,
/// each up to the next `<!-- end -->`.
pub(crate) fn update(page: &str, runs: &[Results]) -> anyhow::Result<String> {
    let lines: Vec<_> = runs.iter().flat_map(lines).collect();
    let page = replace(page, "ratios", &(ratios(&lines) + &origins(runs)))?;
    replace(&page, "figures", &figures(&lines))
}

fn replace(page: &str, part: &str, text: &str) -> anyhow::Result<String> {
    let (start, end) = (format!("<!-- summary: {part} -->"), "<!-- end -->");
    let parts =
        page.split_once(&start).and_then(|(head, rest)| Some((head, rest.split_once(end)?.1)));
    let (head, tail) = parts.with_context(|| format!("it has no {start} followed by {end}"))?;
    Ok(format!("{head}{start}\n\n{text}\n{end}{tail}"))
}

fn table(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let escape = |cell: String| cell.replace('|', "\\|").replace('<', "&lt;").replace('\n', " ");
    let line = |cells: Vec<String>| {
        format!("| {} |\n", cells.into_iter().map(escape).collect::<Vec<_>>().join(" | "))
    };
    let rule = format!("|{}\n", "---|".repeat(header.len()));
    line(header) + &rule + &rows.map(line).collect::<String>()
}

fn ratios(lines: &[Line]) -> String {
    let cell = |outcome: &Outcome| {
        let about = if outcome.ratio.is_noisy() { "~" } else { "" };
        let text = format!("{about}{} {}", outcome.ratio, outcome.rival.algorithm);
        match (outcome.is_win(), outcome.is_loss()) {
            (true, _) => text,
            (_, true) => format!("**loses:** {text}"),
            _ if outcome.ratio.is_noisy() => format!("unclear against {}", outcome.rival.algorithm),
            _ => format!("ties with {}", outcome.rival.algorithm),
        }
    };
    let (heading, rows) = lines::table(lines, cell);
    table(heading, rows.into_iter())
}

fn origins(runs: &[Results]) -> String {
    let origin = |run: &Results| {
        let date = run.date.as_ref().map(|date| format!(", on {date}")).unwrap_or_default();
        format!("\nMeasured on {}{date}.\n", run.machine)
    };
    distinct(runs.iter().map(origin)).concat()
}

fn figures(lines: &[Line]) -> String {
    let speed = |row: &Row| row.throughput.as_ref().map(|it| figure(it.median)).unwrap_or_default();
    let row = |Outcome { ours, rival, ratio, .. }: &Outcome| {
        let named = |row: &Row| format!("{} {}", row.algorithm, speed(row));
        vec![ours.title(), ours.unit.clone(), named(ours), named(rival), ratio.interval()]
    };
    let header = ["Benchmark", "Per second", "Ours", "Best peer", "Ratio's interval"];
    table(header.map(String::from).to_vec(), lines.iter().flat_map(|line| &line.outcomes).map(row))
}
