//! What the advisor knows about an algorithm.

/// An algorithm's guarantees, rough costs and way of use. Functions take the capacity k.
#[derive(Clone, Copy, Debug)]
pub struct Profile {
    /// The type, as the facade exports it.
    pub(crate) type_name: &'static str,
    /// The facade's feature that has it.
    pub(crate) feature: &'static str,
    /// What it is good at: a sentence without its full stop.
    pub(crate) strength: &'static str,
    pub(crate) wait_free: bool,
    pub(crate) max_capacity: usize,
    pub(crate) namespace: fn(usize) -> usize,
    /// Steps of an acquire and its release, at half load.
    pub(crate) steps: fn(f64) -> f64,
    /// The cache lines among those that other threads write too.
    pub(crate) shared_lines: fn(f64) -> f64,
    /// The words that a collect reads.
    pub(crate) collect_steps: fn(f64) -> f64,
    /// If it can work with reads and writes alone, the lines that take a name from `names` that way.
    pub(crate) read_write_use: Option<&'static [&'static str]>,
    /// How many times `new` takes the capacity.
    pub(crate) size_arguments: usize,
}
