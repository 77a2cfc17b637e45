//! `write-all`: the total work against the number of workers.

use renaming_harness::charts::{Axis, Basis::Simulated, Series};
use renaming_harness::reproduce::{Context, Definition, Findings, Statement, doubling};
use renaming_harness::{Error, Listing};

use super::contestants::Algorithm;
use super::simulate::{Schedule, name, work};
use crate::shared::papers::ANDERSON_WOLL;

pub(crate) const EXPERIMENT: Definition = Definition {
    listing: Listing::new("write-all", "work against the number of threads"),
    paper: ANDERSON_WOLL,
    run,
};

const RANDOM: Statement = Statement {
    name: "random",
    place: "the first lemma on randomized Write-All",
    says: "If p threads each take the blocks in a random order, they write n >= p^2 cells with \
        O(n log p) work, with high probability.",
};
const TWO_LEVEL: Statement = Statement {
    name: "two-level",
    place: "the second lemma on randomized Write-All",
    says: "Two levels of blocks serve fewer cells a thread, for slightly more work a cell.",
};
const TREE: Statement = Statement {
    name: "tree",
    place: "the main theorem on simulation",
    says: "A deterministic tree of completion bits does O(p^e) work a cell under any schedule, for an \
        e below 1 that its permutations decide.",
};

#[inline]
fn run(run: &Context) -> Result<Findings, Error> {
    let (most, cells) = run.size((64, 1024), (256, 4096), (512, 65_536));
    let contestants = [
        Some(Algorithm::Default),
        Some(Algorithm::Tree),
        Some(Algorithm::Random),
        Some(Algorithm::TwoLevel),
        None,
    ]
    .map(|algorithm| (name(algorithm), algorithm));
    let sweep = |schedule| {
        run.sweep(1, contestants, &doubling(2, most), |algorithm, workers, trial| {
            let work = work(algorithm, schedule, workers, cells, trial.seed)?;
            Ok([work.cost.steps, work.runs].map(|total| total as f64 / cells as f64))
        })
    };
    let ([lock_step, _], [steps, writes]) =
        (sweep(Schedule::LockStep)?, sweep(Schedule::Adversary)?);

    let [_, tree, random, two_level, naive] = &steps;
    let control = (&*naive.name, naive);
    let claims = vec![
        RANDOM.simulated(random, control, |line| {
            let roomy = Series::of("", line.pairs().filter(|&(p, _)| p * p <= cells as f64));
            [roomy.keeps_to("work / (n log p)", "p", f64::log2)]
        }),
        TWO_LEVEL
            .simulated(two_level, control, |line| {
                [line.keeps_to("work / (n log^2 p)", "p", |p| p.log2().powi(2))]
            })
            .beside(format!("Work over one level's, p = {most}"), two_level.last() / random.last()),
        TREE.simulated(tree, control, |line| {
            [line.keeps_to("work / (n p^0.585)", "p", |p| p.powf(0.585))]
        })
        .beside(format!("Steps a cell, p = {most}"), tree.last()),
    ];
    let axes = |y| (Axis::log("threads, p"), Axis::log(y));
    let charts = vec![
        Simulated.chart("adversary", "Work under an adversary", axes("steps a cell"), steps),
        Simulated.chart("writes", "Writes under an adversary", axes("writes a cell"), writes),
        Simulated.chart("lock-step", "Work in lock step", axes("steps a cell"), lock_step),
    ];
    let setup = format!(
        "Up to {most} threads write n = {cells} cells, and work is the steps of them all. The claims \
         are tested under an adversary that stops each thread just before a write, and releases only \
         the largest crowd. The tree has 4 children a node, and permutations of contention 9, which \
         makes e = log 9 / log 4 - 1 = 0.585."
    );
    Ok(Findings { setup, claims, charts })
}
