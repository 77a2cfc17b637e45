//! The renaming contract and an algorithm's own claims, judged from a log of its operations.

use std::ops::RangeInclusive;

use renaming_core::Full;

use super::Violation;
use crate::{Event, History, Simulation, note};

/// What an algorithm claims beyond the contract. By default, nothing.
///
/// ```
/// use levelarray::LevelArray;
/// use renaming_sim::Sim;
/// use renaming_sim::check::{Claims, Plan, Workout};
///
/// let make = || LevelArray::try_new_in(2, Sim).unwrap();
/// let scenario = Workout::new(2).scenario(make, Claims::default().reads_and_writes_only());
/// let found = Plan::new().run(&scenario)?.counterexample.expect("it swaps");
/// assert_eq!(found.violation.property, "reads and writes only");
/// # Ok::<(), renaming_sim::SimError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Claims {
    /// The most steps of an acquire.
    pub acquire_steps: Option<u64>,
    /// The most steps of a release.
    pub release_steps: Option<u64>,
    /// No operation issues a read-modify-write.
    pub reads_and_writes_only: bool,
}

impl Claims {
    /// Claims that no acquire and no release takes more steps than these.
    #[must_use]
    pub fn steps(mut self, acquire: u64, release: u64) -> Self {
        (self.acquire_steps, self.release_steps) = (Some(acquire), Some(release));
        self
    }

    /// Claims that no operation issues a read-modify-write.
    #[must_use]
    pub fn reads_and_writes_only(mut self) -> Self {
        self.reads_and_writes_only = true;
        self
    }

