//! What can be read about a LevelArray and about the cost of an acquire.

/// How full one level, or the backup, was found to be.
///
/// ```
/// let backup = levelarray::LevelArray::new(100).backup_occupancy();
/// assert_eq!((backup.first, backup.slots, backup.held), (200, 100, 0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occupancy {
    /// The index of its first slot.
    pub first: usize,
    /// How many slots it has.
    pub slots: usize,
    /// How many of them were held.
    pub held: usize,
}

/// The cost of one acquire, from [`LevelArray::acquire_counted`](crate::LevelArray::acquire_counted).
///
/// ```
/// use levelarray::{LevelArray, Renaming};
///
/// let names = LevelArray::new(100);
/// drop(names.acquire());
/// let (_name, probes) = names.acquire_counted(); // it goes straight back to the same slot
/// assert_eq!((probes.draws, probes.slots, probes.used_backup), (0, 1, false));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Probes {
    /// Random positions drawn.
    pub draws: usize,
    /// Slots tried, in the backup too. This is what the paper counts.
    pub slots: usize,
    /// Whether every level was tried in vain.
    pub used_backup: bool,
}

/// Lets one acquire serve with and without counting: `()` counts nothing and costs nothing.
pub(crate) trait Tally {
    fn count(&mut self, event: impl FnOnce(&mut Probes));
}

impl Tally for () {
    #[inline(always)]
    fn count(&mut self, _: impl FnOnce(&mut Probes)) {}
}

impl Tally for Probes {
    fn count(&mut self, event: impl FnOnce(&mut Probes)) {
        event(self);
    }
}
