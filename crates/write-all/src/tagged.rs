//! A word that knows which round wrote it, so that a late worker can neither change nor misread it.

use core::{error::Error, fmt};

use renaming_core::memory::Ordering::{Acquire, Relaxed, Release};
use renaming_core::memory::{Atomic, Memory};

/// A tag in the upper half of a word, and a value in the lower.
///
/// Writes are `Release` and `read` is `Acquire`, so that a worker who finds a later tag also sees that
/// the clock has moved on. The values themselves are published by the completion bits.
pub(crate) struct Tagged<M: Memory>(pub(crate) Atomic<u64, M>);

impl<M: Memory> Tagged<M> {
    pub(crate) fn new(value: u32) -> Self {
        Self(Atomic::new(value.into()))
    }

    pub(crate) fn tag(&self) -> u32 {
        (self.0.load(Relaxed) >> 32) as u32
    }

    pub(crate) fn value(&self) -> u32 {
        self.0.load(Relaxed) as u32
    }

    /// The value, unless it was written after the round `tag`.
    pub(crate) fn read(&self, tag: u32) -> Result<u32, Overtaken> {
        let word = self.0.load(Acquire);
        if (word >> 32) as u32 <= tag { Ok(word as u32) } else { Err(Overtaken(())) }
    }

    /// Writes unless this round, or a later one, already has.
    pub(crate) fn write_first(&self, tag: u32, value: u32) {
        let old = self.0.load(Relaxed);
        if ((old >> 32) as u32) < tag {
            // All earlier rounds are over, so a failure means that another worker did this write.
            let _ = self.0.compare_exchange(old, pack(tag, value), Release, Relaxed);
        }
    }

    /// Writes unless a later round has, or this round has written a greater value.
    pub(crate) fn write_greatest(&self, tag: u32, value: u32) {
        self.0.fetch_max(pack(tag, value), Release);
    }
}

fn pack(tag: u32, value: u32) -> u64 {
    u64::from(tag) << 32 | u64::from(value)
}

/// A worker is still in a step that others have finished. A program only passes it on:
///
/// ```
/// use write_all::{Overtaken, SyncAction, SyncRounds, SyncStep};
///
/// fn count_down(step: SyncStep<'_>) -> Result<SyncAction, Overtaken> {
///     Ok(match step.read(0)? {
///         0 => SyncAction::Halt,
///         left => SyncAction::Write { cell: 0, value: left - 1 },
///     })
/// }
/// assert_eq!(SyncRounds::new(&[3], 1, 1).work(0, count_down), 4);
/// ```
///
/// Only [`SyncStep::read`](crate::SyncStep::read) makes one:
///
/// ```compile_fail,E0423
/// let forged = write_all::Overtaken(());
/// ```
#[derive(Debug, PartialEq, Eq)]
pub struct Overtaken(());

impl fmt::Display for Overtaken {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("other workers have finished this step and moved on")
    }
}

impl Error for Overtaken {}
