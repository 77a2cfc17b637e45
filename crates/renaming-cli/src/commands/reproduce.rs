//! `reproduce`: rerun the papers' experiments, and set each claim beside our figures.

use std::{io::Write, path::PathBuf};

use anyhow::ensure;
use clap::builder::{PossibleValue, PossibleValuesParser};
use renaming_catalogue::experiments;
use renaming_harness::Saved;
use renaming_harness::reproduce::{Scale, reproduce};

use super::compare::command_line;
use crate::output::{print, progress_bar};
use crate::report::destination;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Experiments to run [default: all]
    #[arg(value_parser = experiment_names(), value_delimiter = ',', value_name = "EXPERIMENT")]
    experiments: Vec<String>,
    /// Small sizes: all experiments in seconds, and no verdict on a timing
    #[arg(long, conflicts_with = "full")]
    quick: bool,
    /// The papers' sizes, such as a billion operations: all experiments in up to an hour
    #[arg(long)]
    full: bool,
    /// Seed of every random draw
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Print JSON, and nothing else
    #[arg(long)]
    json: bool,
    /// Also write a page with charts
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

fn experiment_names() -> PossibleValuesParser {
    experiments()
        .into_iter()
        .map(|it| PossibleValue::new(it.listing.name).help(it.listing.summary))
        .into()
}

pub(crate) fn run(args: Args, out: &mut dyn Write) -> anyhow::Result<()> {
    args.report.iter().try_for_each(|path| destination::check(path, &[]))?;
    let scale = match (args.quick, args.full) {
        (true, _) => Scale::Quick,
        (_, true) => Scale::Full,
        _ => Scale::Standard,
    };
    let mut run = reproduce(&experiments(), &args.experiments, scale, args.seed, progress_bar())?;
    run.command = Some(command_line());
    print(out, &run, args.json)?;
    let failures = run.experiments.iter().filter_map(|experiment| {
        Some(format!("{} FAILED: {}", experiment.name, experiment.failure.as_ref()?))
    });
    let failures: Vec<_> = failures.collect();
    if let Some(path) = args.report {
        destination::write_page(&path, Saved::Reproduction(run))?;
    }
    ensure!(failures.is_empty(), "{}", failures.join("\n"));
    Ok(())
}
