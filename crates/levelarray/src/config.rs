//! The choice between the tuned LevelArray and the paper's, and the paper's two parameters.

use renaming_core::SizeError;

/// How a [`LevelArray`](crate::LevelArray) is sized and probed. The default is [`LevelArrayConfig::tuned`].
///
/// ```
/// use levelarray::{LevelArrayConfig, LevelArray, Renaming};
///
/// let config = LevelArrayConfig::paper().probes_per_level(2).array_percent(400);
/// let names = LevelArray::with_config(100, config);
/// assert_eq!(names.namespace(), 400 + 100); // the levels, and the backup
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct LevelArrayConfig {
    pub(crate) tuned: bool,
    pub(crate) probes_per_level: usize,
    pub(crate) array_percent: usize,
}

impl LevelArrayConfig {
    /// For use in programs. Each thread returns to cache lines of its own, a random draw tries
    /// several neighbouring slots, and a small array is spread out over up to 64 KiB.
    pub const fn tuned() -> Self {
        Self { tuned: true, probes_per_level: 4, array_percent: 200 }
    }

    /// As in the paper's experiments: one random probe of one slot a level, in 2n adjacent slots.
    ///
    /// It has two faults in use. Random probes move cache lines between cores. And when all n names
    /// stay held while random ones are released and taken again, the small levels fill up and some
    /// acquires go through the backup, which takes linear time.
    pub const fn paper() -> Self {
        Self { tuned: false, probes_per_level: 1, array_percent: 200 }
    }

    /// How many random draws an acquire makes in a level before it goes on to the next: 1 to 1,024.
    pub const fn probes_per_level(mut self, probes: usize) -> Self {
        self.probes_per_level = probes;
        self
    }

    /// The size of all levels together as a percentage of the capacity n, rounded up: from 101, the
    /// paper's (1+ε)n, to 400. The default is 200. The backup's n slots come on top.
    pub const fn array_percent(mut self, percent: usize) -> Self {
        self.array_percent = percent;
        self
    }

    pub(crate) fn check(&self) -> Result<(), SizeError> {
        SizeError::check("probes per level", self.probes_per_level, 1..=1024)?;
        SizeError::check("array percentage", self.array_percent, 101..=400)?;
        Ok(())
    }
}

impl Default for LevelArrayConfig {
    fn default() -> Self {
        Self::tuned()
    }
}
