//! `multiqueue`: how far from the front a pop is, against the number of internal queues.

pub(crate) mod costs;
pub(crate) mod distributions;

use costs::{concurrent_costs, expected_rank_error, rank_error, sequential_costs};
use renaming_harness::charts::{Axis, Basis::Simulated, Series};
use renaming_harness::reproduce::Formula;
use renaming_harness::reproduce::{Context, Definition, Figure, Findings, Statement, doubling};
use renaming_harness::{Error, Listing};
use renaming_sim::schedulers::Random;

use crate::shared::papers::RELAXED;

pub(crate) const EXPERIMENT: Definition = Definition {
    listing: Listing::new("multiqueue", "rank error and the gap between heads, against the queues"),
    paper: RELAXED,
    run,
};

const MEAN: Statement = Statement {
    name: "mean",
    place: "Theorem 7.1",
    says: "With enough of its m queues for each thread, the rank of a dequeued element is O(m) in \
        expectation.",
};
const WORST: Statement = Statement {
    name: "worst",
    place: "Theorem 7.1",
    says: "That rank is O(m log m) with high probability.",
};
const HEADS: Statement = Statement {
    name: "heads",
    place: "Section 7.1, Analysis",
    says: "The rank gap between the oldest and the youngest head of the m queues is O(log m).",
};
const HEADS_SCALED: Statement = Statement {
    name: "heads-scaled",
    place: "Section 7.1, in the units of the proof of Theorem 7.1",
    says: "That gap is O(log m) when ranks are counted in units of m.",
};

#[derive(Clone, Copy)]
enum Process {
    Concurrent,
    Sequential { choices: usize },
}

const PROCESSES: [(&str, Process); 3] = [
    ("a thread for 4 queues", Process::Concurrent),
    ("sequential process", Process::Sequential { choices: 2 }),
    ("one choice", Process::Sequential { choices: 1 }),
];

#[inline]
fn run(run: &Context) -> Result<Findings, Error> {
    let (most, pairs_each) = run.size((32, 400), (128, 1000), (1024, 4000));
    let sizes = doubling(4, most);
    let [means, rare, gaps] = run.sweep(1, PROCESSES, &sizes, |process, m, trial| {
        let (pairs, seed) = (pairs_each * m, trial.seed);
        let costs = match process {
            Process::Concurrent => concurrent_costs(m, m / 4, pairs, &mut Random::new(seed), seed)?,
            Process::Sequential { choices } => sequential_costs(m, choices, pairs, seed),
        };
        let rare = costs.ranks.exceeded_by(1.0 / (m * m) as f64);
        Ok([costs.ranks.mean(), rare, costs.head_gaps.mean()])
    })?;
    let priorities = rank_error(most, most / 4, pairs_each * most / 4, run.seed)?;

    let m_log_m = |m: f64| m * m.log2();
    // A quotient that is level but far too high passes the test of growth, so it has a limit too.
    let bounded = |claim: Statement, what, lines: &[Series; 3], formula: Formula, limit| {
        let claim = claim.simulated(&lines[0], ("A queue with one choice", &lines[2]), |line| {
            let quotient = format!("{what} / {}", formula.0);
            let highest = line.per(formula.1).highest();
            [
                Figure::new(format!("Highest {quotient}"), highest).at_most(limit),
                line.keeps_to(&quotient, "m", formula.1),
            ]
        });
        claim.beside(format!("The {what} at m = {most}"), lines[0].last())
    };
    let claims = vec![
        bounded(MEAN, "mean rank", &means, ("m", |m| m), 1.25)
            .beside("The same with priorities as keys", priorities)
            .beside("The same in theory, for the sequential process", expected_rank_error(most)),
        bounded(WORST, "rank that one pop in m^2 exceeds", &rare, ("(m log2 m)", m_log_m), 2.0),
        bounded(HEADS, "mean gap", &gaps, ("log2 m", f64::log2), 10.0).or_because(
            "The heads are m different items, so their ranks span at least m - 1. The proof divides \
             its weights by m, and in those units the bound is the next claim.",
        ),
        bounded(HEADS_SCALED, "mean gap", &gaps, ("(m log2 m)", m_log_m), 1.5),
    ];
    let chart = |name, title, lines: [Series; 3], (formula, of): Formula| {
        let axes = Axis::logs("queues, m", "older items");
        let formula = lines[0].beside(formula, of);
        Simulated.chart(name, title, axes, lines.into_iter().chain([formula]))
    };
    let theory: Formula = ("5m/6 - 1 + 1/(6m)", |m| expected_rank_error(m as usize));
    let charts = vec![
        chart("mean", "Mean rank error of a pop", means, theory),
        chart("rare", "Rank error that one pop in m^2 exceeds", rare, ("m log2 m", m_log_m)),
        chart("heads", "Mean rank gap between the queues' heads", gaps, ("m log2 m", m_log_m)),
    ];
    let setup = format!(
        "The paper's Algorithm 2: keys are the times of the pushes, and every pop makes two fresh \
         choices. It holds 200 items a queue, and a thread for every 4 queues pushes and pops under a \
         random schedule, {pairs_each} times a queue. The sequential process and the control are models."
    );
    Ok(Findings { setup, claims, charts })
}
