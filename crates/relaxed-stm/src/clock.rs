//! The global version clock, in four kinds.
//!
//! TL2 needs one thing of its clock: **if a reader's version is at least a writer's, the writer held
//! all its locks before the reader began.** The reader then finds each of those variables locked or
//! new, and never a mixture of old and new.
//!
//! So a writer looks at the clock after it has taken its locks, and stamps its writes later than what
//! it saw. On an exact clock, 1 later is enough. The relaxed one is a [`MultiCounter`], and stamps them
//! Δ later: no earlier reader can have seen that time, unless two reads of the counter differ by Δ.

use crossbeam_utils::CachePadded;
use multicounter::{CounterConfig, MultiCounter};
use renaming_core::SizeError;
use renaming_core::memory::Ordering::{Acquire, Relaxed, SeqCst};
use renaming_core::memory::{Atomic, Inspect, Memory, Visit};

/// Which version clock an [`Stm`](crate::Stm) runs on.
///
/// ```
/// use relaxed_stm::{Clock, Stm};
///
/// assert_eq!(Stm::new().clock(), Clock::fetch_add());
/// let relaxed = Stm::with_clock(Clock::relaxed(64));
/// assert_eq!(relaxed.delta(), Some(2 * 64 * 18 + 1));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Clock(Kind);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Kind {
    #[default]
    FetchAdd,
    CompareAndSwap,
    Lazy,
    Relaxed {
        counters: usize,
        delta: Option<usize>,
    },
}

impl Clock {
    /// The greatest Δ. A reader of a fresh write may have to tick the clock that many times.
    pub const MAX_DELTA: usize = 1 << 24;

    /// One word that every commit increments. It is exact, and the default.
    pub const fn fetch_add() -> Self {
        Self(Kind::FetchAdd)
    }

    /// One word that every commit tries once to increment; a commit that loses shares the winner's
    /// version. It is exact, and the variant that the TL2 paper proposes against contention.
    pub const fn compare_and_swap() -> Self {
        Self(Kind::CompareAndSwap)
    }

    /// One word that commits only read. It is exact, and moves only when a transaction meets a version
    /// that is ahead of it, at the price of that attempt. So it is the fastest where writes are spread
    /// over many variables, and costs a second attempt where the same few are used again and again.
    pub const fn lazy() -> Self {
        Self(Kind::Lazy)
    }

    /// A MultiCounter of `counters` bins, from 1 to 65,536: give it two for each thread. No cache
    /// line is written by every commit, but **transactions are serializable with high probability
    /// only**, and a variable is costly to read until Δ ticks after it was written.
    ///
    /// Δ is one more than twice the counter's error bound, which holds for up to `counters` threads.
    /// Should the bound break, a transaction may see part of another's writes. One that goes on
    /// to commit writes is then run again. One that only reads, or that gives up with an error or a
    /// panic, is not validated, and may pass on what it saw. Memory stays safe.
    pub const fn relaxed(counters: usize) -> Self {
        Self(Kind::Relaxed { counters, delta: None })
    }

    /// As [`relaxed`](Self::relaxed) with a Δ of your own, from 1 to [`MAX_DELTA`](Self::MAX_DELTA),
    /// for experiments. With too small a Δ, transactions do see inconsistent states.
    pub const fn relaxed_with_delta(counters: usize, delta: usize) -> Self {
        Self(Kind::Relaxed { counters, delta: Some(delta) })
    }
}

/// A running clock. The word is boxed so that the other kinds, and the `Stm`, need no padding.
pub(crate) enum VersionClock<M: Memory> {
    FetchAdd(Box<CachePadded<Atomic<u64, M>>>),
    CompareAndSwap(Box<CachePadded<Atomic<u64, M>>>),
    Lazy(Box<CachePadded<Atomic<u64, M>>>),
    Relaxed { counter: MultiCounter<M>, delta: u64 },
}

impl<M: Memory> VersionClock<M> {
    pub(crate) fn new(clock: Clock, memory: M) -> Result<Self, SizeError> {
        let word = || Box::new(CachePadded::new(Atomic::new(0)));
        Ok(match clock.0 {
            Kind::FetchAdd => Self::FetchAdd(word()),
            Kind::CompareAndSwap => Self::CompareAndSwap(word()),
            Kind::Lazy => Self::Lazy(word()),
            Kind::Relaxed { counters, delta } => {
                let config = CounterConfig::paper();
                let counter = MultiCounter::try_with_config_in(counters, config, memory)?;
                let delta = match delta {
                    Some(delta) => SizeError::check("delta", delta, 1..=Clock::MAX_DELTA)? as u64,
                    // One read may be high by the bound, and a later one low by it.
                    None => 2 * counter.error_bound().expect("two choices have a bound") + 1,
                };
                Self::Relaxed { counter, delta }
            }
        })
    }

    /// The read version of a new attempt. `needed` is the version that ended the last one, or 0.
    ///
    /// The fence pairs with the one in `commit`: either this attempt sees that commit's locks, or
    /// that commit sees a clock no older than this attempt did.
    #[inline(always)]
    pub(crate) fn read_version(&self, needed: u64) -> u64 {
        let now = match self {
            // Every commit writes this word after its fence, so acquiring it is enough.
            Self::FetchAdd(clock) => return clock.load(Acquire),
            Self::Lazy(clock) if needed > 0 => clock.fetch_max(needed, Relaxed).max(needed),
            Self::CompareAndSwap(clock) | Self::Lazy(clock) => clock.load(Relaxed),
            Self::Relaxed { counter, .. } => catch_up(counter, needed),
        };
        M::fence(SeqCst);
        now
    }

    /// The write version of a commit that holds its locks and has passed its fence.
    #[inline(always)]
    pub(crate) fn write_version(&self, read_version: u64) -> u64 {
        match self {
            Self::FetchAdd(clock) => clock.fetch_add(1, Relaxed) + 1,
            Self::CompareAndSwap(clock) => {
                let now = clock.load(Relaxed);
                match clock.compare_exchange(now, now + 1, Relaxed, Relaxed) {
                    Ok(_) => now + 1,
                    Err(winners_version) => winners_version,
                }
            }
            Self::Lazy(clock) => clock.load(Relaxed) + 1,
            Self::Relaxed { counter, delta } => {
                let t_max = counter.read().max(read_version);
                counter.increment();
                t_max + delta
            }
        }
    }

    pub(crate) fn delta(&self) -> Option<u64> {
        match self {
            Self::Relaxed { delta, .. } => Some(*delta),
            Self::FetchAdd(_) | Self::CompareAndSwap(_) | Self::Lazy(_) => None,
        }
    }
}

/// Ticks until the counter reads `needed`. Without this, a lone thread would never again be able to
/// read what it has stamped into the future. It ticks by ones, since a jump would skew the bins.
fn catch_up<M: Memory>(counter: &MultiCounter<M>, needed: u64) -> u64 {
    loop {
        let now = counter.read();
        if now >= needed {
            return now;
        }
        counter.increment();
    }
}

impl<M: Memory> Inspect for VersionClock<M> {
    fn inspect(&self, visit: &mut Visit<'_>) {
        match self {
            Self::FetchAdd(clock) | Self::CompareAndSwap(clock) | Self::Lazy(clock) => {
                visit(&***clock, format_args!("clock"));
            }
            Self::Relaxed { counter, .. } => {
                counter.inspect(&mut |bin, name| visit(bin, format_args!("clock {name}")));
            }
        }
    }
}
