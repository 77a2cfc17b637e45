//! What the simulated threads do.

use std::{cell::Cell, iter, rc::Rc};

use renaming_core::memory::{Inspect, Memory, Native};
use renaming_harness::verify::Setup;
use renaming_sim::check::Scenario;
use renaming_sim::{History, Sim, Simulation, note, stopping};

use super::judge::{Call, judge};

/// - `alternate`: each thread pushes and then pops, so no pop may find the queue empty.
/// - `relay`: even threads push, and odd threads pop.
/// - `blocking`: the last thread pushes an item for each thread and round, waits until all are taken,
///   and closes the queue. The others, one at least, pop until then.
/// - `workers`: the threads work through a binary tree of tasks, two for each thread and round.
pub(super) const CASES: [&str; 4] = ["alternate", "relay", "blocking", "workers"];

/// One thread's way to a queue. It makes a call, and gives the item that came out.
pub(super) type Port<'a> = Box<dyn FnMut(Call) -> Option<u64> + 'a>;

/// A queue of numbers. One that cannot wait has only the first two cases.
pub(super) trait Checked: Inspect {
    fn port(&self) -> Port<'_>;
}

/// Takes the number of internal queues.
pub(super) type Make = fn(usize) -> Rc<dyn Checked>;

struct Stage {
    queue: Rc<dyn Checked>,
    history: History<Call, Option<u64>>,
    taken: Cell<usize>,
    threads: usize,
    rounds: usize,
}

pub(super) fn scenario(setup: &Setup, make: Make) -> Scenario {
    let Setup { case, threads, capacity, rounds, .. } = setup.clone();
    Scenario::new(move |sim| {
        let queue = make(capacity);
        sim.describe(queue.clone());
        // Each operation may wait for every other thread, and may look at every internal queue.
        sim.limit_steps(20_000 + (100 * threads * rounds * (threads + capacity)) as u64);
        let (history, taken) = Default::default();
        let stage = Rc::new(Stage { queue, history, taken, threads, rounds });
        let mut first = Vec::new();
        match case.as_str() {
            "alternate" => sim.spawn_each(threads, &stage, Stage::alternate),
            "relay" => sim.spawn_each(threads, &stage, Stage::relay),
            "blocking" => {
                sim.spawn_each((threads - 1).max(1), &stage, Stage::consume);
                sim.spawn_each(1, &stage, Stage::produce);
            }
            _ => {
                // This push is outside the simulation, whose seed does not reach it.
                Native::with_caller(|caller| caller.reseed(0));
                stage.queue.port()(Call::Push(*first.push_mut(0)));
                sim.spawn_each(threads, &stage, Stage::work);
            }
        }
        move |sim: &Simulation| {
            let mut port = stage.queue.port();
            let left: Vec<_> = iter::from_fn(|| port(Call::Pop)).collect();
            judge(&first, &stage.history.events(sim), &left)
        }
    })
}

impl Stage {
    fn call(&self, port: &mut Port<'_>, call: Call) -> Option<u64> {
        let item = self.history.record(call, || port(call));
        match (call, item) {
            (Call::Push(item), _) => note(format_args!("pushed {item}")),
            (Call::Close, _) => note(format_args!("closed")),
            (_, Some(item)) => note(format_args!("popped {item}")),
            (_, None) => note(format_args!("popped nothing")),
        }
        self.taken.update(|taken| taken + usize::from(item.is_some()));
        item
    }

    fn push(&self, port: &mut Port<'_>, item: usize) {
        self.call(port, Call::Push(item as u64));
    }

    fn alternate(&self, thread: usize) {
        let mut port = self.queue.port();
        for round in 0..self.rounds {
            self.push(&mut port, round * self.threads + thread);
            self.call(&mut port, Call::Pop);
        }
    }

    fn relay(&self, thread: usize) {
        let mut port = self.queue.port();
        for round in 0..self.rounds {
            if thread.is_multiple_of(2) {
                self.push(&mut port, round * self.threads + thread);
            } else {
                self.call(&mut port, Call::Pop);
            }
        }
    }

    fn consume(&self, _: usize) {
        let mut port = self.queue.port();
        while self.call(&mut port, Call::PopBlocking).is_some() {}
    }

    /// Closing wakes everyone, so it has to wait: otherwise it would hide a missed wake-up.
    fn produce(&self, _: usize) {
        let (mut port, items) = (self.queue.port(), self.threads * self.rounds);
        (0..items).for_each(|item| self.push(&mut port, item));
        while self.taken.get() < items && !stopping() {
            Sim::pause(0);
        }
        self.call(&mut port, Call::Close);
    }

    fn work(&self, _: usize) {
        let mut port = self.queue.port();
        while let Some(task) = self.call(&mut port, Call::NextTask) {
            let children = (1..=2).map(|side| 2 * task as usize + side);
            let children = children.filter(|&child| child < 2 * self.threads * self.rounds);
            children.for_each(|child| self.push(&mut port, child));
        }
    }
}
