//! `union-find`: the worst cases that Anderson and Woll build, and their two cures.

mod chains;
mod failures;
mod random_unions;
mod ranks_first;

use chains::{Order, equal_rank_chain, lock_step_traversal, lock_step_unions};
use random_unions::Adversary;
use renaming_harness::charts::Axis;
use renaming_harness::reproduce::{Context, Definition, Figure, Findings, Statement, doubling};
use renaming_harness::{Error, Listing};

use crate::shared::papers::ANDERSON_WOLL;

pub(crate) const EXPERIMENT: Definition = Definition {
    listing: Listing::new("union-find", "equal-rank chains, set root and random batches"),
    paper: ANDERSON_WOLL,
    run,
};

const CHAIN: Statement = Statement {
    name: "chain",
    place: "the lemma on chains of equal rank",
    says: "Two threads can be interleaved so that their unions chain all n elements at one rank.",
};
const SET_ROOT: Statement = Statement {
    name: "set-root",
    place: "the lemma on set root",
    says: "With set root a thread adds only a few links to such a chain, so its length is bounded by \
        the number of threads and not of elements.",
};
const LOCK_STEP: Statement = Statement {
    name: "lock-step",
    place: "the theorem on the adversary's strength",
    says: "An adversary can keep threads in lock step along a chain, so that none gains from the \
        others' compression and each pays for its whole length.",
};
const BATCHES: Statement = Statement {
    name: "random-batches",
    place: "the theorem on the coarse-grained algorithm",
    says: "Running each batch of requests in random order keeps the chains short, and so lowers the \
        expected work.",
};
const FAILURES: Statement = Statement {
    name: "failures",
    place: "the theorem on rank and compress failures",
    says: "Once failed compare-and-swaps are counted apart, the rest of the work is far below the \
        worst case's p steps an operation.",
};
const RANDOM_UNIONS: Statement = Statement {
    name: "random-unions",
    place: "the theorem on the random union algorithm",
    says: "If a coin decides the direction of a link, an adversary that sees the coins can very likely \
        build a chain of p / log p links.",
};
const RANKS_FIRST: Statement = Statement {
    name: "ranks-first",
    place: "the lemmas on the coarse-grained algorithm",
    says: "If a union sets its roots' ranks before it links, random batches put few edges into chains \
        of equal rank.",
};

#[inline]
fn run(run: &Context) -> Result<Findings, Error> {
    let (most, elements) = run.size((64, 512), (256, 2048), (1024, 16_384));
    let threads = doubling(2, most);
    let contestants = [("without set root", false), ("with set root", true)];
    let [leapfrog] =
        run.sweep(1, contestants, &doubling(8, elements), |set_root, elements, _| {
            Ok([equal_rank_chain(elements, set_root)?.longest as f64])
        })?;
    let [[chain], [together], [apart]] =
        run.sweep(1, [("finds", ())], &threads, |(), threads, _| {
            let walk = lock_step_traversal(threads)?;
            Ok([walk.chain as f64, walk.lock_step, walk.one_by_one])
        })?;
    let orders = [("given order", Order::Given), ("random batch", Order::RandomBatch(run.seed))];
    let [chains, steps] = run.sweep(1, orders, &threads, |order, threads, _| {
        let outcome = lock_step_unions(threads, elements, true, order)?;
        Ok([outcome.longest as f64, outcome.steps_per_union])
    })?;

    let uncured = lock_step_unions(most, elements, false, Order::Given)?.longest as f64;

    let (bare, with_set_root) = (&*leapfrog[0].name, &*leapfrog[1].name);
    let claims = vec![
        CHAIN.simulated(&leapfrog[0], (with_set_root, &leapfrog[1]), |line| {
            let quantity = "Links of the longest chain over n - 1, lowest";
            [Figure::new(quantity, line.per(|n| n - 1.0).lowest()).at_least(1.0)]
        }),
        SET_ROOT.simulated(
            (leapfrog[1].highest(), chains[0].per(|p| p).highest()),
            (bare, (leapfrog[0].highest(), uncured / most as f64)),
            |(of_two, each)| {
                [
                    Figure::new("Links for each of those two threads, most", of_two / 2.0),
                    Figure::new("Links for each thread in lock step, most", each),
                ]
                .map(|figure| figure.at_most(3.0))
            },
        ),
        LOCK_STEP
            .simulated(&together, ("One find after another", &apart), |finds| {
                let quantity = "Steps of a find for each link, lowest";
                [Figure::new(quantity, finds.over(&chain).lowest()).at_least(1.0)]
            })
            .beside(format!("Steps of a find, {most} threads in lock step"), together.last())
            .beside("The same, one after another", apart.last()),
        BATCHES.simulated(1, ("The given order", 0), |order| {
            let quantity = format!("Steps over those of the given order, {most} threads");
            [
                short_chain(chains[order].last(), most),
                Figure::new(quantity, steps[order].last() / steps[0].last()).at_most(0.5),
            ]
        }),
    ];
    let setup = format!(
        "Threads unite each of up to {elements} elements with the next, under the paper's adversarial \
         schedules: two that leapfrog, and up to {most} in lock step. A failure is charged 3 steps, \
         which is one round of path halving. Random unions, and the union that sets ranks first, are \
         models: the library has neither."
    );
    let mut found = Findings { claims, ..Findings::new(setup) };
    let axes = Axis::logs("elements", "links");
    found.plot("chain", "Longest equal-rank chain, two threads", axes, &leapfrog);
    let finds = [together.named("in lock step"), apart.named("one after another")];
    let axes = Axis::logs("threads, and links", "steps a find");
    found.plot("traversal", "Finds along one chain", axes, &finds);
    let axes = |y| Axis::logs("threads", y);
    found.plot("batch-chain", "Longest equal-rank chain, in lock step", axes("links"), &chains);
    found.plot("batch-steps", "Unions in lock step", axes("steps a union"), &steps);
    by_failures(run, most.min(256), &mut found)?;
    against_random_unions(run, most, &mut found)?;
    with_ranks_first(run, most, elements, &mut found)?;
    Ok(found)
}

