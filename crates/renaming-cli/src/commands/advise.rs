//! `advise`: which algorithm suits a program's needs.

use std::io::Write;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use renaming_advisor::{Needs, Purpose, Scans, advise, advise_by_measuring};
use renaming_harness::{Settings, cores};

use crate::output::{print, progress_bar};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// What is handed out
    #[arg(long = "for", value_parser = one_of(PURPOSES), default_value = "names", value_name = "WHAT")]
    purpose: Purpose,
    /// How many threads acquire at the same time [default: one a core]
    #[arg(long, value_name = "COUNT")]
    threads: Option<usize>,
    /// The most names held at once, or `unknown` [default: the number of threads]
    #[arg(long, alias = "capacity", value_parser = parse_holders, value_name = "COUNT")]
    holders: Option<Holders>,
    /// Each thread can keep a lease, and take its names through that
    #[arg(long)]
    leases: bool,
    /// Names must be below the number of holders
    #[arg(long)]
    dense: bool,
    /// Names must be below this number
    #[arg(long, value_name = "LIMIT")]
    names_below: Option<usize>,
    /// Every operation must end in a bounded number of its own steps
    #[arg(long)]
    wait_free: bool,
    /// Taking a name may use loads, stores and fences, but no read-modify-write
    #[arg(long)]
    reads_writes_only: bool,
    /// Names are never given back
    #[arg(long)]
    one_time: bool,
    /// How often the names in use are listed
    #[arg(long, value_parser = one_of(SCANS), default_value = "never", value_name = "HOW_OFTEN")]
    scans: Scans,
    /// Callers wait when every name is out, instead of getting an error
    #[arg(long)]
    wait: bool,
    /// It must work without the standard library
    #[arg(long)]
    no_std: bool,
    /// Rank the algorithms that fit by running them on this machine
    #[arg(long)]
    measure: bool,
    /// Print JSON, and nothing else
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy)]
struct Holders(Option<usize>);

fn parse_holders(text: &str) -> Result<Holders, &'static str> {
    let count = (text != "unknown").then(|| text.parse()).transpose();
    count.map(Holders).map_err(|_| "give a number, or `unknown`")
}

const PURPOSES: &[(Purpose, &str, &str)] = &[
    (Purpose::Names, "names", "Small unique integers, held by guards"),
    (Purpose::Ids, "ids", "Integers that travel bare and come back later: tags, stream ids, ports"),
    (Purpose::Values, "values", "Keys to values"),
    (Purpose::Objects, "objects", "Objects to reuse: buffers, connections"),
];

const SCANS: &[(Scans, &str, &str)] = &[
    (Scans::Never, "never", "Not at all"),
    (Scans::Rarely, "rarely", "About once in 10,000 acquires"),
    (Scans::Often, "often", "About once in 10 acquires"),
];

/// Parses one of `choices`, each a value with its name and its help.
fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(T, &str, &str)],
) -> impl TypedValueParser<Value = T> {
    let names = choices.iter().map(|&(_, name, help)| PossibleValue::new(name).help(help));
    let value =
        |name: String| choices.iter().find(|it| it.1 == name).expect("clap has checked the name").0;
    PossibleValuesParser::new(names).map(value)
}

pub(crate) fn run(args: Args, out: &mut dyn Write) -> anyhow::Result<()> {
    let threads = args.threads.unwrap_or_else(cores);
    let mut needs = Needs::new(threads, args.holders.map_or(Some(threads), |holders| holders.0));
    needs.purpose = args.purpose;
    needs.leases = args.leases;
    needs.dense = args.dense;
    needs.names_below = args.names_below;
    needs.wait_free = args.wait_free;
    needs.reads_and_writes_only = args.reads_writes_only;
    needs.one_time = args.one_time;
    needs.scans = args.scans;
    needs.wait = args.wait;
    needs.no_std = args.no_std;

    let advice = match args.measure {
        true => advise_by_measuring(&needs, &Settings::default(), progress_bar())?,
        false => advise(&needs)?,
    };
    print(out, &advice, args.json)
}
