//! `advise`: which algorithm suits a program's needs.

use std::io::Write;

use renaming_catalogue::advice::{Needs, Purpose, Scans, advise, advise_by_measuring};
use renaming_harness::Settings;
use renaming_harness::cores;

use crate::output::{progress_bar, show_progress, write_json};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// What is handed out
    #[arg(long = "for", value_enum, default_value_t = What::Names, value_name = "WHAT")]
    purpose: What,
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
    #[arg(long, value_enum, default_value_t = HowOften::Never, value_name = "HOW_OFTEN")]
    scans: HowOften,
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
    match text {
        "unknown" => Ok(Holders(None)),
        _ => text
            .parse()
            .map(|count| Holders(Some(count)))
            .map_err(|_| "give a number, or `unknown`"),
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum What {
    /// Small unique integers, held by guards
    Names,
    /// Integers that travel bare and come back later: tags, stream ids, ports
    Ids,
    /// Keys to values
    Values,
    /// Objects to reuse: buffers, connections
    Objects,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum HowOften {
    /// Not at all
    Never,
    /// About once in 10,000 acquires
    Rarely,
    /// About once in 10 acquires
    Often,
}

pub(crate) fn run(args: Args, out: &mut dyn Write) -> anyhow::Result<()> {
    let threads = args.threads.unwrap_or_else(cores);
    let mut needs = Needs::new(threads, args.holders.map_or(Some(threads), |holders| holders.0));
    needs.purpose = match args.purpose {
        What::Names => Purpose::Names,
        What::Ids => Purpose::Ids,
        What::Values => Purpose::Values,
        What::Objects => Purpose::Objects,
    };
    needs.leases = args.leases;
    needs.dense = args.dense;
    needs.names_below = args.names_below;
    needs.wait_free = args.wait_free;
    needs.reads_and_writes_only = args.reads_writes_only;
    needs.one_time = args.one_time;
    needs.scans = match args.scans {
        HowOften::Never => Scans::Never,
        HowOften::Rarely => Scans::Rarely,
        HowOften::Often => Scans::Often,
    };
    needs.wait = args.wait;
    needs.no_std = args.no_std;

    let advice = if args.measure {
        let bar = progress_bar();
        advise_by_measuring(&needs, &Settings::default(), |progress| show_progress(&bar, progress))?
    } else {
        advise(&needs)?
    };
    if args.json { write_json(out, &advice) } else { Ok(write!(out, "{advice}")?) }
}
