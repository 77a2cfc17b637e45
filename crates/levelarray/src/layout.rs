//! Which indices make up each level, and where each slot lies in memory.

use core::{iter, ops::Range};

use crate::Config;

/// Slots at least this far apart never share a cache line, nor the pair of lines that some
/// processors fetch together.
pub(crate) const APART: usize = 128;

const LINE: usize = 64;

/// The fewest slots in a run, which matters where a line holds only a few.
const MIN_RUN: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    /// A cursor below this is tried. It is the size of level 0, or 0 in the paper's configuration.
    pub(crate) cursor_limit: usize,
    /// Slot `i` is the byte at `i * spacing`. A power of two.
    pub(crate) spacing: usize,
    /// One less than the number of slots in a run: see the `cursor` module.
    pub(crate) run_mask: usize,
    /// Which of the caller's sets of hints this array uses. Arrays of like size share one.
    pub(crate) lane: usize,
    pub(crate) capacity: usize,
    /// The number of slots in all levels, and so the first index of the backup.
    pub(crate) backup_start: usize,
    pub(crate) config: Config,
}

impl Layout {
    /// Spreads the slots as widely as `budget` bytes allow, or else packs them.
    pub(crate) const fn new(capacity: usize, config: Config, budget: usize) -> Self {
        let backup_start = (capacity as u64 * config.array_percent as u64).div_ceil(100) as usize;
        let mut layout = Self {
            cursor_limit: 0,
            spacing: 1,
            run_mask: 0,
            lane: capacity.ilog2() as usize,
            capacity,
            backup_start,
            config,
        };
        if config.tuned {
            layout.cursor_limit = layout.level_0_len();
            while layout.spacing < APART && layout.bytes() <= budget / 2 {
                layout.spacing *= 2;
            }
            let per_line = layout.slots_per_line();
            layout.run_mask = if per_line > MIN_RUN { per_line } else { MIN_RUN } - 1;
        }
        layout
    }

    const fn level_0_len(&self) -> usize {
        self.backup_start - self.backup_start / 4
    }

    /// Level 0 is three quarters of the array, and each later level is half of what remains.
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
