//! `distributions`: what distributional linearizability promises, for the counter and the queue.
//!
//! Each schedule gives the operations a distribution of costs. It is set beside that of the relaxed
//! sequential process.

use multicounter::CounterConfig;
use renaming_harness::charts::Axis;
use renaming_harness::reproduce::{Context, Definition, Distribution, Figure, Findings};
use renaming_harness::reproduce::{Source, Statement};
use renaming_harness::{Error, Listing};
use renaming_sim::Scheduler;
use renaming_sim::schedulers::{LockStep, Random};

use super::costs::{concurrent_costs, sequential_costs};
use crate::counter::claims::errors::{concurrent_errors, sequential_errors};
use crate::shared::papers::RELAXED;

pub(crate) const EXPERIMENT: Definition = Definition {
    listing: Listing::new(
        "distributions",
        "costs under concurrency, beside the sequential process's",
    ),
    paper: RELAXED,
    run,
};

const M: usize = 32;
/// m log2 m, the cost that the theorems make rare.
const HIGH: u64 = (M * M.ilog2() as usize) as u64;
/// The theorems ask for m >= Cn, and their proof takes C in the thousands. Here it is 8.
const FEW: usize = M / 8;
/// Outside the theorems.
const MANY: usize = 8 * M;

const COUNTER_TAIL: Statement = Statement {
    name: "counter-tail",
    place: "Definition 5.2, Theorem 6.1",
    says: "Under any fixed schedule, a read is rarely further than O(m log m) from the true count.",
};
const QUEUE_TAIL: Statement = Statement {
    name: "queue-tail",
    place: "Definition 5.2, Theorem 7.1",
    says: "Under any fixed schedule, a pop rarely passes over more than O(m log m) items.",
};
const COUNTER_CLOSE: Statement = Statement {
    name: "counter-close",
    place: "docs/distributional-linearizability.md",
    says: "With 8 counters a thread, the errors of reads are distributed nearly as in the sequential \
        process.",
};
const QUEUE_CLOSE: Statement = Statement {
    name: "queue-close",
    place: "docs/distributional-linearizability.md",
    says: "With 8 queues a thread, the ranks of pops are distributed nearly as in the sequential \
        process.",
};

/// The costs of one data structure.
struct Runs {
    sequential: Distribution,
    random: Distribution,
    lock_step: Distribution,
    crowded: Distribution,
    one_choice: Distribution,
}

#[inline]
fn run(run: &Context) -> Result<Findings, Error> {
    let (operations, seed) = (run.size(16_000, 400_000, 4_000_000), run.seed);
    let random = || Random::new(seed);

    (run.announce)("multicounter");
    let paper = CounterConfig::paper();
    let errors = |config, threads, schedule: &mut dyn Scheduler| {
        concurrent_errors((M, config), threads, operations as u64, schedule, seed)
    };
    let counter = Runs {
        sequential: sequential_errors(M, operations as u64, seed),
        random: errors(paper, FEW, &mut random())?,
        lock_step: errors(paper, FEW, &mut LockStep::new())?,
        crowded: errors(paper, MANY, &mut LockStep::new())?,
        one_choice: errors(paper.one_choice(), FEW, &mut random())?,
    };
    (run.announce)("multiqueue");
    let ranks = |threads, schedule: &mut dyn Scheduler| {
        concurrent_costs(M, threads, operations, schedule, seed).map(|costs| costs.ranks)
    };
    let queue = Runs {
        sequential: sequential_costs(M, 2, operations, seed).ranks,
        random: ranks(FEW, &mut random())?,
        lock_step: ranks(FEW, &mut LockStep::new())?,
        crowded: ranks(M, &mut LockStep::new())?,
        one_choice: sequential_costs(M, 1, operations, seed).ranks,
    };

    let setup = format!(
        "There are m = {M} counters or queues, and {operations} operations a run. The cost of a read \
         is its distance from the increments that have returned, and that of a pop is the older \
         items that it passes over. The library's code runs on {FEW} threads, under a random schedule \
         and in lock step, where all threads look before any writes. The sequential processes are \
         models. The distance of two distributions is the greatest difference between their tails."
    );
    let mut found = Findings::new(setup);
    counter.judge(("counter", "Error of a read"), [COUNTER_TAIL, COUNTER_CLOSE], MANY, &mut found);
    queue.judge(("queue", "Rank of a pop"), [QUEUE_TAIL, QUEUE_CLOSE], M, &mut found);
    Ok(found)
}

impl Runs {
    #[inline]
    fn judge(
        &self,
        (name, cost): (&str, &str),
        [tail, close]: [Statement; 2],
        crowd: usize,
        found: &mut Findings,
    ) {
        let ours = [("random schedule", &self.random), ("lock step", &self.lock_step)];
        let control = ("One choice", [("one choice", &self.one_choice); 2]);
        let percent_high = |costs: &Distribution| 100.0 * costs.share_above(HIGH);
        let rare = |(schedule, costs)| {
            Figure::new(format!("Costs above m log2 m, %, {schedule}"), percent_high(costs))
                .at_most(100.0 / M as f64)
        };
        let near = |(schedule, costs)| {
            let quantity = format!("Distance from the sequential process, {schedule}");
            Figure::new(quantity, self.sequential.distance(costs)).at_most(0.1)
        };
        let crowded = format!("{crowd} threads in lock step");
        found.claims.extend([
            tail.simulated(ours, control, |runs| runs.map(rare))
                .beside("The same in the sequential process", percent_high(&self.sequential))
                .beside(format!("The same with {crowded}"), percent_high(&self.crowded)),
            close
                .simulated(ours, control, |runs| runs.map(near))
                .beside(format!("The same with {crowded}"), self.sequential.distance(&self.crowded))
                .beside("Mean cost in the sequential process", self.sequential.mean())
                .beside("Mean cost, random schedule", self.random.mean())
                .beside("Mean cost, lock step", self.lock_step.mean())
                .beside(format!("Mean cost with {crowded}"), self.crowded.mean())
                .beside("Mean cost with one choice", self.one_choice.mean())
                .counted_as(Source::Library),
        ]);
        let lines = [
            ("sequential process", &self.sequential),
            (&format!("{FEW} threads, random schedule"), &self.random),
            (&format!("{FEW} threads in lock step"), &self.lock_step),
            (&crowded, &self.crowded),
            ("one choice", &self.one_choice),
        ];
        let lines = lines.map(|(name, costs)| costs.tail(name, (0..=2 * HIGH).step_by(M / 2)));
        let axes = (Axis::linear("cost"), Axis::log("share of operations that cost more"));
        found.plot(name, &format!("{cost}, m = {M}"), axes, &lines);
    }
}
