//! What a pop costs: on the library's queue in the simulator, and in the paper's sequential process.

use std::{cell::RefCell, collections::VecDeque, rc::Rc};

use relaxed_queue::{MultiQueue, QueueConfig};
use renaming_core::Caller;
use renaming_core::memory::{Inspect, Memory, Native};
use renaming_harness::Error;
use renaming_harness::reproduce::Distribution;
use renaming_sim::{Scheduler, Sim, Simulation};

use crate::queue::simulate::simulate;
use crate::queue::workloads::{Shape, Workload};

/// The items in each internal queue, on average. It is far more than two choices let a head lag.
const DEPTH: usize = 200;

/// The long-run mean rank error of the sequential two-choice process over `queues` queues, from
/// Walzer and Williams, "A Simple yet Exact Analysis of the MultiQueue".
pub(crate) fn expected_rank_error(queues: usize) -> f64 {
    let m = queues as f64;
    5.0 * m / 6.0 - 1.0 + 1.0 / (6.0 * m)
}

/// The mean rank error of `pairs` pushes and pops of priorities, on the paper's form with `queues` queues.
///
/// With one thread this is the process of [`expected_rank_error`], and 1,000 pairs a queue come within
/// a few percent of it. With more, Theorem 7.1 promises a mean of O(m) and a worst of O(m log m) as
/// long as there are several queues a thread.
pub(crate) fn rank_error(
    queues: usize,
    threads: usize,
    pairs: usize,
    seed: u64,
) -> Result<f64, Error> {
    // The theory takes it that no queue runs empty and that new keys are not near the front.
    let shape = Shape { workload: Workload::Monotonic, threads, items: 1_000 * queues };
    let sample = simulate(shape, QueueConfig::paper().queues(queues), Some(pairs), seed)?;
    Ok(sample.get("rank_mean").unwrap_or(f64::NAN))
}

/// What the pops of the paper's Algorithm 2 cost, whose keys are the times of the pushes. The first
/// quarter of a run is left out.
pub(crate) struct Costs {
    /// For each pop, the older items that it passed over.
    pub(crate) ranks: Distribution,
    /// After every m-th pop, the rank of the youngest head of a queue. The oldest has rank 0.
    pub(crate) head_gaps: Distribution,
}

/// The sequential specification, a FIFO queue, against which each pop is charged.
#[derive(Default)]
struct Ledger {
    clock: u64,
    queued: VecDeque<u64>,
    ranks: Vec<u64>,
    head_gaps: Vec<u64>,
}

impl Ledger {
    fn push(&mut self) -> u64 {
        self.clock += 1;
        self.queued.push_back(self.clock);
        self.clock
    }

    fn pop(&mut self, key: u64) {
        let rank = self.queued.binary_search(&key).expect("an item came out twice");
        self.queued.remove(rank);
        self.ranks.push(rank as u64);
    }

    /// Records the gap between the heads, once for every `queues` pops.
    fn watch_heads(&mut self, queues: usize, youngest_head: impl FnOnce() -> u64) {
        if self.head_gaps.len() < self.ranks.len() / queues {
            let head = youngest_head();
            self.head_gaps.push(self.queued.partition_point(|&key| key < head) as u64);
        }
    }

    fn costs(self) -> Costs {
        let settled = |mut all: Vec<u64>| Distribution::of(all.split_off(all.len() / 4));
        Costs { ranks: settled(self.ranks), head_gaps: settled(self.head_gaps) }
    }
}

/// The sequential process, which is written out here so that it owes nothing to the library. A pop
/// takes the oldest head of `choices` random queues.
pub(crate) fn sequential_costs(queues: usize, choices: usize, pairs: usize, seed: u64) -> Costs {
    let (mut ledger, dice) = (Ledger::default(), Caller::seeded(seed));
    let mut all = vec![VecDeque::new(); queues];
    (0..DEPTH * queues).for_each(|_| all[dice.below(queues)].push_back(ledger.push()));
    for _ in 0..pairs {
        all[dice.below(queues)].push_back(ledger.push());
        let key = loop {
            let drawn = (0..choices).map(|_| dice.below(queues));
            let best = drawn.filter_map(|at| Some((*all[at].front()?, at))).min();
            if let Some(key) = best.and_then(|(_, at)| all[at].pop_front()) {
                break key;
            }
        };
        ledger.pop(key);
        let heads = all.iter().filter_map(VecDeque::front);
        ledger.watch_heads(queues, || heads.max().map_or(0, |&key| key));
    }
    ledger.costs()
}

/// The library's queue, on which `threads` threads push and pop in turn under `scheduler`. A pop is
/// charged when it returns.
pub(crate) fn concurrent_costs(
    queues: usize,
    threads: usize,
    pairs: usize,
    scheduler: &mut dyn Scheduler,
    seed: u64,
) -> Result<Costs, Error> {
    let config = QueueConfig::paper().queues(queues);
    let queue = MultiQueue::<u64, u64, Sim>::try_with_config_in(threads, config, Sim)?;
    let mut ledger = Ledger::default();
    Native::with_caller(|caller| caller.reseed(!seed));
    (0..DEPTH * queues).for_each(|_| queue.push(ledger.push(), 0));
    let shared = Rc::new((queue, RefCell::new(ledger)));
    Simulation::scope(seed, |sim| {
        sim.spawn_each(threads, &shared, move |(queue, ledger), _| {
            for _ in 0..pairs.div_ceil(threads) {
                let now = ledger.borrow_mut().push();
                queue.push(now, 0);
                let (key, _) = queue.pop().expect("the queue is never empty");
                ledger.borrow_mut().pop(key);
            }
        });
        sim.run(&mut |sim: &Simulation| {
            shared.1.borrow_mut().watch_heads(queues, || youngest_head(&shared.0));
            scheduler.pick(sim)
        })
    })?;
    Ok(shared.1.take().costs())
}

/// The greatest first key of an internal queue. Between two steps, looking does not disturb a run.
fn youngest_head(queue: &impl Inspect) -> u64 {
    let mut youngest = None;
    queue.inspect(&mut |word, name| {
        if word.peek() != u64::MAX && name.to_string().ends_with(" top") {
            youngest = youngest.max(Some(word.peek()));
        }
    });
    youngest.expect("each internal queue shows its top")
}
