//! `levelarray`: the paper's Figure 2, and its remarks on other prefills, sizes and generators.

use renaming_harness::charts::{Axis, Basis::Simulated, Series};
use renaming_harness::reproduce::{Context, Definition, Figure, Findings, Statement};
use renaming_harness::reproduce::{highest, lowest, no_point};
use renaming_harness::{Error, Listing, Trial, results::figure};

use super::arrays::{Kind, LINEAR, PAPER, RANDOM, SCAN};
use super::generators::Generator;
use super::workload::Load;
use super::{throughput, workload};
use crate::shared::LEVEL_ARRAY;

pub(crate) const EXPERIMENT: Definition = Definition {
    listing: Listing::new("levelarray", "throughput and probes, against three simpler arrays"),
    paper: LEVEL_ARRAY,
    run,
};

const MOST_THREADS: usize = 80;
const USUAL: Load = Load::usual(MOST_THREADS);
const FIGURE_2: &str = "Section 6, Figure 2";

const MEAN: Statement = Statement {
    name: "mean",
    place: FIGURE_2,
    says: "LevelArray, Random and LinearProbing all take 1.5 to 1.9 probes on average.",
};
const DEVIATION: Statement = Statement {
    name: "deviation",
    place: FIGURE_2,
    says: "Random and LinearProbing have a high standard deviation, where the LevelArray's cost is \
        predictable.",
};
const TAIL: Statement = Statement {
    name: "tail",
    place: "Section 1; Section 6, Figure 2",
    says: "The LevelArray's worst case is at least an order of magnitude lower than any other's.",
};
const SIX_AVERAGED: Statement = Statement {
    name: "six-averaged",
    place: FIGURE_2,
    says: "From 1 to 80 threads, the worst case, averaged over the threads, is at most 6 probes.",
};
const SIX: Statement = Statement {
    name: "six",
    place: "Abstract; Section 1",
    says: "No acquire makes more than six probes, even in a billion operations on 80 threads.",
};
const SCAN_IS_SLOW: Statement = Statement {
    name: "scan",
    place: "Section 6, Algorithms",
    says: "Scanning from the left is on average at least two orders of magnitude worse.",
};
const ANY_PREFILL: Statement = Statement {
    name: "prefill",
    place: "Section 6, Performance",
    says: "The results are similar for prefills from 0% to 90%.",
};
const ANY_SIZE: Statement = Statement {
    name: "slots",
    place: "Section 6, Performance",
    says: "The results are similar for arrays of 2N to 4N slots.",
};
const ANY_GENERATOR: Statement = Statement {
    name: "generators",
    place: "Section 6, Methodology",
    says: "Marsaglia's generator and Park and Miller's give the same results.",
};

#[inline]
fn run(run: &Context) -> Result<Findings, Error> {
    let all = &[1, 2, 4, 8, 20, 40, MOST_THREADS][..];
    let threads = run.size(&[1, 2, 8, MOST_THREADS][..], all, all);
    let operations = run.size(500_000, 20_000_000, 1_000_000_000);
    let scan_threads = run.size(2, 8, MOST_THREADS);
    let setup = format!(
        "Each thread works with 1,000 names, of which it keeps half, in an array of 2N slots for N \
         names. levelarray-paper makes one probe a level, as the paper's does. Probes are counted \
         over {} operations a point, which emulated threads take in random turns; the other prefills, \
         sizes and generators get a fifth of that, and left-to-right 4N operations, on up to {scan_threads} \
         threads. Throughput is that of real threads, which share the cores once they outnumber \
         them. {}",
        figure(operations as f64),
        run.timing(),
    );
    let mut found = Findings::new(setup);
    by_threads(run, threads, operations, scan_threads, &mut found)?;
    by_prefill_and_size(run, operations / 5, &mut found)?;
    by_generator(run, operations / 5, &mut found)?;
    throughput::run(run, threads, scan_threads, &mut found)?;
    Ok(found)
}