    fn check(&self, event: &Logged) -> Result<(), Violation> {
        let (operation, bound) = match event.call {
            Call::Acquire => ("acquire", self.acquire_steps),
            Call::Release(_) => ("release", self.release_steps),
            Call::Collect => ("collect", None),
        };
        let (thread, steps) = (event.thread, event.cost.steps);
        if let Some(bound) = bound.filter(|&bound| steps > bound) {
            let detail = format!(
                "thread {thread}'s {operation} took {steps} steps, and the bound is {bound}"
            );
            return Err(Violation::new("step bound", detail));
        }
        if self.reads_and_writes_only && event.cost.read_modify_writes > 0 {
            let detail = format!("thread {thread}'s {operation} issued a read-modify-write");
            return Err(Violation::new("reads and writes only", detail));
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Call {
    Acquire,
    Release(usize),
    Collect,
}

/// The result is the names acquired or collected: none after a refusal or a release.
type Logged = Event<Call, Vec<usize>>;

/// A log of acquires, releases and collects, and their judge.
///
/// [`Workout`](super::Workout) keeps one for a [`Renaming`](renaming_core::Renaming). Use it directly
/// for an algorithm with another interface, such as a one-time one. A thread releases only names that
/// it acquired. The methods that log panic outside a simulated thread.
///
/// ```
/// use renaming_core::memory::{Atomic, Ordering::SeqCst};
/// use renaming_sim::check::{Claims, NameLog};
/// use renaming_sim::{Sim, Simulation, schedulers::LockStep};
/// use std::rc::Rc;
///
/// let shared = Rc::new((Atomic::<usize, Sim>::new(0), NameLog::one_time(2, 2)));
/// let verdict = Simulation::scope(0, |sim| {
///     sim.spawn_each(2, &shared, |(next, log), _| _ = log.acquire(|| Ok(next.fetch_add(1, SeqCst))));
///     sim.run(&mut LockStep::new()).map(|()| shared.1.judge(sim, &Claims::default()))
/// })?;
/// assert_eq!(verdict, Ok(()));
/// # Ok::<(), renaming_sim::SimError>(())
/// ```
#[derive(Debug)]
pub struct NameLog {
    capacity: usize,
    namespace: usize,
    one_time: bool,
    history: History<Call, Vec<usize>>,
}

/// One acquire, and the release that followed it.
struct Tenure {
    thread: usize,
    name: Option<usize>,
    /// The steps from the last of the acquire to the one before the release: it is surely held.
    surely: RangeInclusive<u64>,
    /// The steps from the first of the acquire to the last of the release: it may be held.
    possibly: RangeInclusive<u64>,
}

fn overlap(one: &RangeInclusive<u64>, other: &RangeInclusive<u64>) -> bool {
    one.start().max(other.start()) <= one.end().min(other.end())
}

impl NameLog {
    /// For an algorithm that serves `capacity` holders with names below `namespace`.
    pub fn new(capacity: usize, namespace: usize) -> Self {
        Self { capacity, namespace, one_time: false, history: History::new() }
    }

    /// For a one-time algorithm, where every call that has begun counts against the capacity for good,
    /// a refused one too.
    pub fn one_time(capacity: usize, namespace: usize) -> Self {
        Self { one_time: true, ..Self::new(capacity, namespace) }
    }

    /// Runs and logs an acquire.
    ///
    /// # Errors
    ///
    /// The one that `acquire` returns.
    pub fn acquire(&self, acquire: impl FnOnce() -> Result<usize, Full>) -> Result<usize, Full> {
        let name = self.history.record(Call::Acquire, || acquire().into_iter().collect()).pop();
        match name {
            Some(name) => note(format_args!("acquired {name}")),
            None => note(format_args!("refused: Full")),
        }
        name.ok_or(Full)
    }

    /// Runs and logs the release of `name`.
    pub fn release(&self, name: usize, release: impl FnOnce()) {
        self.history.record(Call::Release(name), || {
            release();
            Vec::new()
        });
        note(format_args!("released {name}"));
    }

    /// Runs and logs a collect.
    pub fn collect(&self, collect: impl FnOnce() -> Vec<usize>) {
        let names = self.history.record(Call::Collect, collect);
        note(format_args!("collected {names:?}"));
    }

    /// Checks the namespace, uniqueness, no refusal within capacity, collect validity and `claims`.
    ///
    /// # Errors
    ///
    /// The first of those that `sim`'s run has broken.
    pub fn judge(&self, sim: &Simulation, claims: &Claims) -> Result<(), Violation> {
        let events = self.history.events(sim);
        let tenures = tenures(&events);
        self.check_names(&tenures)?;
        events.iter().try_for_each(|event| {
            match (event.call, &event.result) {
                (Call::Acquire, Some(names)) if names.is_empty() => {
                    self.check_refusal(event, &tenures)?
                }
                (Call::Collect, Some(names)) => check_collect(event, names, &tenures)?,
                _ => {}
            }
            claims.check(event)
        })
    }

    fn check_names(&self, tenures: &[Tenure]) -> Result<(), Violation> {
        for (at, tenure) in tenures.iter().enumerate() {
            let (thread, Some(name)) = (tenure.thread, tenure.name) else { continue };
            if name >= self.namespace {
                let detail = format!(
                    "thread {thread} got name {name}, which is not below {}",
                    self.namespace
                );
                return Err(Violation::new("namespace", detail));
            }
            let clashes = |other: &&Tenure| {
                other.name == tenure.name && overlap(&other.surely, &tenure.surely)
            };
            if let Some(other) = tenures[..at].iter().find(clashes) {
                let detail = format!("threads {} and {thread} both hold name {name}", other.thread);
                return Err(Violation::new("uniqueness", detail));
            }
        }
        Ok(())
    }

    fn check_refusal(&self, refused: &Logged, tenures: &[Tenure]) -> Result<(), Violation> {
        let load_at = |step| {
            let counts = |tenure: &&Tenure| {
                *tenure.possibly.start() <= step
                    && (self.one_time || step <= *tenure.possibly.end())
            };
            tenures.iter().filter(counts).count()
        };
        let peak = (refused.start..=refused.end).map(load_at).max().unwrap_or(0);
        if peak > self.capacity {
            return Ok(());
        }
        let detail = format!(
            "thread {} was refused with at most {peak} names held or being acquired, and the capacity is {}",
            refused.thread, self.capacity
        );
        Err(Violation::new("no refusal within capacity", detail))
    }
}

fn tenures(events: &[Logged]) -> Vec<Tenure> {
    let acquires = events.iter().enumerate().filter(|(_, event)| event.call == Call::Acquire);
    let tenure = |(at, acquire): (usize, &Logged)| {
        let name = acquire.result.as_ref().and_then(|names| names.first().copied());
        let is_release = |event: &&Logged| {
            event.thread == acquire.thread && Some(event.call) == name.map(Call::Release)
        };
        let (held_until, gone_at) = match (name, events[at..].iter().find(is_release)) {
            (None, _) => (0, acquire.end),
            (Some(_), None) => (u64::MAX, u64::MAX),
            (Some(_), Some(release)) => (release.start.saturating_sub(1), release.end),
        };
        Tenure {
            thread: acquire.thread,
            name,
            surely: acquire.end..=held_until,
            possibly: acquire.start..=gone_at,
        }
    };
    acquires.map(tenure).collect()
}

fn check_collect(scan: &Logged, seen: &[usize], tenures: &[Tenure]) -> Result<(), Violation> {
    let invalid = |detail| Err(Violation::new("collect validity", detail));
    if !seen.is_sorted_by(|one, next| one < next) {
        return invalid(format!("a collect gave {seen:?}, which is not increasing"));
    }
    let throughout =
        |tenure: &&Tenure| *tenure.surely.start() < scan.start && scan.end <= *tenure.surely.end();
    let mut required = tenures.iter().filter(throughout).filter_map(|tenure| tenure.name);
    if let Some(name) = required.find(|name| !seen.contains(name)) {
        return invalid(format!("a collect missed name {name}, which was held throughout it"));
    }
    let explained = |name: usize| {
        tenures.iter().any(|tenure| {
            // An acquire that never returned may have got as far as any name.
            let may_hold =
                tenure.name.map_or(*tenure.possibly.end() == u64::MAX, |held| held == name);
            may_hold && overlap(&tenure.possibly, &(scan.start..=scan.end))
        })
    };
    match seen.iter().find(|&&name| !explained(name)) {
        Some(name) => invalid(format!("a collect gave name {name}, which nobody held during it")),
        None => Ok(()),
    }
}
