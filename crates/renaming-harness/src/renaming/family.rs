//! Puts contestants and workloads together into benchmarks.

use std::fmt;

use renaming_core::{Renaming, SizeError, memory::Inspect};

use super::algorithm::Algorithm;
use super::algorithms::visit_algorithms;
use super::checks::{broken_lock, contract_subject};
use super::entry::{Entry, boxed};
use super::shape::{Shape, Workload};
use super::{lease, peers};
use crate::compare_among;
use crate::results::Results;
use crate::verify::Subject;
use crate::{Benchmark, Error, Family, Highlight, Listing, Role, Sample, Settings, Trial, cores};

const DEFAULT_CAPACITY: usize = 256;
/// What a simulated thread holds, in the workloads where it holds many.
const SIMULATED_NAMES_EACH: usize = 100;

/// Those of ours that the summary runs.
const FASTEST: [&str; 3] = ["levelarray", "lease", "bitmap"];

/// The long-lived renaming algorithms, their peers and two measuring sticks.
///
/// ```
/// use renaming_harness::{Renamings, Role, Settings};
/// # use moir_anderson::Bitmap as Mine;
///
/// let mut settings = Settings::quick();
/// settings.algorithms = vec!["mine".into()];
/// settings.workloads = vec!["steady".into()];
/// let results = Renamings::new().with("mine", Mine::try_new).compare(&settings)?;
/// assert_eq!(results.rows[0].role, Role::Yours);
/// # Ok::<(), renaming_harness::Error>(())
/// ```
pub struct Renamings {
    entries: Vec<Entry>,
}

impl Renamings {
    /// Everything in the catalogue.
    pub fn new() -> Self {
        let mut entries = Vec::new();
        visit_algorithms(&mut entries);
        entries.extend(peers::entries());
        lease::entries().into_iter().fold(Self { entries }, Self::with_entry)
    }

    /// Adds an algorithm of your own, which `build` makes for a given capacity. It replaces any other
    /// that is called `name`. It is only timed: a [simulated](Settings::simulate) comparison leaves it
    /// out with a note.
    #[must_use]
    pub fn with<R: Renaming>(
        self,
        name: &'static str,
        build: impl Fn(usize) -> Result<R, SizeError> + 'static,
    ) -> Self {
        self.with_entry(Entry::new(yours(name), move |shape| Ok(build(shape.capacity)?)))
    }

    /// As [`with`](Self::with), for an algorithm that is generic over its memory. `simulated` makes it
    /// in `renaming_sim::Sim`, for a simulated comparison and as a subject of `verify` and `trace`.
    #[must_use]
    pub fn with_simulated<R: Renaming, S: Renaming + Inspect + 'static>(
        self,
        name: &'static str,
        build: impl Fn(usize) -> Result<R, SizeError> + 'static,
        simulated: fn(usize) -> Result<S, SizeError>,
    ) -> Self {
        let mut entry = Entry::new(yours(name), move |shape| Ok(build(shape.capacity)?))
            .simulated(move |shape| boxed(simulated(shape.capacity)));
        entry.subject = Some(Box::new(move || contract_subject(yours(name), simulated)));
        self.with_entry(entry)
    }

    /// Adds an algorithm with all that our own have, such as step bounds for `verify` to check.
    #[must_use]
    pub fn with_algorithm<A: Algorithm>(self) -> Self {
        self.with_entry(Entry::algorithm::<A>())
    }

    fn with_entry(mut self, entry: Entry) -> Self {
        self.entries.retain(|other| other.listing.name != entry.listing.name);
        self.entries.push(entry);
        self
    }

    /// Runs the algorithms and workloads that `settings` selects, in alternation, and ranks them.
    ///
    /// # Errors
    ///
    /// An unknown name or an unusable setting is reported before anything runs. A duplicate name or a
    /// refusal within the capacity ends the comparison with [`Error::Wrong`].
    pub fn compare(&self, settings: &Settings) -> Result<Results, Error> {
        compare_among(&[self], settings, &mut |_| ())
    }

    /// `run` gives an entry's way to run `shape`, or `None` if it cannot be simulated.
    fn benchmark<F>(
        &self,
        shape: Shape,
        obstacle: Option<String>,
        run: impl Fn(&Entry) -> Option<F>,
    ) -> Benchmark
    where
        F: FnMut(&Trial) -> Result<Sample, Error> + 'static,
    {
        let unit =
            if shape.workload == Workload::Collect { "collects" } else { "acquire-release pairs" };
        let mut benchmark =
            Benchmark::new(shape.workload.listing(), unit, shape.threads).capacity(shape.capacity);
        if shape.workload.default_prefill().is_some() {
            benchmark = benchmark.prefill(shape.prefill);
        }
        if let Some(names) = shape.names_each {
            benchmark = benchmark.variant(format!("{names} names each"));
        }
        if let Some(obstacle) = obstacle {
            benchmark.skip(obstacle);
            return benchmark;
        }
        for entry in &self.entries {
            match (run(entry), entry.obstacle(shape)) {
                (Some(run), None) => benchmark.add(entry.listing, run),
                (Some(_), Some(reason)) => benchmark.leave_out(entry.listing, reason),
                (None, _) if entry.listing.role == Some(Role::Yours) => benchmark.leave_out(
                    entry.listing,
                    "of the simulator: add it with `with_simulated`, and not `with`",
                ),
                (None, _) => {}
            }
        }
        benchmark
    }
}