#[inline]
fn by_threads(
    run: &Context,
    threads: &[usize],
    operations: usize,
    scan_threads: usize,
    found: &mut Findings,
) -> Result<(), Error> {
    let point = |kind, threads, trial: &Trial| {
        let load = Load::usual(threads);
        match kind {
            Kind::Scan if threads > scan_threads => no_point(),
            Kind::Scan => workload::probes(kind, load, 4 * load.capacity(), trial.seed),
            _ => workload::probes(kind, load, operations, trial.seed),
        }
    };
    let [means, deviations, averaged, worsts] =
        run.sweep(1, [PAPER, RANDOM, LINEAR], threads, point)?;
    let [[scan], ..] = run.sweep(1, [SCAN], threads, point)?;
    let [_, flat_deviation, flat_worst, _] =
        workload::probes(Kind::Random, USUAL, operations, !run.seed)?;

    const FLAT: &str = "An array with no levels";
    let below_rivals = |claim: Statement, what, [ours, rivals @ ..]: &[Series; 3], flat, limit| {
        claim.simulated(ours.last(), (FLAT, flat), |own: f64| {
            rivals.each_ref().map(|rival| {
                let quantity = format!("{what} over {}'s, 80 threads", rival.name);
                Figure::new(quantity, own / rival.last()).at_most(limit)
            })
        })
    };
    let at_most_six = |claim: Statement, what, [ours, random, _]: &[Series; 3]| {
        claim.simulated(ours, (RANDOM.0, random), |line| {
            [("80 threads", line.last()), ("highest of any thread count", line.highest())]
                .map(|(at, probes)| Figure::new(format!("{what}, {at}"), probes).at_most(6.0))
        })
    };
    found.claims.extend([
        MEAN.simulated(&means[..], (SCAN.0, std::slice::from_ref(&scan)), |lines| {
            [
                Figure::new("Lowest mean probes", lowest(lines.iter().map(Series::lowest)))
                    .at_least(1.5),
                Figure::new("Highest mean probes", highest(lines.iter().map(Series::highest)))
                    .at_most(1.9),
            ]
        }),
        below_rivals(DEVIATION, "Deviation", &deviations, flat_deviation, 0.8).or_because(
            "The first few probes decide the deviation, and they miss about as often as Random's do. \
             The LevelArray gains only in the far tail.",
        ),
        below_rivals(TAIL, "Worst case", &averaged, flat_worst, 0.1).or_because(
            "The array is at most half full, so Random's worst in a billion acquires is about 30 \
             probes at most. A tenth of that is below the paper's own 6.",
        ),
        at_most_six(SIX_AVERAGED, "Mean of each thread's worst", &averaged).or_because(
            "With one probe a level, each level passes a share of its acquires on to the next, so a \
             long run meets a few that go deeper. With few threads it is worse: their peaks do not \
             average out, and all N names are held at once.",
        ),
        at_most_six(SIX, "Worst of all acquires", &worsts).or_because(
            "The introduction gives 6 as the maximum of any operation, and so it is judged. With one \
             probe a level, a long run meets a few acquires that go past the sixth level.",
        ),
        SCAN_IS_SLOW.simulated(&scan, (RANDOM.0, &means[1]), |line| {
            let quantity = "Mean probes over the LevelArray's, lowest of any thread count";
            [Figure::new(quantity, line.over(&means[0]).lowest()).at_least(100.0)]
        }),
    ]);

    let chart = |name, title, y, lines: &[Series]| {
        Simulated.chart(name, title, (Axis::log("threads"), y), lines.to_vec())
    };
    let (linear, log) = (|| Axis::linear("probes per acquire"), || Axis::log("probes per acquire"));
    found.charts.extend([
        chart("mean", "Mean probes", linear(), &means),
        chart("deviation", "Standard deviation of probes", linear(), &deviations),
        chart("worst-averaged", "Worst case, as the mean of each thread's", log(), &averaged),
        chart("worst", "Worst case of all acquires", log(), &worsts),
        chart("scan", "Mean probes, against the scan", log(), &[means[0].clone(), scan]),
    ]);
    Ok(())
}

#[inline]
fn by_prefill_and_size(
    run: &Context,
    operations: usize,
    found: &mut Findings,
) -> Result<(), Error> {
    let mut vary = |claim: Statement, x: &str, xs: &[usize], load: fn(usize) -> Load| {
        let [means, _, averaged, _] =
            run.sweep(1, [PAPER, RANDOM, LINEAR], xs, |kind, x, trial| {
                workload::probes(kind, load(x), operations, trial.seed)
            })?;
        let [[cramped], _, [cramped_worst], _] = run.sweep(1, [RANDOM], xs, |kind, x, trial| {
            let load = Load { slots: load(x).slots * 55 / 100, ..load(x) };
            workload::probes(kind, load, operations, trial.seed)
        })?;
        let (name, control) =
            (claim.name, ("Random in 55% of the slots", (&cramped, &cramped_worst)));
        found.claims.push(claim.simulated((&means[0], &averaged[0]), control, |(mean, worst)| {
            [
                Figure::new("Highest mean probes, 80 threads", mean.highest()).at_most(2.0),
                Figure::new("Highest worst case over the lowest", worst.highest() / worst.lowest())
                    .at_most(2.0),
            ]
        }));
        for (figure, title, lines) in [
            ("mean", "Mean probes, 80 threads", means),
            ("worst", "Mean of each thread's worst, 80 threads", averaged),
        ] {
            let axes = (Axis::linear(x), Axis::linear("probes per acquire"));
            found.charts.push(Simulated.chart(&format!("{figure}-by-{name}"), title, axes, lines));
        }
        Ok::<_, Error>(())
    };
    vary(ANY_PREFILL, "prefill, %", &[0, 25, 50, 75, 90], |prefill| Load { prefill, ..USUAL })?;
    vary(ANY_SIZE, "slots, % of N", &[200, 300, 400], |slots| Load { slots, ..USUAL })
}

#[inline]
fn by_generator(run: &Context, operations: usize, found: &mut Findings) -> Result<(), Error> {
    (run.announce)("generators");
    let probes =
        |generator| workload::probes(PAPER.1, Load { generator, ..USUAL }, operations, run.seed);
    let [marsaglia, park_miller, poor] =
        [Generator::Marsaglia, Generator::ParkMiller, Generator::SixteenBits].map(Some).map(probes);
    let (marsaglia, control) = (marsaglia?, ("A generator of 16 bits", poor?));
    let claim = ANY_GENERATOR.simulated(park_miller?, control, |other| {
        [(0, "Mean probes", 0.03), (1, "Deviation", 0.05), (2, "Worst case", 0.1)].map(
            |(at, what, share)| {
                let quantity = format!("{what} over that with Marsaglia's, 80 threads");
                Figure::new(quantity, other[at] / marsaglia[at]).near_one(share)
            },
        )
    });
    let own = probes(None)?[0] / marsaglia[0];
    found.claims.push(claim.beside("The same for the mean with this library's SplitMix64", own));
    Ok(())
}