#[inline]
fn short_chain(links: f64, threads: usize) -> Figure {
    let quantity = format!("Links of the longest chain for each of {threads} threads");
    Figure::new(quantity, links / threads as f64).at_most(0.25)
}

#[inline]
fn by_failures(run: &Context, most: usize, found: &mut Findings) -> Result<(), Error> {
    let contestants = [("union-find", true), ("Finds that never compress", false)];
    let [[steps, _], [failed, _], [rest, control]] =
        run.sweep(1, contestants, &doubling(4, most), |compress, threads, _| {
            let case = if compress { failures::worst_case } else { failures::without_compression };
            case(threads).map(|work| [work.steps, work.failures, work.beyond_failures()])
        })?;
    let claim = FAILURES.simulated(&rest, (&control.name, &control), |line| {
        [line.keeps_to("steps beyond failures, per operation,", "p", |_| 1.0)]
    });
    found.claims.push(
        claim
            .beside(format!("Steps per operation, p = {most}"), steps.last())
            .beside("Failures per operation", failed.last())
            .beside("Steps beyond them", rest.last()),
    );
    let lines =
        [steps.named("steps"), failed.named("failures"), rest.named("steps beyond failures")];
    let axes = Axis::logs("threads", "per operation");
    found.plot("failures", "Work and failures in the worst case", axes, &lines);
    Ok(())
}

#[inline]
fn against_random_unions(run: &Context, most: usize, found: &mut Findings) -> Result<(), Error> {
    let adversaries = [
        ("An adversary that sees the coins", Adversary::Adaptive),
        ("An adversary that cannot see the coins", Adversary::Oblivious),
    ];
    let [chains] =
        run.sweep(15, adversaries, &doubling(8, most), |adversary, threads, trial| {
            Ok([random_unions::longest_chain(threads, adversary, trial.seed)? as f64])
        })?;
    let whole = chains[0].beside("p / log2 p", |p| random_unions::links(p as usize) as f64);
    found.claims.push(RANDOM_UNIONS.simulated(&chains[0], (&chains[1].name, &chains[1]), |line| {
        let quantity = format!("Longest chain over p / log2 p, median of 15 runs, p = {most}");
        [Figure::new(quantity, line.last() / whole.last()).at_least(1.0)]
    }));
    let (axes, lines) = (Axis::logs("threads", "links"), [&chains[..], &[whole]].concat());
    found.plot("random-unions", "Longest chain of random unions", axes, &lines);
    Ok(())
}

#[inline]
fn with_ranks_first(
    run: &Context,
    threads: usize,
    elements: usize,
    found: &mut Findings,
) -> Result<(), Error> {
    let batch = |first, shuffle| ranks_first::unite_path(threads, elements, first, shuffle);
    let (modified, usual) = (batch(true, Some(run.seed))?, batch(false, Some(run.seed))?);
    let control = ("The given order", batch(true, None)?);
    found.claims.push(
        RANKS_FIRST
            .simulated(modified, control, |batch| [short_chain(batch.longest, threads)])
            .beside("The same without setting ranks first", usual.longest / threads as f64)
            .beside("Steps per union", modified.steps_per_union)
            .beside("The same without setting ranks first", usual.steps_per_union),
    );
    Ok(())
}
