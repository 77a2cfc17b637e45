//! The grids, the narrow bitmaps and the broken tree, as subjects of `verify` and `trace`.

use std::{mem::ManuallyDrop, rc::Rc};

use moir_anderson::{
    Bitmap, BitmapTree, LongLivedGrid, OneTimeCompact, OneTimeGrid, OneTimeRenaming,
};
use renaming_core::{Full, Renaming, SizeError, memory::Inspect};
use renaming_sim::check::{Claims, NameLog, Plan, Scenario};
use renaming_sim::{Sim, Simulation};

use super::bounds::{self, Rivalry};
use super::broken::{UnboundedTree, UnguardedGrid};
use super::theorems::Theorem;
use crate::renaming::{standard_checks, workout};
use crate::verify::{Setup, Subject};
use crate::{Error, Listing, Role};

pub(super) const READS_AND_WRITES: &str = "no read-modify-write";
pub(super) const PROGRESS: &str = "progress with any one thread frozen at any step";
const ONE_TIME: &str = "uniqueness, the namespace, no refusal within capacity";
const LONG_LIVED: &str = "uniqueness, the namespace, no refusal within capacity, collect validity";

/// The b at which a few threads already spread over several words.
pub(super) const NARROW: usize = 2;
const CHECKED: &str = "the size was checked";

pub(super) fn search(preemptions: usize) -> Plan {
    Plan::new().exhaustive(preemptions).random(100).freeze_each()
}

fn sample(runs: u64) -> Plan {
    Plan::new().random(runs).freeze_many(runs / 2)
}

/// Lets a run be long enough for `operations` of `steps` each, so that only one that is stuck is
/// taken for stuck.
pub(super) fn allow_steps(sim: &mut Simulation, operations: usize, steps: u64) {
    sim.limit_steps(20_000 + 2 * operations as u64 * steps);
}

/// Takes a process id of `owner` before the run, so that thread p has id p and spends no step on it.
///
/// # Safety
///
/// The result is not used once `owner`'s value is gone.
pub(super) unsafe fn for_the_thread<T: 'static, P>(
    owner: &Rc<T>,
    process: fn(&'static T) -> Result<P, Full>,
) -> ManuallyDrop<P> {
    // SAFETY: the reference lives on only in the result.
    let owner = unsafe { &*Rc::as_ptr(owner) };
    ManuallyDrop::new(process(owner).expect("there is an id for each thread"))
}

/// Every thread takes a name in each round. `acquire` is given the thread's number.
fn one_time<T: Inspect + 'static>(
    &Setup { threads, capacity, rounds, .. }: &Setup,
    namespace: usize,
    claims: Claims,
    make: impl Fn() -> T + 'static,
    acquire: fn(&T, u32) -> Result<usize, Full>,
) -> Scenario {
    Scenario::new(move |sim| {
        let (names, log) = (Rc::new(make()), Rc::new(NameLog::one_time(capacity, namespace)));
        sim.describe(names.clone());
        allow_steps(sim, threads * rounds, claims.acquire_steps.unwrap_or(0));
        let shared = Rc::new((names, Rc::clone(&log)));
        sim.spawn_each(threads, &shared, move |(names, log), thread| {
            for _ in 0..rounds {
                // A refusal is in the log, which decides whether it was allowed.
                let _ = log.acquire(|| acquire(names, thread as u32));
            }
        });
        move |sim: &Simulation| log.judge(sim, &claims)
    })
}

fn acquire_as_thread(names: &impl OneTimeRenaming, thread: u32) -> Result<usize, Full> {
    // SAFETY: `one_time` gives each thread its own number.
    unsafe { names.acquire_as(thread) }
}

pub(super) fn one_time_grid() -> Subject {
    let scenario = |setup: &Setup| {
        let k = SizeError::check("capacity", setup.capacity, 1..=256)?;
        let claims = bounds::one_time_grid(k, setup.threads * setup.rounds);
        let make = move || OneTimeGrid::try_new_in(k, Sim).expect(CHECKED);
        Ok(one_time(setup, k * (k + 1) / 2, claims, make, acquire_as_thread))
    };
    Subject::new(Theorem::OneTimeGrid.listing(), &["acquire"], scenario)
        .property(ONE_TIME)
        .property("at most 4 min(p, k) steps when p calls are made")
        .property(READS_AND_WRITES)
        .property(PROGRESS)
        .check(Setup::new("acquire", 2, 2, 1), search(6))
        .check(Setup::new("acquire", 3, 3, 1), search(3))
        .check(Setup::new("acquire", 3, 2, 1), search(3))
        .check(Setup::new("acquire", 7, 7, 1), sample(300))
        .check(Setup::new("acquire", 7, 3, 1), sample(300))
}

pub(super) fn one_time_compact() -> Subject {
    let scenario = |setup: &Setup| {
        let k = SizeError::check("capacity", setup.capacity, 1..=32)?;
        let participants = k.min(setup.threads * setup.rounds);
        let make = move || OneTimeCompact::try_new_in(k, Sim).expect(CHECKED);
        let claims = bounds::one_time_compact(k);
        Ok(one_time(setup, 2 * participants - 1, claims, make, acquire_as_thread))
    };
    Subject::new(Theorem::OneTimeCompact.listing(), &["acquire"], scenario)
        .property("uniqueness, names below 2 min(p, k) - 1 for p calls, no refusal within capacity")
        .property("at most k^2 (k + 1)/2 + 5k + 4 steps")
        .property(READS_AND_WRITES)
        .property(PROGRESS)
        .check(Setup::new("acquire", 2, 2, 1), search(3))
        .check(Setup::new("acquire", 3, 3, 1), search(2))
        .check(Setup::new("acquire", 3, 2, 1), search(2))
        .check(Setup::new("acquire", 5, 5, 1), sample(200))
        .check(Setup::new("acquire", 3, 5, 1), sample(100))
        .check(Setup::new("acquire", 6, 3, 1), sample(300))
}

