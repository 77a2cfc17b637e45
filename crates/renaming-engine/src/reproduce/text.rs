//! A reproduction as text for a terminal.

use std::fmt;

use comfy_table::{ColumnConstraint, ContentArrangement, Table, presets};

use super::claim::{Claim, Source, Verdict};
use super::record::{Experiment, Reproduction};

const WIDTH: u16 = 100;

impl Reproduction {
    /// A sentence that counts the verdicts for each source of claims, and one on the run.
    pub fn tally(&self) -> Vec<String> {
        let sentence = |source: Source| {
            let claims = || self.experiments.iter().flat_map(|experiment| &experiment.claims);
            let counted = |verdict: Verdict| {
                let count =
                    claims().filter(|it| (it.source, it.verdict) == (source, verdict)).count();
                (count > 0).then(|| format!("{count} {}", verdict.name()))
            };
            let counts: Vec<_> = Verdict::ALL.into_iter().filter_map(counted).collect();
            (!counts.is_empty()).then(|| format!("{}: {}.", source.heading(), counts.join(", ")))
        };
        let run = format!("Run at {} sizes, with seed {}.", self.scale.name(), self.seed);
        Source::ALL.into_iter().filter_map(sentence).chain([run]).collect()
    }
}

impl fmt::Display for Reproduction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.machine)?;
        for experiment in &self.experiments {
            let Experiment { name, summary, .. } = experiment;
            writeln!(f, "\n{name}: {summary}\n{}", table(experiment).trim_fmt())?;
        }
        writeln!(f, "\n{}", self.tally().join("\n"))
    }
}

fn table(experiment: &Experiment) -> Table {
    let mut table = Table::new();
    table.load_style(presets::NOTHING);
    table.set_content_arrangement(ContentArrangement::Dynamic).set_width(WIDTH);
    table.add_row(["paper", &experiment.paper]);
    match &experiment.failure {
        Some(failure) => table.add_row(["FAILED", failure]),
        None => table.add_row(["setup", &experiment.setup]),
    };
    experiment.claims.iter().for_each(|claim| add_claim(&mut table, claim));
    table.set_constraints([ColumnConstraint::ContentWidth]);
    table
}

fn add_claim(table: &mut Table, claim: &Claim) {
    let Claim { statement, place, source, .. } = claim;
    table.add_row(["", ""]);
    table.add_row(["claim", &format!("{statement} ({place}{})", source.remark())]);
    for figure in &claim.figures {
        let outcome = figure.outcome().name();
        let rule = figure.rule().map(|rule| format!(" [{rule}: {outcome}]")).unwrap_or_default();
        let line = format!("{}: {}{rule}", figure.quantity, figure.rounded());
        table.add_row([claim.basis.name(), &line]);
    }
    if let Some(control) = &claim.control {
        table.add_row(["control", &control.summary()]);
    }
    let reason = claim.reason.as_ref().map(|reason| format!(". {reason}")).unwrap_or_default();
    table.add_row(["verdict", &format!("{}{reason}", claim.verdict.name().to_uppercase())]);
}
