//! The flags, printing and reports of the command `renaming-lab`. Nothing here is timed.
#![forbid(unsafe_code)]

mod commands;
mod families;
mod findings;
mod output;
mod output_file;
mod report;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser, Subcommand};
use renaming_harness::Family;

use commands::{advise, compare, components, list, reproduce, sssp, summary, trace, verify};

/// Compare, verify and step through concurrent algorithms. With no arguments it runs `summary`, and with only flags `compare`.
#[derive(Parser)]
#[command(name = "renaming-lab", version, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    compare: compare::Args,
}

#[derive(Subcommand)]
enum Command {
    /// For each use, the best of ours against the best peer on this machine, in about 15 s
    Summary(summary::Args),
    /// Measure algorithms and their peers on this machine, and rank them
    Compare(compare::Args),
    /// Name the families, algorithms and workloads
    List(list::Args),
    /// Check algorithms under many schedules in the simulator
    Verify(verify::Args),
    /// Print an algorithm's steps under a given schedule
    Trace(trace::Args),
    /// Choose a renaming algorithm for your needs
    Advise(advise::Args),
    /// Rerun the papers' experiments, and set each claim beside our figure
    Reproduce(reproduce::Args),
    /// Draw saved results as one HTML page, or set two side by side
    Report(commands::report::Args),
    /// Serve lessons in which you are the scheduler, on this computer only
    Teach(commands::teach::Args),
    /// Find the connected components of a graph file
    Components(components::Args),
    /// Find shortest paths from one node of a graph file
    Sssp(sssp::Args),
}

/// Runs the command that the program's arguments name, on `families`.
pub fn main(families: &[Box<dyn Family>]) -> ExitCode {
    let cli = Cli::try_parse().unwrap_or_else(|error| with_known_names(error).exit());
    let out = &mut output::stdout();
    let implied = match std::env::args_os().len() {
        ..=1 => Command::Summary(summary::Args::default()),
        _ => Command::Compare(cli.compare),
    };
    let result = match cli.command.unwrap_or(implied) {
        Command::Summary(args) => summary::run(args, families, out),
        Command::Compare(args) => compare::run(args, families, out),
        Command::List(args) => list::run(args, families, out),
        Command::Verify(args) => verify::run(args, families, out),
        Command::Trace(args) => trace::run(args, families, out),
        Command::Advise(args) => advise::run(args, out),
        Command::Reproduce(args) => reproduce::run(args, out),
        Command::Report(args) => commands::report::run(args, out),
        Command::Teach(args) => commands::teach::run(args, out),
        Command::Components(args) => components::run(args, out),
        Command::Sssp(args) => sssp::run(args, out),
    };
    let flushed = out.flush();
    match result.and_then(|()| Ok(flushed?)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            // If standard error is closed too, the status is all that can be said.
            let _ = writeln!(io::stderr(), "error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// Adds the flags or commands that there are to the error for one that there is not.
fn with_known_names(mut error: clap::Error) -> clap::Error {
    if !matches!(error.kind(), ErrorKind::UnknownArgument | ErrorKind::InvalidSubcommand) {
        return error;
    }
    let root = Cli::command();
    let chosen = std::env::args_os().nth(1).and_then(|name| root.find_subcommand(name));
    let command = chosen.unwrap_or(&root);
    let flags: Vec<_> =
        command.get_arguments().filter_map(|arg| Some(format!("--{}", arg.get_long()?))).collect();
    let commands: Vec<_> =
        command.get_subcommands().map(|command| command.get_name().to_owned()).collect();
    let lists = [("commands", commands), ("flags", flags)]
        .into_iter()
        .filter(|(_, names)| !names.is_empty());
    let tips = lists.map(|(kind, names)| format!("the {kind} are {}", names.join(", ")).into());
    error.insert(ContextKind::Suggested, ContextValue::StyledStrs(tips.collect()));
    error
}
