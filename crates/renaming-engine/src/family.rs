//! What the commands know of a group of algorithms.

use crate::lists::distinct_by;
use crate::verify::Subject;
use crate::{Benchmark, Error, Highlight, Listing, Settings};

/// Algorithms that do one job, with their peers, their workloads and their checks.
///
/// ```
/// use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
/// use renaming_harness::{Benchmark, Error, Family, Listing, Settings, compare, timing::repeat};
///
/// struct Clocks;
///
/// impl Family for Clocks {
///     fn listing(&self) -> Listing {
///         Listing::new("clocks", "logical clocks")
///     }
///
///     fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error> {
///         let tick = Listing::new("tick", "every thread advances the clock");
///         let plan = |threads| {
///             let mut benchmark = Benchmark::new(tick, "ticks", threads);
///             benchmark.add(Listing::peer("fetch-add", "one shared word"), move |trial| {
///                 let clock = &AtomicU64::new(0);
///                 repeat(threads, trial, 256, |_| move || clock.fetch_add(1, Relaxed))
///             });
///             benchmark
///         };
///         Ok(settings.threads_or_cores().into_iter().map(plan).collect())
///     }
/// }
///
/// let mut settings = Settings::quick();
/// settings.workloads = vec!["tick".into()];
/// assert_eq!(compare(&[Box::new(Clocks)], &settings, |_| ())?.rows[0].algorithm, "fetch-add");
/// # Ok::<(), Error>(())
/// ```
pub trait Family {
    /// The family's own name and summary.
    fn listing(&self) -> Listing;

    /// What the first run and the performance page show of it.
    fn highlights(&self) -> Vec<Highlight> {
        Vec::new()
    }

    /// Every contestant of its benchmarks, measured or simulated.
    fn algorithms(&self) -> Vec<Listing> {
        listed(usual_plans(self), |benchmark| {
            let present = benchmark.contestants.iter().map(|(listing, _)| *listing);
            present.chain(benchmark.absent.iter().map(|(listing, _)| *listing)).collect()
        })
    }

    /// Every workload of its benchmarks, measured or simulated.
    fn workloads(&self) -> Vec<Listing> {
        listed(usual_plans(self), |benchmark| vec![benchmark.workload])
    }

    /// Whether a comparison that names no family, algorithm or workload runs this family.
    fn runs_by_default(&self) -> bool {
        false
    }

    /// Whether it uses [`Settings::graph`], which then selects this family if nothing else is named.
    fn reads_graphs(&self) -> bool {
        false
    }

    /// Whether it uses [`Settings::names_each`].
    fn takes_names_each(&self) -> bool {
        false
    }

    /// The benchmarks to measure on this machine. Planning them must be cheap, since those that `settings`
    /// does not select are dropped without running.
    ///
    /// # Errors
    ///
    /// If `settings` has a size that the family cannot use.
    fn benchmarks(&self, settings: &Settings) -> Result<Vec<Benchmark>, Error>;

    /// The benchmarks to run in the simulator. Each contestant runs once.
    ///
    /// # Errors
    ///
    /// As [`benchmarks`](Self::benchmarks).
    fn simulated_benchmarks(&self, _settings: &Settings) -> Result<Vec<Benchmark>, Error> {
        Ok(Vec::new())
    }

    /// What `verify` and `trace` can run.
    fn subjects(&self) -> Vec<Subject> {
        Vec::new()
    }
}

type Plans = [Result<Vec<Benchmark>, Error>; 2];

fn usual_plans(family: &(impl Family + ?Sized)) -> Plans {
    let usual = Settings::quick();
    [family.benchmarks(&usual), family.simulated_benchmarks(&usual)]
}

/// What `pick` finds in the benchmarks of `plans`, each name once.
fn listed(plans: Plans, pick: fn(&Benchmark) -> Vec<Listing>) -> Vec<Listing> {
    distinct_by(plans.iter().flatten().flatten().flat_map(pick), |listing| listing.name)
}
