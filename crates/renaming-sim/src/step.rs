//! One step of one thread, about to happen or recorded.

use std::{fmt, panic::Location};

use renaming_core::memory::backend::Rmw;

/// What a step does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Op {
    /// Reads a word.
    Load,
    /// Writes a word.
    Store,
    /// Reads and writes a word at once.
    Rmw(Rmw),
    /// Writes a word if it has the expected value.
    CompareExchange,
    /// Waits for another thread. It touches no word.
    Pause,
}

impl Op {
    /// Its name in Rust, such as `load` or `fetch_or`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Load => "load",
            Self::Store => "store",
            Self::Rmw(Rmw::Swap) => "swap",
            Self::Rmw(Rmw::Add) => "fetch_add",
            Self::Rmw(Rmw::Sub) => "fetch_sub",
            Self::Rmw(Rmw::And) => "fetch_and",
            Self::Rmw(Rmw::Or) => "fetch_or",
            Self::Rmw(Rmw::Max) => "fetch_max",
            Self::Rmw(_) => "read_modify_write",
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
        matches!(self, Self::Rmw(_) | Self::CompareExchange)
    }
}

/// The step that a thread is about to take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
#[derive(Clone, Debug, PartialEq, Eq)]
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
