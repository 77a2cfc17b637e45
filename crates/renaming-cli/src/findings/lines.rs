//! A summary's rows, gathered into one line for each use.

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

/// Every thread count of `lines`, rising.
pub(super) fn thread_counts(lines: &[Line]) -> Vec<usize> {
    let outcomes = lines.iter().flat_map(|line| &line.outcomes);
    let mut counts: Vec<_> = outcomes.map(|outcome| outcome.ours.threads).collect();
    counts.sort_unstable();
    counts.dedup();
    counts
}

pub(super) fn in_words(threads: usize) -> String {
    format!("{threads} thread{}", if threads == 1 { "" } else { "s" })
}

impl<'a> Line<'a> {
    pub(super) fn at(&self, threads: usize) -> Option<&Outcome<'a>> {
        self.outcomes.iter().find(|outcome| outcome.ours.threads == threads)
    }

    /// The best of ours. If that depends on the threads, each in the order of the columns.
    pub(super) fn ours(&self) -> String {
        let mut names: Vec<_> = self.outcomes.iter().map(|it| it.ours.algorithm.as_str()).collect();
        names.dedup();
        names.join(", ")
    }
}
