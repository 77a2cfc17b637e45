//! `compare`: measure algorithms and their peers, and rank them.

use std::{io::Write, path::PathBuf, time::Duration};

use renaming_harness::{Saved, Settings, compare};

use crate::families::Families;
use crate::output::{print, progress_bar};
use crate::report::destination;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Families to run, or `all` [default: those with the chosen algorithms and workloads, or renaming]
    #[arg(long, alias = "families", value_delimiter = ',', value_name = "NAMES")]
    family: Vec<String>,
    /// Algorithms to run; `list` names them [default: all]
    #[arg(long, alias = "algorithm", value_delimiter = ',', value_name = "NAMES")]
    algorithms: Vec<String>,
    /// Workloads to run; `list` names them [default: all]
    #[arg(long, alias = "workload", value_delimiter = ',', value_name = "NAMES")]
    workloads: Vec<String>,
    /// Thread counts, such as 1,2,8 [default: 1, and one for each core]
    #[arg(long, value_delimiter = ',', value_name = "COUNTS")]
    threads: Vec<usize>,
    /// Capacities in names [default: 256]; in other families the nodes, cells, counters, items or tasks
    #[arg(long, alias = "size", value_delimiter = ',', value_name = "SIZES")]
    capacity: Vec<usize>,
    /// Percentages of the names that stay held throughout, from 0 to 90 [default: by workload]
    #[arg(long, value_delimiter = ',', value_name = "PERCENTS")]
    prefill: Vec<u8>,
    /// Names that each thread works with [default: an equal share of the capacity]
    #[arg(long, value_name = "COUNT")]
    names_each: Option<usize>,
    /// A graph file, for union-find or shortest paths
    #[arg(long, value_name = "FILE")]
    graph: Option<PathBuf>,
    /// Length of one timed run, such as 50ms or 2s [default: 30ms]
    #[arg(long, value_parser = parse_duration, value_name = "TIME")]
    duration: Option<Duration>,
    /// Timed runs of each algorithm, of which the median is reported [default: 5, and up to 15 while the result is unclear]
    #[arg(long, value_name = "COUNT")]
    repetitions: Option<usize>,
    /// Seed of every random draw
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Short runs on small inputs: a rough picture in a few seconds
    #[arg(long)]
    quick: bool,
    /// Count steps and cache-line transfers in the simulator instead of timing
    #[arg(long)]
    simulate: bool,
    /// Print JSON, and nothing else
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print CSV, and nothing else
    #[arg(long)]
    csv: bool,
    /// Also write a page with charts
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

fn parse_duration(text: &str) -> Result<Duration, String> {
    humantime::parse_duration(text)
        .map_err(|_| "give a time with its unit, such as 50ms or 2s".to_owned())
}

pub(crate) fn run(args: Args, families: &Families, out: &mut dyn Write) -> anyhow::Result<()> {
    args.report.iter().try_for_each(|path| destination::check(path, args.graph.as_slice()))?;
    let mut settings = if args.quick { Settings::quick() } else { Settings::default() };
    settings.families = args.family;
    settings.algorithms = args.algorithms;
    settings.workloads = args.workloads;
    settings.threads = args.threads;
    settings.capacities = args.capacity;
    settings.prefills = args.prefill;
    settings.names_each = args.names_each;
    settings.graph = args.graph;
    settings.duration = args.duration.unwrap_or(settings.duration);
    settings.repetitions = args.repetitions.unwrap_or(settings.repetitions);
    if args.repetitions.is_none() && !args.quick {
        settings.extra_repetitions = 2 * settings.repetitions;
    }
    settings.seed = args.seed;
    settings.simulate = args.simulate;

    let mut results = compare(families, &settings, progress_bar())?;
    results.command = Some(command_line());
    if args.csv {
        results.write_csv(out)?
    } else {
        print(out, &results, args.json)?
    }
    args.report.map_or(Ok(()), |path| destination::write_page(&path, Saved::Comparison(results)))
}

/// As typed, but for the program's own path.
pub(crate) fn command_line() -> String {
    let arguments = std::env::args_os().skip(1).map(|argument| format!(" {}", argument.display()));
    std::iter::once("renaming-lab".to_owned()).chain(arguments).collect()
}
