//! The usual scenario of `verify`: each thread does its part in rounds, and a helper may watch.

use std::rc::Rc;

use renaming_core::memory::Inspect;
use renaming_sim::Simulation;
use renaming_sim::check::{Scenario, Violation};

use crate::verify::Setup;

/// The structure under test, and what its threads write down about it.
pub trait World: 'static {
    /// What `thread` does in one round.
    fn round(&self, setup: &Setup, thread: usize, round: usize);

    /// All that the helper does.
    fn help(&self, _: &Setup) {}

    /// Says what went wrong, once every thread has ended.
    fn judge(&self, setup: &Setup, sim: &Simulation) -> Result<(), Violation>;
}

/// So that a world can be [`described`] as a whole.
impl<W: World> World for Rc<W> {
    fn round(&self, setup: &Setup, thread: usize, round: usize) {
        W::round(self, setup, thread, round);
    }

    fn help(&self, setup: &Setup) {
        W::help(self, setup);
    }

    fn judge(&self, setup: &Setup, sim: &Simulation) -> Result<(), Violation> {
        W::judge(self, setup, sim)
    }
}

/// Each run has a fresh world from `build`. The cases in `helped` have one more thread, the helper.
pub fn scenario<W: World>(
    setup: &Setup,
    helped: &[&str],
    build: impl Fn(&Setup, &mut Simulation) -> W + 'static,
) -> Scenario {
    let build = move |setup: &Setup, sim: &mut Simulation| Box::new(build(setup, sim)) as _;
    erased(Rc::new(setup.clone()), helped.contains(&&*setup.case), Box::new(build))
}

type Build = Box<dyn Fn(&Setup, &mut Simulation) -> Box<dyn World>>;

fn erased(setup: Rc<Setup>, helped: bool, build: Build) -> Scenario {
    Scenario::new(move |sim| {
        let shared = Rc::new((build(&setup, sim), Rc::clone(&setup)));
        sim.spawn_each(setup.threads, &shared, |(world, setup), thread| {
            (0..setup.rounds).for_each(|round| world.round(setup, thread, round));
        });
        sim.spawn_each(helped.into(), &shared, |(world, setup), _| world.help(setup));
        move |sim: &Simulation| shared.0.judge(&shared.1, sim)
    })
}

/// Shares `object` with `sim`, so that a trace can name its words.
pub fn described<T: Inspect + 'static>(sim: &mut Simulation, object: T) -> Rc<T> {
    let object = Rc::new(object);
    sim.describe(object.clone());
    object
}
