//! The LevelArray for a `static`: sized at compile time, with no allocation.

use core::{fmt, ptr};

use renaming_core::memory::{Atomic, Memory, Native};
use renaming_core::{Full, Renaming, Seen};

use crate::layout::Layout;
use crate::levels::Levels;
use crate::{LevelArray, LevelArrayConfig, Occupancy};

/// A tuned [`LevelArray`] of capacity `N` that holds its slots inline, so that it
/// can live in a `static` and serve a global allocator or a signal handler.
///
/// It takes about `3 * N + SPARE` bytes, all zero at the start. The spare bytes spread a small array
/// over more cache lines; set `SPARE` to 0 where memory matters more than speed between cores.
///
/// ```
/// use levelarray::{Name, Renaming, StaticLevelArray};
///
/// static IDS: StaticLevelArray<64> = StaticLevelArray::new();
///
/// let id: Name<'static, _> = IDS.acquire()?;
/// std::thread::spawn(move || assert!(id.index() < IDS.namespace())).join().unwrap();
/// # Ok::<(), levelarray::Full>(())
/// ```
///
/// A capacity of 0, or one above [`LevelArray::MAX_CAPACITY`], does not compile:
///
/// ```compile_fail,E0080
/// static IDS: levelarray::StaticLevelArray<0> = levelarray::StaticLevelArray::new();
/// ```
// The fields are one run of bytes, whose length cannot be written as one array in stable Rust.
#[repr(C, align(128))]
pub struct StaticLevelArray<const N: usize, const SPARE: usize = 32768> {
    slots: [[Atomic<u8>; 3]; N],
    backup_used: Atomic<u8>,
    spare: [Atomic<u8>; SPARE],
}

impl<const N: usize, const SPARE: usize> StaticLevelArray<N, SPARE> {
    const BYTES: usize = 3 * N + 1 + SPARE;

    const LAYOUT: Layout = {
        assert!(N >= 1 && N <= LevelArray::MAX_CAPACITY, "the capacity must be from 1 to 2^28");
        let layout = Layout::new(N, LevelArrayConfig::tuned(), None, Self::BYTES);
        assert!(layout.bytes() <= Self::BYTES);
        layout
    };

    /// An array with every name free.
    pub const fn new() -> Self {
        // Evaluating the layout checks `N`.
        let _ = Self::LAYOUT;
        Self {
            slots: [const { [const { Atomic::zero() }; 3] }; N],
            backup_used: Atomic::zero(),
            spare: [const { Atomic::zero() }; SPARE],
        }
    }

    /// How full each level is, from level 0 down. Like a collect, it is no snapshot.
    pub fn occupancy(&self) -> impl Iterator<Item = Occupancy> {
        Self::LAYOUT.levels().map(|level| self.levels().occupancy(level))
    }

    /// How full the backup is.
    pub fn backup_occupancy(&self) -> Occupancy {
        self.levels().occupancy(Self::LAYOUT.backup())
    }

    #[inline(always)]
    fn levels(&self) -> Levels<'_, Native> {
        // SAFETY: with `repr(C)` the fields are `BYTES` one-byte atomics with no gap between them,
        // and `LAYOUT` asserts that it needs no more.
        unsafe { Levels::new(ptr::from_ref(self).cast(), const { &Self::LAYOUT }) }
    }
}

// SAFETY: as for `LevelArray`, whose code this runs.
unsafe impl<const N: usize, const SPARE: usize> Renaming for StaticLevelArray<N, SPARE> {
    #[inline]
    fn capacity(&self) -> usize {
        N
    }

    #[inline]
    fn namespace(&self) -> usize {
        Self::LAYOUT.namespace()
    }

    #[inline(always)]
    fn acquire_index(&self) -> Result<usize, Full> {
        Native::with_caller(|caller| self.levels().acquire(caller, &mut ()))
    }

    #[inline(always)]
    unsafe fn release_index(&self, index: usize) {
        // SAFETY: the caller holds the name.
        Native::with_caller(|caller| unsafe { self.levels().release(index, caller) });
    }

    #[inline]
    fn scan(&self, from: usize) -> Option<Seen> {
        self.levels().collect(from)
    }
}

impl<const N: usize, const SPARE: usize> Default for StaticLevelArray<N, SPARE> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const N: usize, const SPARE: usize> fmt::Debug for StaticLevelArray<N, SPARE> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StaticLevelArray").field("capacity", &N).finish_non_exhaustive()
    }
}
