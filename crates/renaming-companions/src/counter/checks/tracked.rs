//! What `verify` checks of the `TrackedCounter`.

use std::{cell::Cell, rc::Rc};

use multicounter::{CounterConfig, MultiCounter, TrackedCounter};
use renaming_harness::verify::{self, PROGRESS, Setup, Subject, Witness};
use renaming_harness::world::{World, described, scenario};
use renaming_sim::check::Violation;
use renaming_sim::{Sim, Simulation, note};

use crate::counter::contestants::TRACKED;

struct Reporters {
    counter: Rc<TrackedCounter<Sim>>,
    /// How many increments have begun, and how many have returned.
    begun: Cell<u64>,
    done: Cell<u64>,
    /// The sum of all reports.
    reported: Cell<u64>,
    witness: Witness,
}

impl Reporters {
    /// The capacity is the number of bins.
    fn new(setup: &Setup, sim: &mut Simulation) -> Self {
        let config = CounterConfig::paper().batch(2);
        let bins = MultiCounter::try_with_config_in(setup.capacity, config, Sim);
        let counter = described(sim, TrackedCounter::from(bins.expect("the bins are valid")));
        let (begun, done, reported, witness) = Default::default();
        Self { counter, begun, done, reported, witness }
    }

    fn check_total(&self) {
        let (least, total, most) = (self.done.get(), self.counter.total(), self.begun.get());
        let detail = format_args!("the total is {total}, and should be from {least} to {most}");
        self.witness.require((least..=most).contains(&total), "exact total", detail);
    }
}

impl World for Reporters {
    /// Each round fills a batch and leaves one increment in the handle, and reports with that still held.
    fn round(&self, _: &Setup, _: usize, _: usize) {
        let mut handle = self.counter.handle();
        for _ in 0..3 {
            self.begun.update(|begun| begun + 1);
            handle.increment();
            self.done.update(|done| done + 1);
        }
        self.check_total();
        let taken = self.counter.take();
        note(format_args!("reported {taken}"));
        self.reported.update(|reported| reported.saturating_add(taken));
    }

    fn judge(&self, _: &Setup, sim: &Simulation) -> Result<(), Violation> {
        self.check_total();
        let (reported, begun) = (self.reported.get(), self.begun.get());
        // A frozen thread may keep a report to itself.
        let adds_up = reported == begun || (reported < begun && !sim.all_finished());
        self.witness.require(
            adds_up,
            "reports",
            format_args!("{reported} were reported of {begun}"),
        );
        self.witness.verdict()
    }
}

pub(super) fn subject() -> Subject {
    Subject::new(TRACKED, &["report"], |setup| Ok(scenario(setup, &[], Reporters::new)))
        .property(
            "a total lies between the counts at its call and its return, with what handles hold",
        )
        .property("each increment is in exactly one report")
        .property(PROGRESS)
        .check(Setup::new("report", 2, 1, 1), verify::search(2))
        .check(Setup::new("report", 6, 2, 2), verify::sample(100))
}
