//! The choice between the tuned LevelArray and the paper's, and their parameters.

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
    pub(crate) cores: Option<usize>,
}

impl LevelArrayConfig {
    /// For use in programs. Each thread returns to cache lines of its own, a random draw tries
    /// several neighbouring slots, and a small array is spread out over enough lines for the machine's
    /// [`cores`](Self::cores).
    pub const fn tuned() -> Self {
        Self { tuned: true, probes_per_level: 4, array_percent: 200, cores: None }
    }

    /// As in the paper's experiments: one random probe of one slot a level, in 2n adjacent slots.
    ///
    /// It has two faults in use. Random probes move cache lines between cores. And when all n names
    /// stay held while random ones are released and taken again, the small levels fill up and some
    /// acquires go through the backup, which takes linear time.
    pub const fn paper() -> Self {
        Self { tuned: false, probes_per_level: 1, array_percent: 200, cores: None }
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

    /// How many cores a tuned array is laid out for: 1 to 65,536. It decides where names fall and
    /// how fast they come, so set it to repeat a seeded run on another machine.
    ///
    /// A small array is spread until it has 8 cache lines a core, or a slot to a line, or 64 KiB.
    /// With too few lines, threads share them. With too many, a busy scanner slows everyone down.
    ///
    /// The default is what `std::thread::available_parallelism` first told this process. Without
    /// `std`, in the simulator, or if the answer was 1, the array is spread as widely as it can be.
    pub const fn cores(mut self, cores: usize) -> Self {
        self.cores = Some(cores);
        self
    }

    pub(crate) fn check(&self) -> Result<(), SizeError> {
        SizeError::check("cores", self.cores.unwrap_or(1), 1..=65_536)?;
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