fn yours(name: &'static str) -> Listing {
    Listing::algorithm(name, Role::Yours, "added by this program")
}

impl Default for Renamings {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Renamings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.entries.iter().map(|entry| entry.listing.name)).finish()
    }
}

fn thread_counts(workload: Workload, settings: &Settings) -> Vec<usize> {
    match workload {
        Workload::Single | Workload::Paper | Workload::Steady => settings.threads_or_cores(),
        Workload::Handoff | Workload::Scan => settings.threads_or(&[(cores() / 2 * 2).max(1)]),
        Workload::Oversubscribed => settings.threads_or(&[4 * cores()]),
        Workload::Collect => settings.threads_or(&[1]),
    }
}

fn prefills(workload: Workload, settings: &Settings, default: Option<u8>) -> Vec<u8> {
    workload
        .default_prefill()
        .map_or(vec![0], |usual| settings.prefills_or(&[default.unwrap_or(usual)]))
}

impl Family for Renamings {
    fn listing(&self) -> Listing {
        Listing::new("renaming", "long-lived renaming: take and give back small unique integers")
    }

    fn algorithms(&self) -> Vec<Listing> {
        self.entries.iter().map(|entry| entry.listing).collect()
    }

    fn workloads(&self) -> Vec<Listing> {
        Workload::ALL.map(Workload::listing).to_vec()
    }

    fn runs_by_default(&self) -> bool {
        true
    }

    fn takes_names_each(&self) -> bool {
        true
    }

    fn highlights(&self) -> Vec<Highlight> {
        // The slow algorithms of ours would only take time from the others.
        let has_a_chance = |it: &&Entry| {
            matches!(it.listing.role, Some(Role::Peer | Role::Yours))
                || FASTEST.contains(&it.listing.name)
        };
        let names: Vec<_> =
            self.entries.iter().filter(has_a_chance).map(|it| it.listing.name).collect();
        let highlights = [
            ("Take a small id and give it back", Workload::Single),
            ("The same, holding hundreds of ids", Workload::Steady),
            ("Give ids back on another thread", Workload::Handoff),
            ("List the ids in use", Workload::Collect),
        ];
        let mut highlights = highlights
            .map(|(words, it)| Highlight::new(words, it.listing()).among(&names))
            .to_vec();
        let unleased: Vec<_> = names.into_iter().filter(|&name| name != "lease").collect();
        highlights.extend(
            [
                ("Take a small id with no lease", Workload::Single),
                ("The same, holding hundreds", Workload::Steady),
            ]
            .map(|(words, it)| Highlight::new(words, it.listing()).among(&unleased).only_in_full()),
        );
        highlights
    }

    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let (mut benchmarks, names_each) = (Vec::new(), settings.names_each);
        for workload in Workload::ALL {
            for threads in thread_counts(workload, settings) {
                for capacity in settings.capacities_or(&[DEFAULT_CAPACITY.max(threads)]) {
                    for prefill in prefills(workload, settings, None) {
                        let shape = Shape { workload, threads, capacity, prefill, names_each };
                        benchmarks.push(self.benchmark(shape, shape.obstacle(), |entry| {
                            let timed = entry.timed.clone();
                            Some(move |trial: &Trial| timed.measure(shape, trial))
                        }));
                    }
                }
            }
        }
        Ok(benchmarks)
    }

    fn simulated_benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        let turnovers = if settings.quick { 10 } else { 100 };
        let mut benchmarks = Vec::new();
        for workload in [Workload::Single, Workload::Paper, Workload::Steady] {
            let holds_many = workload != Workload::Single && settings.capacities.is_empty();
            let names_each = settings.names_each.or(holds_many.then_some(SIMULATED_NAMES_EACH));
            for threads in settings.threads_or(&[1, 8, 80]) {
                let enough = (threads * names_each.unwrap_or(1))
                    .min(levelarray::LevelArray::MAX_CAPACITY / 10);
                let usual = if settings.quick { &[enough][..] } else { &[enough, 10 * enough] };
                for capacity in settings.capacities_or(usual) {
                    for prefill in prefills(workload, settings, Some(0)) {
                        let shape = Shape { workload, threads, capacity, prefill, names_each };
                        benchmarks.push(self.benchmark(shape, shape.overload(), |entry| {
                            let simulate = entry.simulate.clone()?;
                            Some(move |trial: &Trial| simulate(shape, trial.seed, turnovers))
                        }));
                    }
                }
            }
        }
        Ok(benchmarks)
    }

    fn subjects(&self) -> Vec<Subject> {
        let sound =
            self.entries.iter().filter_map(|entry| entry.subject.as_ref()).map(|subject| subject());
        sound.chain([broken_lock()]).collect()
    }
}
