//! Which indices make up each level, and where each slot lies in memory.

use core::{iter, ops::Range};

use renaming_core::Caller;

use crate::LevelArrayConfig;

/// Slots at least this far apart never share a cache line, nor the pair of lines that some
/// processors fetch together.
pub(crate) const APART: usize = 128;

const LINE: usize = 64;

/// A run is a power of two of slots between these, and a twelfth of level 0 or less where it can be.
/// Long runs keep a thread on the fast path, and short ones let more threads have their own.
const MIN_RUN: usize = 2;
const MAX_RUN: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    /// A cursor below this is tried. It is the size of level 0, or 0 in the paper's configuration.
    pub(crate) cursor_limit: usize,
    /// Slot `i` is the byte at `i * spacing`. A power of two.
    pub(crate) spacing: usize,
    /// One less than the number of slots in a run: see the `cursor` module.
    pub(crate) run_mask: usize,
    /// Which of the caller's sets of hints this array uses: below `Caller::LANES`, and the same for
    /// arrays of like size, whose hints suit each other.
    pub(crate) lane: usize,
    pub(crate) capacity: usize,
    /// The number of slots in all levels, and so the first index of the backup.
    pub(crate) backup_start: usize,
    pub(crate) config: LevelArrayConfig,
}

impl Layout {
    /// Spreads the slots as widely as `budget` bytes allow, or else packs them.
    pub(crate) const fn new(capacity: usize, config: LevelArrayConfig, budget: usize) -> Self {
        let backup_start = (capacity as u64 * config.array_percent as u64).div_ceil(100) as usize;
        let mut layout = Self {
            cursor_limit: 0,
            spacing: 1,
            run_mask: 0,
            lane: capacity.ilog2() as usize % Caller::LANES,
            capacity,
            backup_start,
            config,
        };
        if config.tuned {
            layout.cursor_limit = layout.level_0_len();
            while layout.spacing < APART && layout.bytes() <= budget / 2 {
                layout.spacing *= 2;
            }
            let mut run = MAX_RUN;
            while run > MIN_RUN && run > layout.slots_per_line() && 12 * run > layout.cursor_limit {
                run /= 2;
            }
            layout.run_mask = run - 1;
        }
        layout
    }

    #[inline]
    const fn level_0_len(&self) -> usize {
        self.backup_start - self.backup_start / 4
    }

    /// Level 0 is three quarters of the array, and each later level is half of what remains.
    #[inline]
    pub(crate) fn levels(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let end = self.backup_start;
        iter::successors(Some(0..self.level_0_len()), move |level| {
            (level.end < end).then(|| level.end..end - (end - level.end) / 2)
        })
    }

    #[inline]
    pub(crate) fn backup(&self) -> Range<usize> {
        self.backup_start..self.namespace()
    }

    #[inline]
    pub(crate) const fn namespace(&self) -> usize {
        self.backup_start + self.capacity
    }

    #[inline]
    pub(crate) const fn slots_per_line(&self) -> usize {
        if self.spacing < LINE { LINE / self.spacing } else { 1 }
    }

    /// The memory for every slot, and for the "backup used" flag in the place of one more.
    pub(crate) const fn bytes(&self) -> usize {
        (self.namespace() + 1) * self.spacing
    }
}
