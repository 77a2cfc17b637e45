//! The benchmarks that stand for a family in a summary.

use crate::lists::distinct_by;
use crate::{Benchmark, Error, Listing, Settings};

/// One use of a family, in plain words, and the benchmark that stands for it. A summary gives it one
/// line: the best of ours against the best peer, on one thread and on one for each core.
///
/// ```
/// use renaming_harness::{Highlight, Listing};
///
/// let single = Listing::new("single", "acquire one name and release it");
/// let highlight = Highlight::new("Take an id and give it back", single).capacity(4096);
/// assert_eq!(highlight.words(), "Take an id and give it back");
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Highlight {
    words: &'static str,
    workload: &'static str,
    threads: Vec<usize>,
    capacity: Option<usize>,
    variant: Option<&'static str>,
    algorithms: Vec<&'static str>,
    pub(crate) in_first_run: bool,
}

impl Highlight {
    /// `words` say what a user would be doing, in at most 40 characters.
    pub fn new(words: &'static str, workload: Listing) -> Self {
        let (threads, algorithms) = (Vec::new(), Vec::new());
        let workload = workload.name;
        Self {
            words,
            workload,
            threads,
            capacity: None,
            variant: None,
            algorithms,
            in_first_run: true,
        }
    }

    /// What a user would be doing.
    pub fn words(&self) -> &'static str {
        self.words
    }

    /// Replaces the thread counts that the workload usually has.
    pub fn threads(self, threads: &[usize]) -> Self {
        Self { threads: threads.to_vec(), ..self }
    }

    /// Replaces the workload's usual size.
    pub fn capacity(self, capacity: usize) -> Self {
        Self { capacity: Some(capacity), ..self }
    }

    /// Chooses among the workload's variants. Otherwise the first is taken.
    pub fn variant(self, variant: &'static str) -> Self {
        Self { variant: Some(variant), ..self }
    }

    /// Runs only these contestants, so that like is compared with like, and in less time.
    pub fn among(self, names: &[&'static str]) -> Self {
        Self { algorithms: names.to_vec(), ..self }
    }

    /// Keeps it out of the first run, which has room for a line or two of each family.
    pub fn only_in_full(self) -> Self {
        Self { in_first_run: false, ..self }
    }

    /// One of the `family`'s `benchmarks` for each thread count.
    pub(crate) fn plan(
        &self,
        family: Listing,
        settings: &Settings,
        benchmarks: impl FnOnce(&Settings) -> Result<Vec<Benchmark>, Error>,
    ) -> Result<Vec<Benchmark>, Error> {
        let mut settings = settings.clone();
        settings.workloads = vec![self.workload.to_owned()];
        settings.algorithms = self.algorithms.iter().map(|&name| name.to_owned()).collect();
        settings.capacities = self.capacity.into_iter().collect();
        if settings.threads.is_empty() {
            settings.threads.clone_from(&self.threads);
        }
        let mut all = benchmarks(&settings)?;
        all.retain(|benchmark| {
            benchmark.workload.name == self.workload
                && self.variant.is_none_or(|variant| benchmark.variant.as_deref() == Some(variant))
        });
        if all.is_empty() {
            let (family, words) = (family.name, self.words);
            return Err(Error::Settings(format!("{family} has no benchmark for {words:?}")));
        }
        all.retain(|benchmark| benchmark.skipped.is_none());
        let mut chosen = distinct_by(all, Benchmark::threads);
        for benchmark in &mut chosen {
            benchmark.highlight = Some(self.words);
            benchmark.keep_only(&settings.algorithms);
        }
        Ok(chosen)
    }
}
