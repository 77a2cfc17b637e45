//! What to compare, and for how long.

use std::{path::PathBuf, time::Duration};

use levelarray::LevelArray;
use renaming_core::SizeError;

use crate::{Error, lists::distinct};

/// What to compare, and for how long. An empty list leaves the choice to the harness.
///
/// ```
/// use renaming_harness::{Renamings, Settings};
///
/// let mut settings = Settings::quick();
/// settings.algorithms = vec!["bitmap".into()];
/// settings.workloads = vec!["single".into()];
/// settings.threads = vec![1, 2];
/// settings.capacities = vec![64, 1024];
/// assert_eq!(Renamings::new().compare(&settings)?.rows.len(), 2 * 2);
/// # Ok::<(), renaming_harness::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Families by name, or `all`. If empty, those that have the named algorithms and workloads.
    pub families: Vec<String>,
    /// Algorithms by name, as `renaming-lab list` prints them.
    pub algorithms: Vec<String>,
    /// Workloads by name.
    pub workloads: Vec<String>,
    /// Thread counts, from 1 to 1,024.
    pub threads: Vec<usize>,
    /// Capacities, in names. The lab's other families take them as their own sizes.
    pub capacities: Vec<usize>,
    /// Percentages of the names that stay held throughout, from 0 to 90.
    pub prefills: Vec<u8>,
    /// How many names each thread works with, in the place of an equal share of the capacity.
    pub names_each: Option<usize>,
    /// A graph file to use in the place of generated graphs.
    pub graph: Option<PathBuf>,
    /// The length of one timed run, from a millisecond to an hour.
    pub duration: Duration,
    /// How many timed runs each figure is the median of, from 1 to 1,000.
    pub repetitions: usize,
    /// How many more runs a benchmark may get while its result is unclear.
    pub extra_repetitions: usize,
    /// A time for the whole comparison. Runs are then shortened to fit it, as far as they can be.
    pub budget: Option<Duration>,
    /// Decides every random draw.
    pub seed: u64,
    /// Whether to choose small inputs.
    pub quick: bool,
    /// Whether to count steps in the simulator instead of timing.
    pub simulate: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            families: Vec::new(),
            algorithms: Vec::new(),
            workloads: Vec::new(),
            threads: Vec::new(),
            capacities: Vec::new(),
            prefills: Vec::new(),
            names_each: None,
            graph: None,
            duration: Duration::from_millis(30),
            repetitions: 5,
            extra_repetitions: 0,
            budget: None,
            seed: 1,
            quick: false,
            simulate: false,
        }
    }
}

impl Settings {
    /// Short runs on small inputs: a rough picture in a few seconds.
    pub fn quick() -> Self {
        Self { duration: Duration::from_millis(4), repetitions: 3, quick: true, ..Self::default() }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        for &threads in &self.threads {
            SizeError::check("threads", threads, 1..=1024)?;
        }
        for &capacity in self.capacities.iter() {
            SizeError::check("capacity", capacity, 1..=LevelArray::MAX_CAPACITY)?;
        }
        for &prefill in &self.prefills {
            SizeError::check("the prefill percentage", prefill.into(), 0..=90)?;
        }
        SizeError::check("names each", self.names_each.unwrap_or(1), 1..=LevelArray::MAX_CAPACITY)?;
        let millis = self.duration.as_millis().try_into().unwrap_or(usize::MAX);
        SizeError::check("the duration in milliseconds", millis, 1..=3_600_000)?;
        if let Some(graph) = self.graph.as_ref().filter(|graph| graph.as_os_str() != "-") {
            let unreadable =
                |cause| Error::Input(format!("cannot open {}: {cause}", graph.display()));
            std::fs::metadata(graph).map_err(unreadable)?;
        }
        SizeError::check("repetitions", self.repetitions, 1..=1000)?;
        SizeError::check("extra repetitions", self.extra_repetitions, 0..=1000)?;
        Ok(())
    }

    /// The thread counts asked for, or else `default`.
    pub fn threads_or(&self, default: &[usize]) -> Vec<usize> {
        given_or(&self.threads, default)
    }

    /// The thread counts asked for, or else one thread and one for each core.
    pub fn threads_or_cores(&self) -> Vec<usize> {
        self.threads_or(&[1, cores()])
    }

    /// The sizes asked for, or else `default`.
    pub fn capacities_or(&self, default: &[usize]) -> Vec<usize> {
        given_or(&self.capacities, default)
    }

    /// The sizes asked for, or else `quick` or `usual`.
    ///
    /// # Errors
    ///
    /// If one is above `most`. The error calls it `what`.
    pub fn sizes(
        &self,
        what: &'static str,
        [quick, usual]: [usize; 2],
        most: usize,
    ) -> Result<Vec<usize>, SizeError> {
        let sizes = self.capacities_or(&[if self.quick { quick } else { usual }]);
        sizes.into_iter().map(|size| SizeError::check(what, size, 1..=most)).collect()
    }

    /// The prefills asked for, or else `default`.
    pub fn prefills_or(&self, default: &[u8]) -> Vec<u8> {
        given_or(&self.prefills, default)
    }
}

/// An empty `selection` has every name.
pub(crate) fn is_selected(name: &str, selection: &[String]) -> bool {
    selection.is_empty() || selection.iter().any(|selected| selected == name)
}

/// Without repeats, so that no benchmark runs twice.
fn given_or<T: Copy + PartialEq>(given: &[T], default: &[T]) -> Vec<T> {
    distinct(if given.is_empty() { default } else { given }.iter().copied())
}

/// How many threads this process can run at once.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
