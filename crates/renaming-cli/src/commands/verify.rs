//! `verify`: search schedules for a violation of what each algorithm promises.

use std::io::Write;

use anyhow::{Context, ensure};
use renaming_harness::verify::Subject;
use renaming_sim::check::{Counterexample, Coverage, Plan};

use super::trace::{SetupArgs, flags_for};
use crate::families::{Families, subject_named, subjects};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The algorithm; `list` names them [default: all but those that are broken on purpose]
    algorithm: Option<String>,
    /// Any of these replaces the usual checks with one search of your own
    #[command(flatten)]
    setup: SetupArgs,
    /// Your own search tries every schedule with up to this many preemptions [default: 2]
    #[arg(long, value_name = "COUNT")]
    preemptions: Option<usize>,
    /// Give up on an exhaustive search that has more schedules than this
    #[arg(long, default_value_t = 1_000_000, value_name = "COUNT")]
    max_runs: u64,
    /// The first seed of the random schedules and of the algorithms' own draws
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

pub(crate) fn run(args: Args, families: &Families, out: &mut dyn Write) -> anyhow::Result<()> {
    let own_search = args.setup.is_given() || args.preemptions.is_some();
    let chosen = match &args.algorithm {
        Some(name) => vec![subject_named(families, name)?],
        None => subjects(families).into_iter().filter(|subject| !subject.broken).collect(),
    };
    ensure!(
        chosen.len() == 1 || !own_search,
        "a search of your own needs the name of an algorithm"
    );
    let mut failed = Vec::new();
    for mut subject in chosen {
        if own_search {
            let plan = Plan::new().exhaustive(args.preemptions.unwrap_or(2)).random(500);
            let freezes = subject.checks.iter().any(|(_, plan)| plan.checks_progress());
            subject.checks = vec![(
                args.setup.for_subject(&subject),
                if freezes { plan.freeze_each() } else { plan },
            )];
        }
        if !verify(&subject, &args, out)? {
            failed.push(subject.listing.name);
        }
    }
    writeln!(
        out,
        "The simulator assumes sequential consistency; the loom models cover the memory orderings."
    )?;
    ensure!(failed.is_empty(), "a property is violated by {}", failed.join(", "));
    Ok(writeln!(out, "No violation was found.")?)
}

/// Runs the subject's checks up to the first violation, and says whether all passed.
fn verify(subject: &Subject, args: &Args, out: &mut dyn Write) -> anyhow::Result<bool> {
    let name = subject.listing.name;
    let on_purpose = if subject.broken { " (broken on purpose)" } else { "" };
    writeln!(out, "{name}: {}{on_purpose}", subject.listing.summary)?;
    for property in &subject.properties {
        writeln!(out, "  checks {property}")?;
    }
    for (setup, plan) in &subject.checks {
        let plan = plan.clone().seed(args.seed).max_runs(args.max_runs);
        let report =
            plan.run(&subject.scenario(setup)?).with_context(|| format!("{name}, {setup}"))?;
        if let Some(Counterexample { violation, replay, .. }) = report.counterexample {
            let flags = flags_for(setup, &replay);
            writeln!(out, "  FAIL {setup}\n       violates {violation}")?;
            writeln!(out, "       replay: renaming-lab trace {name} {flags} --finish\n")?;
            return Ok(false);
        }
        let covered: Vec<_> = report
            .coverage
            .iter()
            .map(|Coverage { strategy, runs, .. }| format!("{strategy} ({runs})"))
            .collect();
        let steps: u64 = report.coverage.iter().map(|coverage| coverage.steps).sum();
        writeln!(out, "  ok   {setup}: {steps} steps\n       runs: {}", covered.join(", "))?;
    }
    writeln!(out)?;
    Ok(true)
}
