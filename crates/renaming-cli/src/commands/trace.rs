//! `trace`: the steps of an algorithm under a given schedule.

use std::{fs, io::Write, path::PathBuf};

use anyhow::{Context, bail};
use renaming_harness::trace::Trace;
use renaming_harness::verify::{Setup, Subject};
use renaming_sim::{Schedule, check::Replay};

use crate::families::{Families, subject_named};
use crate::output::print;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The algorithm; `list` names them
    #[arg(required_unless_present = "replay")]
    algorithm: Option<String>,
    #[command(flatten)]
    setup: SetupArgs,
    /// Who takes each step, such as 0,1,1,2 or 0x5,1 [default: at random, to the end]
    #[arg(long)]
    schedule: Option<Schedule>,
    /// Stop a thread for ever after so many of its own steps, such as 0@3
    #[arg(long, value_delimiter = ',', value_parser = parse_freeze, value_name = "THREAD@STEPS")]
    freeze: Vec<(usize, u64)>,
    /// After the schedule, run each thread to its end and judge the run
    #[arg(long)]
    finish: bool,
    /// Seed of the algorithm's random draws, and of the schedule if none is given
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Run again what an earlier `trace --json` saved in FILE
    #[arg(long, value_name = "FILE", conflicts_with_all = ["algorithm", "SetupArgs", "schedule", "freeze", "seed"])]
    replay: Option<PathBuf>,
    /// Print JSON, and nothing else
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
pub(crate) struct SetupArgs {
    /// How many threads run [default: 2]
    #[arg(long, value_name = "COUNT")]
    threads: Option<usize>,
    /// The size of the structure [default: the number of threads]
    #[arg(long, alias = "size", value_name = "SIZE")]
    capacity: Option<usize>,
    /// How many times each thread does its part [default: 1]
    #[arg(long, value_name = "COUNT")]
    rounds: Option<usize>,
    /// What the threads do, such as churn, collect or pairs [default: the algorithm's first]
    #[arg(long, value_name = "NAME")]
    case: Option<String>,
}

impl SetupArgs {
    pub(crate) fn is_given(&self) -> bool {
        self.threads.or(self.capacity).or(self.rounds).is_some() || self.case.is_some()
    }

    pub(crate) fn for_subject(&self, subject: &Subject) -> Setup {
        let threads = self.threads.unwrap_or(2);
        let case = self.case.as_deref().unwrap_or(subject.cases[0]);
        let capacity = self.capacity.unwrap_or(threads.min(subject.max_capacity));
        Setup::new(case, threads, capacity, self.rounds.unwrap_or(1))
    }
}

fn parse_freeze(text: &str) -> Result<(usize, u64), &'static str> {
    let parts = text
        .split_once('@')
        .and_then(|(thread, steps)| thread.parse().ok().zip(steps.parse().ok()));
    parts.ok_or("give a thread and a number of steps, such as 0@3")
}

/// The flags of this command that repeat `replay`.
pub(crate) fn flags_for(setup: &Setup, replay: &Replay) -> String {
    let Setup { case, threads, capacity, rounds, .. } = setup;
    let frozen: String =
        replay.frozen.iter().map(|(thread, steps)| format!(" --freeze {thread}@{steps}")).collect();
    format!(
        "--case {case} --threads {threads} --capacity {capacity} --rounds {rounds} --seed {}{frozen} --schedule={}",
        replay.seed, replay.schedule
    )
}

pub(crate) fn run(args: Args, families: &Families, out: &mut dyn Write) -> anyhow::Result<()> {
    let trace = match &args.replay {
        Some(file) => {
            let context = || format!("cannot replay {}", file.display());
            let bytes = fs::read(file).with_context(context)?;
            Trace::from_bytes(&bytes)
                .and_then(|saved| {
                    saved.rerun(&subject_named(families, &saved.algorithm)?, args.finish)
                })
                .with_context(context)?
        }
        None => {
            let subject = subject_named(families, args.algorithm.as_deref().unwrap_or_default())?;
            let setup = args.setup.for_subject(&subject);
            let mut replay = Replay::new(args.seed);
            replay.frozen = args.freeze;
            match args.schedule {
                Some(schedule) => {
                    replay.schedule = schedule;
                    Trace::of_schedule(&subject, &setup, &replay, args.finish)?
                }
                None => Trace::of_random_schedule(&subject, &setup, &replay)?,
            }
        }
    };
    print(out, &trace, args.json)?;
    match trace.violation {
        Some(violation) => bail!("this run violates {violation}"),
        None => Ok(()),
    }
}
