//! Why a simulation could not go on.

/// Why a simulation could not go on.
///
/// ```
/// use renaming_sim::{SimError, Simulation};
///
/// let error = Simulation::scope(0, |sim| sim.step(5)).unwrap_err();
/// assert!(matches!(error, SimError::NoSuchThread { thread: 5, .. }));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what the fields are")]
pub enum SimError {
    /// The schedule names a thread that was never spawned.
    #[error(
        "step {step} of the schedule names thread {thread}, but there are {threads} threads, numbered from 0"
    )]
    #[non_exhaustive]
    NoSuchThread { step: u64, thread: usize, threads: usize },
    /// The schedule names a thread that has no step left.
    #[error("step {step} of the schedule names thread {thread}, which has already finished")]
    #[non_exhaustive]
    Finished { step: u64, thread: usize },
    /// The schedule names a thread that is frozen.
    #[error("step {step} of the schedule names thread {thread}, which is frozen")]
    #[non_exhaustive]
    Frozen { step: u64, thread: usize },
    /// The run reached its limit of steps.
    #[error("thread {thread} has not finished after {steps} steps in all")]
    #[non_exhaustive]
    StepLimit { thread: usize, steps: u64 },
    /// A simulated thread panicked.
    #[error("thread {thread} panicked: {message}")]
    #[non_exhaustive]
    Panicked { thread: usize, message: String },
    /// An exhaustive search has more schedules than it was allowed to run.
    #[error(
        "the search is too large: more than {runs} schedules have up to {preemptions} preemptions; \
         use fewer threads, rounds or preemptions, or allow more runs"
    )]
    #[non_exhaustive]
    SearchTooLarge { runs: u64, preemptions: usize },
    /// The same seed and schedule gave two different runs.
    #[error("the scenario does not repeat: it depends on more than its seed and schedule")]
    NotRepeatable,
    /// A schedule's text could not be read.
    #[error("cannot read the schedule: {reason}")]
    #[non_exhaustive]
    BadSchedule { reason: String },
}
