//! A summary's rows, gathered into one line for each use.

use renaming_harness::lists::distinct;
use renaming_harness::results::{Outcome, Results};

pub(super) struct Line<'a> {
    pub(super) words: &'a str,
    /// One for each thread count. There is at least one.
    pub(super) outcomes: Vec<Outcome<'a>>,
}

pub(super) fn lines(results: &Results) -> Vec<Line<'_>> {
    let outcomes: Vec<_> = results.benchmarks().filter_map(Outcome::of).collect();
    let uses = outcomes.chunk_by(|one, next| one.ours.highlight == next.ours.highlight);
    uses.filter_map(|outcomes| {
        Some(Line { words: outcomes[0].ours.highlight.as_deref()?, outcomes: outcomes.to_vec() })
    })
    .collect()
}

/// The heading of a table of `lines`, and the row of each. There is a column for each thread count,
/// which `cell` fills.
pub(super) fn table(
    lines: &[Line],
    cell: fn(&Outcome) -> String,
) -> (Vec<String>, Vec<Vec<String>>) {
    let mut counts =
        distinct(lines.iter().flat_map(|line| &line.outcomes).map(|it| it.ours.threads));
    counts.sort_unstable();
    let row = |Line { words, outcomes }: &Line| {
        // If the best of ours depends on the threads, each is named in the order of the columns.
        let mut ours: Vec<_> = outcomes.iter().map(|it| it.ours.algorithm.as_str()).collect();
        ours.dedup();
        let at = |&threads: &usize| outcomes.iter().find(|it| it.ours.threads == threads);
        let cells = counts.iter().map(|threads| at(threads).map(cell).unwrap_or_default());
        [words.to_string(), ours.join(", ")].into_iter().chain(cells).collect()
    };
    let in_words = |&count: &usize| format!("{count} thread{}", if count == 1 { "" } else { "s" });
    let heading = ["Use", "Best of ours"].map(String::from).into_iter();
    (heading.chain(counts.iter().map(in_words)).collect(), lines.iter().map(row).collect())
}
