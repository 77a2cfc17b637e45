//! What an algorithm remembers about one thread between operations.

use core::fmt;
use core::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A random generator and a few hints, private to one thread. Only speed depends on them.
///
/// Algorithms get the current thread's from [`Memory::with_caller`](crate::memory::Memory::with_caller).
/// With `std` it is a thread-local that has no destructor, and in the simulator each simulated thread
/// has its own. Make one yourself to repeat a run exactly, or to keep one per CPU without `std`.
///
/// Its fields are relaxed atomics that are only loaded and stored. That costs the same as plain
/// memory, and lets a signal handler use the `Caller` of the thread that it interrupted.
///
/// ```
/// use renaming_core::Caller;
///
/// let (one, other) = (Caller::seeded(7), Caller::seeded(7));
/// assert_eq!(one.below(1000), other.below(1000));
/// ```
pub struct Caller {
    /// The generator's state, or [`UNSEEDED`].
    state: AtomicU64,
    hints: [[Hint; Self::LANES]; Self::HINTS],
}

const UNSEEDED: u64 = 0;

impl Caller {
    /// How many independent sets of hints there are.
    #[doc(hidden)]
    pub const LANES: usize = 8;
    /// How many hints there are in a lane.
    #[doc(hidden)]
    pub const HINTS: usize = 16;

    /// A caller that picks a seed unlike any other's when it first draws.
    pub const fn new() -> Self {
        Self::with_state(UNSEEDED)
    }

    /// A caller whose draws follow from `seed`.
    pub const fn seeded(seed: u64) -> Self {
        Self::with_state(state_for(seed))
    }

    const fn with_state(state: u64) -> Self {
        Self {
            state: AtomicU64::new(state),
            hints: [const { [const { Hint(AtomicU64::new(Hint::NONE)) }; Self::LANES] };
                Self::HINTS],
        }
    }

    /// Makes this caller behave as a fresh [`Caller::seeded`].
    pub fn reseed(&self, seed: u64) {
        self.state.store(state_for(seed), Relaxed);
        self.hints.as_flattened().iter().for_each(|hint| hint.set(Hint::NONE));
    }

    /// 64 random bits, not fit for cryptography.
    ///
    /// The generator is SplitMix64 (Steele, Lea and Flood, "Fast Splittable Pseudorandom Number
    /// Generators"). It is spelled out here because saved schedules replay only with the same stream.
    #[inline]
    pub fn random(&self) -> u64 {
        let mut state = self.state.load(Relaxed);
        if state == UNSEEDED {
            state = fresh_state();
        }
        state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        self.state.store(state, Relaxed);
        mix(state)
    }

    /// A random number in `0..bound`, or 0 if `bound` is 0.
    #[inline]
    pub fn below(&self, bound: usize) -> usize {
        ((u128::from(self.random()) * bound as u128) >> 64) as usize
    }

    /// The hint `number` of `lane`, taken modulo [`Caller::HINTS`] and [`Caller::LANES`].
    ///
    /// Objects that pick different lanes do not disturb each other. Any object may pick any lane, so
    /// a hint can hold any value at all when it is read.
    #[doc(hidden)]
    #[inline]
    pub fn hint(&self, lane: usize, number: usize) -> &Hint {
        &self.hints[number % Self::HINTS][lane % Self::LANES]
    }
}

impl Default for Caller {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Caller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Caller").finish_non_exhaustive()
    }
}

/// A number that a [`Caller`] keeps for an algorithm, such as where it last found a free slot.
#[derive(Debug)]
pub struct Hint(AtomicU64);

impl Hint {
    /// The value of a hint that was never set.
    pub const NONE: u64 = u64::MAX;

    /// The value last set.
    #[inline]
    pub fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }

    /// Remembers `value`.
    #[inline]
    pub fn set(&self, value: u64) {
        self.0.store(value, Relaxed);
    }
}

#[inline]
const fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// Scatters neighbouring seeds over the generator's cycle, and avoids [`UNSEEDED`].
const fn state_for(seed: u64) -> u64 {
    mix(seed) | 1
}

#[cold]
fn fresh_state() -> u64 {
    // Counts down from the top, away from the small seeds that people choose.
    static NEXT_SEED: AtomicU64 = AtomicU64::new(u64::MAX);
    state_for(NEXT_SEED.fetch_sub(1, Relaxed))
}
