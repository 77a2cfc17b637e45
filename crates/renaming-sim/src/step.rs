//! One step of one thread, about to happen or recorded.

use std::{fmt, panic::Location};

use renaming_core::memory::backend::Rmw;

/// What a step does.
///
/// ```
/// use renaming_sim::Op;
///
/// assert_eq!(Op::FetchOr.name(), "fetch_or");
/// assert!(Op::Store.writes() && !Op::Store.is_read_modify_write());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// Reads a word.
    Load,
    /// Writes a word.
    Store,
    /// Replaces a word, and gives its old value.
    Swap,
    /// Adds to a word.
    FetchAdd,
    /// Subtracts from a word.
    FetchSub,
    /// Clears bits of a word.
    FetchAnd,
    /// Sets bits of a word.
    FetchOr,
    /// Raises a word to a value.
    FetchMax,
    /// Writes a word if it has the expected value.
    CompareExchange,
    /// Waits for another thread. It touches no word.
    Pause,
}

impl Op {
    pub(crate) fn of(rmw: Rmw) -> Self {
        match rmw {
            Rmw::Swap => Self::Swap,
            Rmw::Add => Self::FetchAdd,
            Rmw::Sub => Self::FetchSub,
            Rmw::And => Self::FetchAnd,
            Rmw::Or => Self::FetchOr,
            Rmw::Max => Self::FetchMax,
        }
    }

    /// Its name in Rust, such as `load` or `fetch_or`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Load => "load",
            Self::Store => "store",
            Self::Swap => "swap",
            Self::FetchAdd => "fetch_add",
            Self::FetchSub => "fetch_sub",
            Self::FetchAnd => "fetch_and",
            Self::FetchOr => "fetch_or",
            Self::FetchMax => "fetch_max",
            Self::CompareExchange => "compare_exchange",
            Self::Pause => "pause",
        }
    }

    /// Whether it needs the cache line to itself, as a failed compare-and-swap does too.
    pub fn writes(self) -> bool {
        !matches!(self, Self::Load | Self::Pause)
    }

    /// Whether it reads and writes at once.
    pub fn is_read_modify_write(self) -> bool {
        self.writes() && self != Self::Store
    }
}

/// The step that a thread is about to take.
///
/// ```
/// use renaming_core::memory::{Atomic, Ordering::SeqCst};
/// use renaming_sim::{Op, Sim, Simulation};
///
/// Simulation::scope(0, |sim| {
///     sim.spawn(|| Atomic::<u8, Sim>::new(0).store(1, SeqCst));
///     assert_eq!(sim.pending(0).map(|next| next.op), Some(Op::Store));
/// });
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Access {
    /// What it does.
    pub op: Op,
    /// The word's address, or 0 for a pause.
    pub address: usize,
    /// The line of the algorithm that takes it.
    pub source: &'static Location<'static>,
}

/// A step that was taken. It displays as one line of a trace.
///
/// ```
/// use renaming_core::memory::{Atomic, Ordering::SeqCst};
/// use renaming_sim::{Sim, Simulation};
///
/// let trace = Simulation::recording(0, |sim| {
///     sim.spawn(|| _ = Atomic::<u8, Sim>::new(1).fetch_add(2, SeqCst));
///     sim.step(0).map(|()| sim.trace())
/// })?;
/// assert_eq!(trace[0].to_string(), "thread 0: fetch_add word 0: 1 becomes 3");
/// # Ok::<(), renaming_sim::SimError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Step {
    /// Who took it.
    pub thread: usize,
    /// What it did, and from which line of the algorithm.
    pub access: Access,
    /// The word's name, such as `Y[0,1]`. Empty for a pause.
    pub location: String,
    /// The word's value before the step.
    pub before: u64,
    /// The word's value after the step.
    pub after: u64,
    /// Whether it moved a cache line between cores.
    pub transfer: bool,
    /// What the thread [`note`](crate::note)d between this step and its next.
    pub notes: Vec<String>,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { thread, location, before, after, .. } = self;
        write!(f, "thread {thread}: {}", self.access.op.name())?;
        match self.access.op {
            Op::Pause => {}
            Op::Load => write!(f, " {location} -> {before}")?,
            Op::Store => write!(f, " {location} := {after}")?,
            _ if before == after => write!(f, " {location}: stays {before}")?,
            _ => write!(f, " {location}: {before} becomes {after}")?,
        }
        self.notes.iter().try_for_each(|note| write!(f, "  [{note}]"))
    }
}
