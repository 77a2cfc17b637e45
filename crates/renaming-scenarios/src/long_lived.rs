//! Threads that take and give back names, on the algorithms that only checks and lessons use.

use moir_anderson::{Bitmap, BitmapTree};
use renaming_core::memory::{Inspect, Visit};
use renaming_core::{Renaming, SizeError};
use renaming_sim::Sim;
use renaming_sim::check::{Claims, Scenario, Workout};

use crate::bounds::{self, Rivalry};
use crate::broken::UnboundedTree;
use crate::locked::Locked;
use crate::setup::Setup;

/// `churn` is acquire and release, `collect` adds a scanner, and `pairs` holds two names at a time.
pub const CASES: [&str; 3] = ["churn", "collect", "pairs"];

/// The word size b at which a few threads already spread over several words.
pub const NARROW: usize = 2;

/// One of [`CASES`] on what `build` makes of a capacity, held to the `claims` for that capacity.
pub fn scenario<R: Renaming + Inspect + 'static>(
    setup: &Setup,
    build: impl Fn(usize) -> Result<R, SizeError> + 'static,
    claims: impl FnOnce(usize, Rivalry) -> Claims,
) -> Result<Scenario, SizeError> {
    let &Setup { threads, capacity, rounds, .. } = setup;
    build(capacity)?;
    let names_each = if setup.case == "pairs" { 2 } else { 1 };
    let claims = claims(capacity, Rivalry { threads, acquires: threads * rounds * names_each });
    let make = move || Box::new(build(capacity).expect("this capacity was just built")) as _;
    Ok(work_out(setup, names_each, Box::new(make), claims))
}

/// Any algorithm, so that the scenario is compiled once.
trait Names: Renaming + Inspect {}

impl<R: Renaming + Inspect> Names for R {}

impl Inspect for Box<dyn Names> {
    fn inspect(&self, visit: &mut Visit<'_>) {
        (**self).inspect(visit);
    }
}

fn work_out(
    setup: &Setup,
    names_each: usize,
    make: Box<dyn Fn() -> Box<dyn Names>>,
    claims: Claims,
) -> Scenario {
    let workout = Workout::new(setup.threads).rounds(setup.rounds).names_each(names_each);
    let workout = if setup.case == "collect" { workout.with_scanner() } else { workout };
    workout.scenario(make, claims)
}

/// The bitmap with words of [`NARROW`] bits.
pub fn narrow_bitmap(setup: &Setup) -> Result<Scenario, SizeError> {
    let build = |k| Bitmap::try_with_word_bits_in(k, NARROW, Sim);
    scenario(setup, build, |k, rivalry| bounds::bitmap(k, NARROW, rivalry))
}

/// The bitmap tree with words of [`NARROW`] bits.
pub fn narrow_bitmap_tree(setup: &Setup) -> Result<Scenario, SizeError> {
    let build = |k| BitmapTree::try_with_word_bits_in(k, NARROW, Sim);
    scenario(setup, build, |k, rivalry| bounds::bitmap_tree(k, NARROW, rivalry))
}

/// The counter tree with a plain fetch-and-decrement, which refuses callers within the capacity.
pub fn broken_tree(setup: &Setup) -> Result<Scenario, SizeError> {
    scenario(setup, |k| Ok(UnboundedTree::new(k)), bounds::counter_tree)
}

/// Flags behind a spin lock, where a frozen holder stops everyone.
pub fn broken_lock(setup: &Setup) -> Result<Scenario, SizeError> {
    scenario(setup, Locked::<Sim>::new, |_, _| Claims::default())
}
