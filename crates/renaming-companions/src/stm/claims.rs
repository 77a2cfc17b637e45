//! `tl2`: the paper's Figures 1(c) to 1(e), commits and aborts on each clock.

use renaming_harness::charts::Basis::{Measured, Simulated};
use renaming_harness::charts::{Axis, Basis, Chart, Series};
use renaming_harness::plan::Case;
use renaming_harness::reproduce::{Context, Definition, Figure, Findings, Statement, within_cores};
use renaming_harness::{Error, Listing};

use super::contestants::CLOCKS;
use super::{simulate::simulated, workloads::two_cells::on_words};
use crate::shared::papers::{RELAXED, RELAXED_THREADS as THREADS};

pub(crate) const EXPERIMENT: Definition = Definition {
    listing: Listing::new("tl2", "commits and aborts by clock, for 10K, 100K and 1M objects"),
    paper: RELAXED,
    run,
};

/// Places in [`CLOCKS`].
const EXACT: usize = 0;
const COMPARE_AND_SWAP: usize = 1;
const RELAXED_CLOCK: usize = 3;
const MOST_THREADS: usize = THREADS[THREADS.len() - 1];

const SCALES: Statement = Statement {
    name: "scaling",
    place: "Section 8, Figures 1(c) and 1(d)",
    says: "With 1M and with 100K objects, TL2 on a MultiCounter scales almost linearly to 24 threads.",
};
const FASTER: Statement = Statement {
    name: "speed-up",
    place: "Abstract",
    says: "For some settings, the relaxed clock makes TL2 up to 3 times as fast.",
};
const NO_BOTTLENECK: Statement = Statement {
    name: "bottleneck",
    place: "Section 8",
    says: "The relaxed clock breaks the bottleneck that a fetch-and-add clock becomes with many \
        threads.",
};
const ABORTS: Statement = Statement {
    name: "aborts",
    place: "Section 8, Figure 1(e)",
    says: "With 10K objects, each is written so often that many transactions on the relaxed clock \
        abort. With 100K and 1M it stays below that threshold.",
};

/// Each figure has a line for each clock.
struct Sweep {
    label: &'static str,
    commits: [Series; CLOCKS.len()],
    aborts: [Series; CLOCKS.len()],
    simulated_aborts: [Series; CLOCKS.len()],
    busiest_line: [Series; CLOCKS.len()],
}

#[inline]
fn run(run: &Context) -> Result<Findings, Error> {
    let transactions = run.size(6_000, 24_000, 240_000);
    let real = within_cores(&THREADS);
    let imagined = run.size(&[2, 24][..], &THREADS[1..], &THREADS[1..]);
    let clocks = CLOCKS.map(|(listing, clock)| (listing.name, clock));
    let sweep = |label, objects| {
        let [commits, aborts] =
            run.sweep(run.repetitions(), clocks, real, |clock, threads, trial| {
                let (per_second, counts) =
                    on_words(Case::new(clock(threads), threads, objects), trial)?;
                Ok([per_second, 1e3 * counts.aborts_per_commit()])
            })?;
        let [busiest_line, simulated_aborts] =
            run.sweep(1, clocks, imagined, |clock, threads, trial| {
                let (traffic, counts) =
                    simulated(clock(threads), threads, objects, transactions, trial.seed)?;
                Ok([traffic.busiest_line, 1e3 * counts.aborts_per_commit()])
            })?;
        Ok::<_, Error>(Sweep { label, commits, aborts, simulated_aborts, busiest_line })
    };
    let sizes = [("1M", 1_000_000), ("100K", 100_000), ("10K", 10_000)];
    let sizes = sizes[run.size(1, 0, 0)..].iter();
    let sweeps =
        sizes.map(|&(label, objects)| sweep(label, objects)).collect::<Result<Vec<_>, _>>()?;

    let (roomy, small) = sweeps.split_at(sweeps.len() - 1);
    let most = real[real.len() - 1];
    let scales = |clock: usize| {
        let figure = |Sweep { label, commits, .. }: &Sweep| {
            let quantity = format!("Commits of {most} threads over one's, {label} objects");
            let line = &commits[clock];
            Figure::timed(quantity, line.ratio(most, line, 1)).at_least(0.75 * most as f64)
        };
        roomy.iter().map(figure).collect::<Vec<_>>()
    };
    let gains = |clock: usize| {
        let gain = |sweep: &Sweep| sweep.commits[clock].ratio(most, &sweep.commits[EXACT], most);
        let best = sweeps.iter().filter_map(gain).max_by(|a, b| a.median.total_cmp(&b.median));
        let quantity = format!("Commits over fetch-and-add's, {most} threads, at the best size");
        [Figure::timed(quantity, best).at_least(3.0)]
    };
    let relief = |clock: usize| {
        let figure = |Sweep { label, busiest_line: load, .. }: &Sweep| {
            let quantity =
                format!("Busiest line's load over fetch-and-add's, 24 threads, {label} objects");
            Figure::new(quantity, load[clock].last() / load[EXACT].last()).at_most(0.5)
        };
        roomy.iter().map(figure).collect::<Vec<_>>()
    };
    let aborts = |clock: usize| {
        let figure = |Sweep { label, simulated_aborts, .. }: &Sweep| {
            let quantity = format!("Aborts for 1,000 commits, 24 threads, {label} objects");
            Figure::new(quantity, simulated_aborts[clock].last())
        };
        let many = small.iter().map(|sweep| figure(sweep).at_least(250.0));
        many.chain(roomy.iter().map(|sweep| figure(sweep).at_most(250.0))).collect::<Vec<_>>()
    };
    let [exact, one_word] = [EXACT, COMPARE_AND_SWAP].map(|at| (clocks[at].0, at));
    let watch = (run.stopwatch(), MOST_THREADS);
    let claims = vec![
        SCALES.measured(watch, RELAXED_CLOCK, exact, scales),
        FASTER.measured(watch, RELAXED_CLOCK, one_word, gains),
        NO_BOTTLENECK.simulated(RELAXED_CLOCK, one_word, relief),
        ABORTS.simulated(RELAXED_CLOCK, exact, aborts).or_because(
            "Aborts do rise as the objects get fewer, but less than in the paper. There a transaction \
             aborts until other commits carry the clock past the version that it met. Here it \
             advances the clock itself, as it must to make progress alone.",
        ),
    ];
    let setup = format!(
        "Each transaction increments two random objects, and every run's total is checked. The relaxed \
         clock has two counters a thread. Real threads go up to the cores, and simulated ones to the \
         paper's 24, for {transactions} transactions under a random schedule. {}",
        run.timing(),
    );
    Ok(Findings { setup, claims, charts: sweeps.into_iter().flat_map(charts).collect() })
}

#[inline]
fn charts(sweep: Sweep) -> [Chart; 4] {
    let Sweep { label, commits, aborts, simulated_aborts, busiest_line } = sweep;
    let chart = |basis: Basis, name: &str, title: &str, y: &str, lines| {
        let (name, title) = (format!("{name}-{label}"), format!("{title}, {label} objects"));
        basis.chart(&name.to_lowercase(), &title, (Axis::log("threads"), Axis::linear(y)), lines)
    };
    let (share, load) = ("aborts for 1,000 commits", "Load on the busiest cache line");
    [
        chart(Measured, "commits", "Commits", "commits a second", commits),
        chart(Measured, "aborts", "Aborts", share, aborts),
        chart(Simulated, "busiest-line", load, "transfers a commit", busiest_line),
        chart(Simulated, "simulated-aborts", "Aborts", share, simulated_aborts),
    ]
}