pub(super) fn broken_grid() -> Subject {
    let listing = Listing::algorithm(
        "broken-grid",
        Role::Ours,
        "the one-time grid with no splitters on its last diagonal, which overload breaks",
    );
    let scenario = |setup: &Setup| {
        let k = SizeError::check("capacity", setup.capacity, 1..=256)?;
        let claims = bounds::one_time_grid(k, setup.threads * setup.rounds);
        // SAFETY: `one_time` gives each thread its own number.
        let acquire = |grid: &UnguardedGrid, thread| Ok(unsafe { grid.acquire_as(thread) });
        Ok(one_time(setup, k * (k + 1) / 2, claims, move || UnguardedGrid::new(k), acquire))
    };
    Subject::new(listing, &["acquire"], scenario)
        .property(ONE_TIME)
        .check(Setup::new("acquire", 2, 2, 1), search(3))
        .check(Setup::new("acquire", 3, 2, 1), search(3))
        .broken()
}

/// The long-lived grid as the paper has it: each thread owns a process id.
pub(super) fn read_write_grid() -> Subject {
    let listing = Listing::algorithm(
        "grid-read-write",
        Role::Ours,
        "Moir-Anderson Theorem 3: the long-lived grid, where each thread owns a process id",
    );
    Subject::new(listing, &["churn", "collect"], with_owned_ids)
        .property(LONG_LIVED)
        .property("acquire in at most k(N + 4) steps for N = max(threads, k), release in 2")
        .property(READS_AND_WRITES)
        .property(PROGRESS)
        .check(Setup::new("churn", 2, 2, 2), search(3))
        .check(Setup::new("churn", 3, 3, 1), search(2))
        .check(Setup::new("churn", 3, 2, 1), search(2))
        .check(Setup::new("collect", 2, 2, 1), search(2))
        .check(Setup::new("collect", 5, 5, 2), sample(200))
        .check(Setup::new("churn", 5, 3, 3), sample(200))
}

fn with_owned_ids(setup: &Setup) -> Result<Scenario, Error> {
    let k = SizeError::check("capacity", setup.capacity, 1..=64)?;
    let (threads, rounds, scanner) = (setup.threads, setup.rounds, setup.case == "collect");
    let n = threads.max(k);
    let claims = bounds::grid(k, n);
    Ok(Scenario::new(move |sim| {
        let grid = Rc::new(LongLivedGrid::try_new_in(k, n, Sim).expect(CHECKED));
        let log = Rc::new(NameLog::new(k, grid.namespace()));
        sim.describe(grid.clone());
        allow_steps(sim, threads * rounds, claims.acquire_steps.unwrap_or(0));
        for _ in 0..threads {
            let (owner, log) = (Rc::clone(&grid), Rc::clone(&log));
            // SAFETY: the process goes into the thread that keeps `owner`, and is never dropped.
            let mut process = unsafe { for_the_thread(&owner, LongLivedGrid::process) };
            sim.spawn(move || {
                let _owner = owner;
                for _ in 0..rounds {
                    let (process, mut guard) = (&mut *process, None);
                    let acquire = || {
                        let process = process;
                        Ok(guard.insert(process.acquire()?).index())
                    };
                    if let Ok(name) = log.acquire(acquire) {
                        log.release(name, || drop(guard));
                    }
                }
            });
        }
        if scanner {
            let log = Rc::clone(&log);
            sim.spawn(move || log.collect(|| grid.held().collect()));
        }
        move |sim: &Simulation| log.judge(sim, &claims)
    }))
}

/// A subject with the cases of the long-lived catalogue.
fn long_lived<R: Renaming + Inspect + 'static>(
    listing: Listing,
    make: fn(usize) -> R,
    claims: fn(usize, Rivalry) -> Claims,
) -> Subject {
    let scenario = move |setup: &Setup| {
        let (k, threads) = (setup.capacity, setup.threads);
        let acquires = threads * setup.rounds * if setup.case == "pairs" { 2 } else { 1 };
        Ok(workout(setup).scenario(move || make(k), claims(k, Rivalry { threads, acquires })))
    };
    let subject = Subject::new(listing, &["churn", "collect", "pairs"], scenario);
    standard_checks(subject).property(LONG_LIVED)
}

pub(super) fn narrow_bitmap() -> Subject {
    long_lived(
        Listing::algorithm("bitmap-narrow", Role::Ours, "bitmap with b = 2, for several words"),
        |k| Bitmap::try_with_word_bits_in(k, NARROW, Sim).expect(CHECKED),
        |k, rivalry| bounds::bitmap(k, NARROW, rivalry),
    )
    .property(bounds::BITMAP)
    .property(PROGRESS)
}

pub(super) fn narrow_bitmap_tree() -> Subject {
    long_lived(
        Listing::algorithm(
            "bitmap-tree-narrow",
            Role::Ours,
            "bitmap-tree with b = 2, for several leaves",
        ),
        |k| BitmapTree::try_with_word_bits_in(k, NARROW, Sim).expect(CHECKED),
        |k, rivalry| bounds::bitmap_tree(k, NARROW, rivalry),
    )
    .property(bounds::BITMAP_TREE)
    .property(PROGRESS)
}

pub(super) fn broken_tree() -> Subject {
    let summary = "the counter tree with a plain fetch-and-decrement";
    let listing = Listing::algorithm("broken-tree", Role::Ours, summary);
    long_lived(listing, UnboundedTree::new, bounds::counter_tree).broken()
}
