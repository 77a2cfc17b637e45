//! TL2's versioned lock: one word that holds a variable's version, or says that it is being written.

use renaming_core::memory::Ordering::{Acquire, Relaxed, Release};
use renaming_core::memory::{Atomic, Memory, Peek};

/// | Word | Meaning |
/// |---|---|
/// | 1 | Locked by a commit, which keeps the word that was here. |
/// | 4v | Free, and last written at version v. |
/// | 4v + 2 | The same, and a blocked transaction wants to hear of the next write. |
///
/// A variable's versions only increase. 62 bits last a century at a tick a nanosecond.
pub(crate) struct VersionLock<M: Memory>(Atomic<u64, M>);

const LOCKED: u64 = 1;
const WATCHED: u64 = 2;
const VERSION_SHIFT: u32 = 2;

/// The word of a lock that is free.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Stamp(u64);

impl Stamp {
    #[inline]
    pub(crate) fn new(version: u64) -> Self {
        Self(version << VERSION_SHIFT)
    }

    #[inline]
    fn if_free(word: u64) -> Option<Self> {
        (word != LOCKED).then_some(Self(word))
    }

    #[inline]
    pub(crate) fn version(self) -> u64 {
        self.0 >> VERSION_SHIFT
    }

    #[inline]
    pub(crate) fn is_watched(self) -> bool {
        self.0 & WATCHED != 0
    }
}

impl<M: Memory> VersionLock<M> {
    pub(crate) fn new() -> Self {
        Self(Atomic::new(0))
    }

    /// The stamp, or `None` while it is locked.
    #[inline]
    #[track_caller]
    pub(crate) fn sample(&self) -> Option<Stamp> {
        // Pairs with `unlock`, so that a value loaded next is at least as new as the stamp.
        Stamp::if_free(self.0.load(Acquire))
    }

    /// As `sample`, for a caller that will not load the value next.
    #[inline]
    #[track_caller]
    pub(crate) fn recheck(&self) -> Option<Stamp> {
        Stamp::if_free(self.0.load(Relaxed))
    }

    /// The stamp that it had, or `None` if another thread got there first.
    #[inline]
    #[track_caller]
    pub(crate) fn try_lock(&self) -> Option<Stamp> {
        let stamp = self.recheck()?;
        // Pairs with `watch`, and with `unlock`: a commit that backs out hands on what it acquired.
        self.0.compare_exchange(stamp.0, LOCKED, Acquire, Relaxed).ok().map(Stamp)
    }

    #[inline]
    #[track_caller]
    pub(crate) fn unlock(&self, stamp: Stamp) {
        self.0.store(stamp.0, Release);
    }

    /// Returns once it has been seen free. A commit runs no user code, so that is soon.
    #[cold]
    pub(crate) fn wait(&self) {
        let mut round = 0_u32;
        while self.recheck().is_none() {
            M::pause(round);
            round = round.saturating_add(1);
        }
    }

    /// Asks the next writer to wake the waiters. Fails unless the lock is free at `version`.
    pub(crate) fn watch(&self, version: u64) -> bool {
        let Some(Stamp(word)) = self.recheck().filter(|stamp| stamp.version() == version) else {
            return false;
        };
        // Even if the bit is set already: this pairs with `try_lock`, so that the writer finds the
        // caller among the waiters.
        self.0.compare_exchange(word, word | WATCHED, Release, Relaxed).is_ok()
    }

    pub(crate) fn word(&self) -> &dyn Peek {
        &self.0
    }
}
