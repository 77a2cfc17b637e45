//! The summary on one screen.

use renaming_harness::results::{Outcome, Results};

use super::lines::{Line, lines, table};

pub(crate) const NEXT_STEPS: &str = "\
Next, after `cargo run --release --` or `renaming-lab`:
  compare --family all    the full tables; add --report page.html for charts
  advise                  which algorithm suits your program; see its --help
  teach                   lessons in which you schedule the threads
";

pub(crate) fn findings(results: &Results) -> String {
    let lines = lines(results);
    let (heading, rows) = table(&lines, cell);
    let loses = |(line, _): &(&Line, _)| line.outcomes.iter().any(Outcome::is_loss);
    let (losing, others): (Vec<_>, Vec<_>) = lines.iter().zip(rows).partition(loses);
    let mut table = vec![heading.iter().map(|it| it.to_uppercase()).collect()];
    table.extend(others.into_iter().map(|(_, row)| row));
    if !losing.is_empty() {
        table.extend([Vec::new(), vec!["WHERE WE LOSE".to_owned()]]);
        table.extend(losing.into_iter().map(|(_, row)| row));
    }
    let mut text = format!(
        "{}\nHow many times as fast ours is as the best peer, on this machine. A ~ marks a noisy figure.\n\n{}",
        results.machine,
        aligned(&table)
    );
    results.warnings.iter().for_each(|warning| text += &format!("WARNING: {warning}.\n"));
    text
}

fn cell(outcome: &Outcome) -> String {
    let Outcome { ratio, rival, .. } = outcome;
    let about = if ratio.is_noisy() { "~" } else { "" };
    let figure = match (ratio.is_tie(), ratio.is_noisy()) {
        (true, true) => "unclear".to_owned(),
        (true, false) => "tie".to_owned(),
        (false, _) => format!("{about}{ratio}"),
    };
    format!("{figure:>7} {}", rival.algorithm)
}

fn aligned(table: &[Vec<String>]) -> String {
    let width = |column: usize| {
        table.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max().unwrap_or(0)
    };
    let line = |row: &Vec<String>| {
        let cells = row.iter().enumerate().map(|(at, cell)| format!("{cell:<0$}", width(at)));
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    table.iter().map(line).collect()
}
