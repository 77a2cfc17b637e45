//! The LeasedArray through leases: as a contestant, and as a subject of `verify`.

use std::cell::RefCell;
use std::rc::Rc;

use renaming_core::memory::{Memory, Native};
use renaming_core::{Name, Renaming, SizeError};
use renaming_lease::{Lease, LeasedArray, LeasedArrayConfig};
use renaming_sim::check::{Claims, NameLog, Scenario};
use renaming_sim::{Sim, Simulation};

use super::algorithms::leased_array::{SHORT_RUN, Unleased, small, unleased_steps};
use super::checks::CONTRACT;
use super::entry::{Entry, boxed};
use super::shape::Shape;
use crate::Listing;
use crate::churn::Contestant;
use crate::verify::{PROGRESS, Setup, Subject, sample, search};

const LISTING: Listing = Listing::ours("lease", "LeasedArray, with a lease for each thread");

/// Both ways to use a LeasedArray. A simulated machine has a core for each thread.
pub(super) fn entries() -> [Entry; 2] {
    let simulated = |shape: Shape| {
        let config = LeasedArrayConfig::new().cores(shape.threads);
        LeasedArray::try_with_config_in(shape.capacity, config, Sim)
    };
    let mut leased =
        Entry::new(LISTING, |shape| Ok(Leased::<Native>(LeasedArray::try_new(shape.capacity)?)))
            .simulated(move |shape| Ok(Leased(simulated(shape)?)));
    leased.subject = Some(Box::new(subject));
    [Entry::algorithm::<Unleased>().simulated(move |shape| boxed(simulated(shape))), leased]
}

struct Leased<M: Memory>(LeasedArray<M>);

impl<M: Memory> Contestant for Leased<M> {
    const NEVER_REFUSES: bool = true;
    type Local<'a> = Lease<'a, M>;
    type Name<'a> = Name<'a, LeasedArray<M>>;

    fn local(&self, _: usize) -> Lease<'_, M> {
        self.0.lease()
    }

    #[inline(always)]
    fn try_take<'a>(&'a self, lease: &mut Lease<'a, M>) -> Option<Self::Name<'a>> {
        lease.acquire().ok()
    }

    #[inline(always)]
    fn give<'a>(&'a self, name: Self::Name<'a>, _: &mut Lease<'a, M>) {
        drop(name);
    }

    #[inline(always)]
    fn give_all<'a>(&'a self, held: &mut Vec<Self::Name<'a>>, _: &mut Lease<'a, M>) {
        held.clear();
    }

    fn index<'a>(&'a self, name: &Self::Name<'a>) -> usize {
        name.index()
    }

    #[inline]
    fn for_each_held(&self, each: impl FnMut(usize)) {
        self.0.held().for_each(each);
    }
}

/// A thread takes a name through a lease, and parts with the lease before it releases the name. In `ends`
/// the lease ends, in `handed-on` the next thread that needs one gets it, and in `forgotten` it is
/// forgotten. `many` is `ends` with four names at a time, and `collect` is `ends` beside a scanner.
const CASES: [&str; 5] = ["ends", "handed-on", "forgotten", "many", "collect"];

struct World {
    /// Leases that wait for their next thread. They borrow `names`, so they are dropped first.
    handed_on: RefCell<Vec<Lease<'static, Sim>>>,
    names: Rc<LeasedArray<Sim>>,
    log: NameLog,
}

impl World {
    fn round(&self, case: &str) {
        // SAFETY: the array is behind an `Rc` that this struct keeps, and what borrows it here is dropped
        // within this call or lies in `handed_on`.
        let names: &'static LeasedArray<Sim> = unsafe { &*Rc::as_ptr(&self.names) };
        let handed = self.handed_on.borrow_mut().pop();
        let (mut lease, mut held) = (handed.unwrap_or_else(|| names.lease()), Vec::new());
        for _ in 0..if case == "many" { 4 } else { 1 } {
            // A refusal is in the log, which decides whether it was allowed.
            _ = self.log.acquire(|| lease.acquire().map(|name| held.push_mut(name).index()));
        }
        match case {
            "handed-on" => self.handed_on.borrow_mut().push(lease),
            "forgotten" => std::mem::forget(lease),
            _ => drop(lease),
        }
        held.into_iter().for_each(|name| self.log.release(name.index(), || drop(name)));
    }
}

/// Two searches that each look at every run of its own and try to win every other, and then no lease.
fn leased_steps(capacity: usize) -> u64 {
    let runs = (2 * capacity as u64).div_ceil(SHORT_RUN) + 1;
    2 * runs * (3 * SHORT_RUN + 8) + unleased_steps(capacity)
}

fn scenario(setup: &Setup) -> Result<Scenario, SizeError> {
    small(setup.capacity, Sim)?;
    let setup = setup.clone();
    Ok(Scenario::new(move |sim| {
        let names = Rc::new(small(setup.capacity, Sim).expect("this capacity was just built"));
        sim.describe(names.clone());
        let log = NameLog::new(names.capacity(), names.namespace());
        let world = Rc::new(World { handed_on: RefCell::default(), names, log });
        let (case, rounds) = (setup.case.clone(), setup.rounds);
        sim.spawn_each(setup.threads, &world, move |world, _| {
            (0..rounds).for_each(|_| world.round(&case))
        });
        if setup.case == "collect" {
            sim.spawn_each(1, &world, move |world, _| {
                (0..rounds).for_each(|_| world.log.collect(|| world.names.held().collect()));
            });
        }
        let claims = Claims::default().steps(leased_steps(setup.capacity), 1);
        move |sim: &Simulation| world.log.judge(sim, &claims)
    }))
}

fn subject() -> Subject {
    Subject::sized(LISTING, &CASES, scenario)
        .property(CONTRACT)
        .property("with r runs of 4 slots, acquire in at most 40r + 2n + 85 steps, release in 1")
        .property(PROGRESS)
        .check(Setup::new("ends", 2, 2, 2), search(2))
        .check(Setup::new("handed-on", 3, 3, 1), search(2))
        .check(Setup::new("forgotten", 2, 2, 2), search(2))
        .check(Setup::new("collect", 1, 1, 2), search(3))
        .check(Setup::new("handed-on", 5, 5, 3), sample(200))
        .check(Setup::new("collect", 4, 4, 3), sample(200))
        .check(Setup::new("many", 3, 12, 2), sample(100))
        .check(Setup::new("many", 4, 2, 2), sample(100))
}
