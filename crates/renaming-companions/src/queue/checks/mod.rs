//! What `verify` runs on the queues. They take locks, so no thread is frozen.
//!
//! A setup's capacity is the number of internal queues.

mod cases;
mod judge;

use std::rc::Rc;

use cases::{CASES, Checked, Make, Port, scenario};
use judge::Call;
use relaxed_queue::{MultiQueue, QueueConfig, RelaxedFifo};
use renaming_core::memory::{Inspect, Memory, Visit};
use renaming_harness::Listing;
use renaming_harness::verify::{Setup, Subject};
use renaming_sim::{Sim, check::Plan};

/// Small, so that a few operations both repeat a draw and make a new one.
const STICKINESS: usize = 2;

fn config(queues: usize) -> QueueConfig {
    QueueConfig::tuned().queues(queues).stickiness(STICKINESS)
}

pub(super) fn priority_subjects() -> Vec<Subject> {
    let single_pass = Listing::baseline(
        "broken-single-pass",
        "a pop that gives up after one look at each internal queue",
    );
    vec![
        sound("multiqueue", "MultiQueue handles, with stickiness 2", |m| keyed::<u64>(config(m))),
        sound("multiqueue-paper", "the plain form", |m| {
            keyed::<u64>(QueueConfig::paper().queues(m))
        }),
        sound("multiqueue-any-key", "keys that are compared under the locks", |m| {
            keyed::<u128>(config(m))
        }),
        Subject::new(single_pass, &CASES[..1], |setup| Ok(scenario(setup, SinglePass::make)))
            .property(EMPTY)
            .check(Setup::new("alternate", 2, 2, 2), Plan::new().exhaustive(2).random(2_000))
            .broken(),
    ]
}

pub(super) fn fifo_subjects() -> Vec<Subject> {
    vec![sound("relaxed-fifo", "RelaxedFifo handles, with stickiness 2", |queues| {
        Rc::new(RelaxedFifo::try_with_config_in(1, config(queues), Sim).expect(IN_RANGE))
    })]
}

const IN_RANGE: &str = "a setup's capacity is a valid number of queues";
const EMPTY: &str = "None only if the queue was empty at some instant";

fn keyed<K: Ord + From<u64> + 'static>(config: QueueConfig) -> Rc<dyn Checked> {
    Rc::new(MultiQueue::<K, u64, Sim>::try_with_config_in(1, config, Sim).expect(IN_RANGE))
}

fn sound(name: &'static str, summary: &'static str, make: Make) -> Subject {
    let search = |preemptions| Plan::new().exhaustive(preemptions).random(100);
    let listing = Listing::ours(name, summary);
    Subject::new(listing, &CASES, move |setup| Ok(scenario(setup, make)))
        .property("every item comes out exactly once")
        .property(EMPTY)
        .property("a blocking pop misses no push, and ends only after close")
        .property("workers end when all work is done, and no sooner")
        .check(Setup::new("alternate", 2, 2, 2), search(2))
        .check(Setup::new("relay", 2, 2, 2), search(2))
        // One sleeper: two would keep disturbing each other's wait, and give the search no end.
        .check(Setup::new("blocking", 2, 2, 1), search(2))
        .check(Setup::new("workers", 2, 2, 1), search(2))
        .check(Setup::new("alternate", 4, 3, 3), Plan::new().random(300))
        .check(Setup::new("relay", 4, 1, 3), Plan::new().random(100))
        .check(Setup::new("blocking", 4, 3, 2), Plan::new().random(200))
        .check(Setup::new("workers", 3, 3, 2), Plan::new().random(200))
}

impl<K: Ord + From<u64>> Checked for MultiQueue<K, u64, Sim> {
    fn port(&self) -> Port<'_> {
        let mut handle = self.handle();
        Box::new(move |call| {
            match call {
                Call::Pop => return Some(handle.pop()?.1),
                Call::PopBlocking => return Some(handle.pop_blocking()?.1),
                Call::NextTask => return Some(handle.next_task()?.1),
                Call::Push(item) => handle.push(item.into(), item),
                Call::Close => self.close(),
            }
            None
        })
    }
}

impl Checked for RelaxedFifo<u64, Sim> {
    fn port(&self) -> Port<'_> {
        let mut handle = self.handle();
        Box::new(move |call| {
            match call {
                Call::Pop => return handle.pop(),
                Call::PopBlocking => return handle.pop_blocking(),
                Call::NextTask => return handle.next_task(),
                Call::Push(item) => handle.push(item),
                Call::Close => self.close(),
            }
            None
        })
    }
}

/// Separate exact queues, and a pop that looks at each once. It misses an item that arrives behind it
/// while another leaves ahead of it.
struct SinglePass(Vec<Rc<dyn Checked>>);

impl SinglePass {
    fn make(queues: usize) -> Rc<dyn Checked> {
        Rc::new(Self((0..queues).map(|_| keyed::<u64>(QueueConfig::paper().queues(1))).collect()))
    }
}

impl Inspect for SinglePass {
    fn inspect(&self, visit: &mut Visit<'_>) {
        for (part, queue) in self.0.iter().enumerate() {
            queue.inspect(&mut |word, name| visit(word, format_args!("part {part} {name}")));
        }
    }
}

impl Checked for SinglePass {
    fn port(&self) -> Port<'_> {
        Box::new(|call| {
            let first = Sim::with_caller(|caller| caller.below(self.0.len()));
            let parts = if let Call::Push(_) = call { 1 } else { self.0.len() };
            self.0.iter().cycle().skip(first).take(parts).find_map(|part| part.port()(call))
        })
    }
}
