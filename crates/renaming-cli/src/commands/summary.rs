//! `summary`: for each use, the best of ours against the best peer. It is also the first run.

use std::{
    fs,
    io::Write,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, bail};
use renaming_harness::results::{Results, Spread};
use renaming_harness::{Saved, Settings, summarize};

use super::compare::command_line;
use crate::families::Families;
use crate::findings::{markdown, screen};
use crate::output::{progress_bar, write_whole};

const FIRST_RUN: Duration = Duration::from_secs(14);
const FULL_FOR_EACH_FAMILY: Duration = Duration::from_secs(25);

#[derive(clap::Args, Default)]
pub(crate) struct Args {
    /// Families to run [default: all]
    #[arg(long, alias = "families", value_delimiter = ',', value_name = "NAMES")]
    family: Vec<String>,
    /// More uses, larger inputs and longer runs: up to half a minute for each family
    #[arg(long)]
    full: bool,
    /// Print JSON, and nothing else
    #[arg(long)]
    json: bool,
    /// Run nothing, and show what `summary --json` saved in these files
    #[arg(long, num_args = 1.., value_name = "FILES", conflicts_with_all = ["family", "full", "json"])]
    saved: Vec<PathBuf>,
    /// Write the saved figures into this Markdown page, between its `summary` comments
    #[arg(long, value_name = "PAGE.md", requires = "saved")]
    update: Option<PathBuf>,
}

pub(crate) fn run(args: Args, families: &Families, out: &mut dyn Write) -> anyhow::Result<()> {
    if !args.saved.is_empty() {
        let mut runs =
            args.saved.iter().map(|path| open(path)).collect::<anyhow::Result<Vec<_>>>()?;
        runs.sort_by_key(|run| {
            families.iter().position(|it| it.listing().name == run.rows[0].family)
        });
        let Some(page) = args.update else {
            return Ok(runs
                .iter()
                .try_for_each(|run| writeln!(out, "{}", screen::findings(run)))?);
        };
        let context = || format!("cannot update {}", page.display());
        let text = fs::read_to_string(&page).with_context(context)?;
        return write_whole(&page, &markdown::update(&text, &runs).with_context(context)?);
    }
    let mut settings = Settings::default();
    if args.full {
        let named = args.family.iter().filter(|&name| name != "all").count();
        let count = if named == 0 { families.len() } else { named };
        settings.budget = Some(FULL_FOR_EACH_FAMILY * count as u32);
        (settings.duration, settings.repetitions) = (Duration::from_millis(50), 9);
    } else {
        (settings.budget, settings.quick) = (Some(FIRST_RUN), true);
    }
    (settings.families, settings.extra_repetitions) = (args.family, 6);
    let mut results = summarize(families, &settings, progress_bar())?;
    results.command = Some(command_line());
    if args.json {
        return write_compactly(out, results);
    }
    Ok(write!(out, "{}\n{}", screen::findings(&results), screen::NEXT_STEPS)?)
}

fn open(path: &Path) -> anyhow::Result<Results> {
    match super::report::open(path)?.run {
        Saved::Comparison(run) if run.rows.iter().any(|row| row.highlight.is_some()) => Ok(run),
        _ => bail!("{} is no summary; save one with `summary --json`", path.display()),
    }
}

/// One line for each row and four digits for each figure, so that the file is small enough to commit.
fn write_compactly(out: &mut dyn Write, mut results: Results) -> anyhow::Result<()> {
    let round = |value: f64| format!("{value:.3e}").parse().unwrap_or(value);
    for row in &mut results.rows {
        let samples = row.throughput.iter().flat_map(|speed| &speed.samples);
        row.throughput = Spread::of(samples.copied().map(round).collect());
        row.metrics.values_mut().filter(|it| it.fract() != 0.0).for_each(|it| *it = round(*it));
    }
    Ok(writeln!(
        out,
        "{}",
        serde_json::to_string(&results)?.replace("{\"family\"", "\n{\"family\"")
    )?)
}
