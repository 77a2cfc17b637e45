//! One simulated run, step by step, in a form that can be printed, saved and run again.

use std::fmt;

use renaming_sim::check::{Replay, Run};
use renaming_sim::schedulers::Random;
use renaming_sim::{Op, Scheduler, SimError, Step};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::verify::{Setup, Subject};

/// The version of the JSON that this release writes. It reads this one and all before it.
pub const FORMAT_VERSION: u32 = 1;

/// The text form shows this many steps of a run that never ends.
const STUCK_STEPS_SHOWN: usize = 40;

/// One simulated run. It displays as one line a step, and serialises as a stored format.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trace {
    /// See [`FORMAT_VERSION`].
    pub format_version: u32,
    /// The subject's name.
    pub algorithm: String,
    /// Its scenario.
    #[serde(flatten)]
    pub setup: Setup,
    /// The seed of the threads' random draws.
    pub seed: u64,
    /// Each frozen thread, with the number of its own steps after which it stops.
    pub frozen: Vec<(usize, u64)>,
    /// Who took each step, as the text of a [`Schedule`](renaming_sim::Schedule).
    pub schedule: String,
    /// The steps.
    pub steps: Vec<TraceStep>,
    /// The threads that could still take a step.
    pub runnable: Vec<usize>,
    /// Whether the run came to its end, or got stuck, and was judged.
    pub judged: bool,
    /// The property that it broke, and how.
    pub violation: Option<String>,
}

/// One step of a [`Trace`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TraceStep {
    /// Who took it.
    pub thread: usize,
    /// Such as `load` or `swap`.
    pub op: String,
    /// Such as `level 2 slot 5`. Empty for a pause.
    pub location: String,
    /// The word before the step.
    pub before: u64,
    /// The word after the step.
    pub after: u64,
    /// Whether a cache line moved between cores.
    pub transfer: bool,
    /// What came of it, such as `acquired 3`.
    pub notes: Vec<String>,
    /// The file and line of the algorithm that took it.
    pub source: String,
    /// The step as a sentence.
    pub text: String,
}

impl From<Step> for TraceStep {
    fn from(step: Step) -> Self {
        let (text, source) = (step.to_string(), step.access.source);
        let file = source.file().rsplit(['/', '\\']).next().unwrap_or_default();
        Self {
            thread: step.thread,
            op: step.access.op.name().to_owned(),
            location: step.location,
            before: step.before,
            after: step.after,
            transfer: step.transfer,
            notes: step.notes,
            source: format!("{file}:{}", source.line()),
            text,
        }
    }
}

impl Trace {
    /// Takes the steps of `replay`. With `finish`, or if no thread is left, it goes on to the verdict.
    ///
    /// # Errors
    ///
    /// If `setup` is refused, or the schedule names a missing, finished or frozen thread.
    pub fn of_schedule(
        subject: &Subject,
        setup: &Setup,
        replay: &Replay,
        finish: bool,
    ) -> Result<Self, Error> {
        Self::record(subject, setup, replay, &mut replay.schedule.replay(), finish)
    }

    /// Runs to the verdict under the random schedule of `replay`'s seed, in the place of its own.
    ///
    /// # Errors
    ///
    /// If `setup` is refused, or a thread to freeze is missing.
    pub fn of_random_schedule(
        subject: &Subject,
        setup: &Setup,
        replay: &Replay,
    ) -> Result<Self, Error> {
        Self::record(subject, setup, replay, &mut Random::new(replay.seed), true)
    }

    fn record(
        subject: &Subject,
        setup: &Setup,
        replay: &Replay,
        scheduler: &mut dyn Scheduler,
        finish: bool,
    ) -> Result<Self, Error> {
        let trace = replay.scope(&subject.scenario(setup)?, |run| {
            let judged = finish || runs_out(run, scheduler)?;
            let verdict = if judged { run.finish(scheduler)? } else { Ok(()) };
            Ok(Self {
                format_version: FORMAT_VERSION,
                algorithm: subject.listing.name.to_owned(),
                setup: setup.clone(),
                seed: replay.seed,
                frozen: replay.frozen.clone(),
                schedule: run.sim.schedule().to_string(),
                steps: run.sim.trace().into_iter().map(TraceStep::from).collect(),
                runnable: run.sim.runnable().to_vec(),
                judged,
                violation: verdict.err().map(|violation| violation.to_string()),
            })
        });
        Ok(trace?)
    }

    /// Reads a saved trace: JSON in UTF-8, or in UTF-16 with a byte-order mark.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the text is damaged, or a newer release wrote it.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        crate::stored::from_json(&crate::stored::decode(bytes, "trace")?, "trace", FORMAT_VERSION)
    }

    /// Runs the same schedule on this release's `subject`.
    ///
    /// # Errors
    ///
    /// As [`of_schedule`](Self::of_schedule).
    pub fn rerun(&self, subject: &Subject, finish: bool) -> Result<Self, Error> {
        let mut replay = Replay::new(self.seed);
        (replay.frozen, replay.schedule) = (self.frozen.clone(), self.schedule.parse()?);
        Self::of_schedule(subject, &self.setup, &replay, finish || self.judged)
    }
}

/// Runs `scheduler`, and says whether that left no thread to run.
fn runs_out(run: &mut Run, scheduler: &mut dyn Scheduler) -> Result<bool, SimError> {
    run.sim.run(scheduler)?;
    Ok(run.sim.runnable().is_empty())
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}, simulated: {}, seed {}", self.algorithm, self.setup, self.seed)?;
        let stuck = self.judged && !self.runnable.is_empty();
        let first_pause =
            self.steps.iter().position(|step| step.op == Op::Pause.name()).filter(|_| stuck);
        let shown =
            first_pause.map_or(usize::MAX, |at| at + STUCK_STEPS_SHOWN).min(self.steps.len());
        for (step, number) in self.steps[..shown].iter().zip(1_u64..) {
            writeln!(f, "{number:>4}  {:<68}  {}", step.text, step.source)?;
        }
        if shown < self.steps.len() {
            writeln!(f, "      and {} more steps", self.steps.len() - shown)?;
        } else {
            writeln!(f, "schedule: {}", self.schedule)?;
        }
        match &self.violation {
            Some(violation) => writeln!(f, "VIOLATION of {violation}"),
            None if self.judged => {
                writeln!(f, "No thread has a step left, and no property is violated.")
            }
            None => writeln!(f, "Threads that can go on: {:?}", self.runnable),
        }
    }
}
