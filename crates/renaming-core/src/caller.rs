//! What an algorithm remembers about one thread between operations.

use core::fmt;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::hint::Hint;
use crate::hints;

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
    state: State,
    hints: [[Hint; Self::LANES]; Self::HINTS],
}

const UNSEEDED: u64 = 0;

impl Caller {
    /// How many independent sets of hints there are.
    #[doc(hidden)]
    pub const LANES: usize = hints::REGISTRY_LANE + 1;
    /// How many hints there are in a lane.
    #[doc(hidden)]
    pub const HINTS: usize = hints::COUNT;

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
            state: State::new(state),
            hints: [const { [const { Hint::unset() }; Self::LANES] }; Self::HINTS],
        }
    }

    /// Makes this caller behave as a fresh [`Caller::seeded`].
    pub fn reseed(&self, seed: u64) {
        self.state.set(state_for(seed));
        self.hints.as_flattened().iter().for_each(|hint| hint.set(Hint::NONE));
    }

    /// 64 random bits, not fit for cryptography.
    ///
    /// The generator is SplitMix64 (Steele, Lea and Flood, "Fast Splittable Pseudorandom Number
    /// Generators"). It is spelled out here because saved schedules replay only with the same stream.
    #[inline]
    pub fn random(&self) -> u64 {
        let mut state = self.state.get();
        if state == UNSEEDED {
            state = fresh_state();
        }
        state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        self.state.set(state);
        mix(state)
    }

    /// A random number in `0..bound`, or 0 if `bound` is 0.
    #[inline]
    pub fn below(&self, bound: usize) -> usize {
        ((u128::from(self.random()) * bound as u128) >> 64) as usize
    }

    /// A lane for a new object. Objects that are made one after another get different ones. The last
    /// lane is left to the registries.
    #[doc(hidden)]
    pub fn next_lane() -> usize {
        // Two threads that race here share a lane, which costs only speed.
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        let lane = NEXT.load(Relaxed);
        NEXT.store((lane + 1) % (Self::LANES - 1), Relaxed);
        lane
    }

    /// A random number that tells threads apart, nearly always. It is drawn once for each `lane`.
    #[doc(hidden)]
    #[inline]
    pub fn tag(&self, lane: usize) -> u32 {
        let tag = self.hint(lane, hints::TAG);
        if tag.get() == Hint::NONE {
            tag.set(self.random() >> 33);
        }
        tag.get() as u32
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

/// The generator's 64 bits, in as many words as that takes. A signal handler that comes between two of
/// them leaves a mixed state, which is as random as any.
struct State([AtomicUsize; STATE_WORDS]);

const STATE_WORDS: usize = (u64::BITS / usize::BITS) as usize;

impl State {
    const fn new(bits: u64) -> Self {
        let mut words = [const { AtomicUsize::new(0) }; STATE_WORDS];
        let mut i = 0;
        while i < STATE_WORDS {
            words[i] = AtomicUsize::new((bits >> (i as u32 * usize::BITS)) as usize);
            i += 1;
        }
        Self(words)
    }

    #[inline(always)]
    fn get(&self) -> u64 {
        let (low, high) = (&self.0[0], &self.0[STATE_WORDS - 1]);
        let high = if STATE_WORDS == 2 { high.load(Relaxed) as u64 } else { 0 };
        low.load(Relaxed) as u64 | high << 32
    }

    #[inline(always)]
    fn set(&self, bits: u64) {
        self.0[0].store(bits as usize, Relaxed);
        if STATE_WORDS == 2 {
            self.0[STATE_WORDS - 1].store((bits >> 32) as usize, Relaxed);
        }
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
    static SEEDS_GIVEN: AtomicUsize = AtomicUsize::new(0);
    #[cfg(target_has_atomic = "ptr")]
    let given = SEEDS_GIVEN.fetch_add(1, Relaxed);
    // Two threads that race here draw the same numbers, which costs only speed.
    #[cfg(not(target_has_atomic = "ptr"))]
    let given = {
        let given = SEEDS_GIVEN.load(Relaxed);
        SEEDS_GIVEN.store(given.wrapping_add(1), Relaxed);
        given
    };
    // Counts down from the top, away from the small seeds that people choose.
    state_for(u64::MAX - given as u64)
}
