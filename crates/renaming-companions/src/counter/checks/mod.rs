//! What `verify` checks of the counter, and what a student can see in its trace.

mod tracked;

use std::{cell::Cell, rc::Rc};

use multicounter::{CounterConfig, MultiCounter};
use renaming_harness::verify::{PROGRESS, Setup, Subject, Witness, search};
use renaming_harness::world::{World, described, scenario};
use renaming_sim::check::{Plan, Violation};
use renaming_sim::{Sim, Simulation, measure, note};

use super::contestants::PAPER;

/// `increment` is the paper's operation alone, `read` adds an observer, and in `batch` the threads add
/// small and large amounts through handles, beside an observer. The capacity is the number of bins.
const CASES: [&str; 3] = ["increment", "read", "batch"];
const BATCH: usize = 2;

struct Counted {
    counter: Rc<MultiCounter<Sim>>,
    /// The total of the updates that have begun, and of those that have returned and are flushed.
    begun: Cell<u64>,
    done: Cell<u64>,
    witness: Witness,
}

impl Counted {
    fn new(setup: &Setup, sim: &mut Simulation) -> Self {
        let config = CounterConfig::paper().batch(if setup.case == "batch" { BATCH } else { 1 });
        let counter = MultiCounter::try_with_config_in(setup.capacity, config, Sim);
        // No operation waits, so the threads' own step bounds are the limit.
        sim.limit_steps(u64::MAX);
        let (begun, done, witness) = Default::default();
        Self { counter: described(sim, counter.expect("the bins are valid")), begun, done, witness }
    }

    fn update(&self, amount: u64, most_steps: u64, update: impl FnOnce()) {
        self.begun.update(|begun| begun + amount);
        let steps = measure(update).1.steps;
        self.done.update(|done| done + amount);
        note(format_args!("added {amount}"));
        let detail = format_args!("an update took {steps} steps");
        self.witness.require(steps <= most_steps, "step bound", detail);
    }

    /// One amount that waits in the handle, and one that is too large for the bins.
    fn add_through_a_handle(&self) {
        let bins = self.counter.counters() as u64;
        let large = bins * BATCH as u64;
        self.update(large + 2, 4 * bins + 6, || {
            let mut handle = self.counter.handle();
            handle.increment();
            handle.add(large);
            handle.increment();
        });
    }

    fn check_sum(&self) -> u64 {
        let (least, sum, most) = (self.done.get(), self.counter.sum(), self.begun.get());
        let detail = format_args!("the sum is {sum}, and should be from {least} to {most}");
        self.witness.require((least..=most).contains(&sum), "no lost update", detail);
        sum
    }
}

impl World for Counted {
    fn round(&self, setup: &Setup, _: usize, _: usize) {
        match &*setup.case {
            "batch" => self.add_through_a_handle(),
            _ => self.update(1, 3, || self.counter.increment()),
        }
    }

    fn help(&self, setup: &Setup) {
        let read_steps = 1 + u64::from(setup.case == "batch");
        let (mut reader, mut shown) = (self.counter.monotonic_reader(), 0);
        for _ in 0..setup.rounds {
            let (estimate, cost) = measure(|| reader.read());
            note(format_args!("estimate {estimate}"));
            let (quick, rising) = (cost.steps <= read_steps, estimate >= shown);
            self.witness.require(quick, "step bound", format_args!("a read took {cost:?}"));
            self.witness.require(
                rising,
                "monotonic reads",
                format_args!("{estimate} after {shown}"),
            );
            shown = estimate;

            let (far, cost) = measure(|| self.counter.has_reached(1 << 60));
            let detail = format_args!("a far threshold gave {far} in {} steps", cost.steps);
            self.witness.require(!far && cost.steps <= read_steps, "threshold", detail);
            let sum = self.check_sum();
            note(format_args!("sum {sum}"));
        }
    }

    fn judge(&self, _: &Setup, _: &Simulation) -> Result<(), Violation> {
        self.check_sum();
        self.witness.verdict()
    }
}

pub(super) fn subjects() -> Vec<Subject> {
    vec![subject(), tracked::subject()]
}

fn subject() -> Subject {
    Subject::new(PAPER, &CASES, |setup| Ok(scenario(setup, &CASES[1..], Counted::new)))
        .property("no lost update; a sum lies between the counts at its call and its return")
        .property(
            "3 steps an increment, and 1 for a read or a far threshold (2 after a large amount)",
        )
        .property("a monotonic reader never goes backwards")
        .property(PROGRESS)
        .check(Setup::new("increment", 3, 2, 2), search(2))
        .check(Setup::new("read", 2, 3, 2), search(2))
        .check(Setup::new("batch", 2, 2, 1), search(2))
        .check(Setup::new("batch", 5, 4, 3), Plan::new().random(100).freeze_many(100))
}
