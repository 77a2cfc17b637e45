//! `multicounter`: the paper's Figures 1(a) and 1(b), and what the second choice is for.

pub(crate) mod errors;

use errors::{Quality, concurrent_errors, quality};
use multicounter::CounterConfig;
use renaming_harness::charts::Basis::Measured;
use renaming_harness::charts::{Axis, Series};
use renaming_harness::plan::Case;
use renaming_harness::reproduce::{Context, Definition, Figure, Findings, Statement};
use renaming_harness::reproduce::{doubling, within_cores};
use renaming_harness::{Error, Listing, Trial};
use renaming_sim::schedulers::Random;

use super::contestants::{direct, one_word};
use super::simulate::{simulate, with_bins};
use super::workloads::Workload::Increment;
use crate::shared::papers::{RELAXED, RELAXED_THREADS as THREADS};

pub(crate) const EXPERIMENT: Definition = Definition {
    listing: Listing::new("multicounter", "scaling, and the error of a read over time"),
    paper: RELAXED,
    run,
};

const RATIOS: [(&str, Option<usize>); 5] = [
    ("atomic-u64", None),
    ("1 counter a thread", Some(1)),
    ("2 counters a thread", Some(2)),
    ("4 counters a thread", Some(4)),
    ("8 counters a thread", Some(8)),
];
const COUNTERS: usize = 64;
const POINTS: u64 = 32;

const SCALES: Statement = Statement {
    name: "scaling",
    place: "Section 8, Figure 1(a)",
    says: "Under contention, the MultiCounter's throughput scales with the threads, up to 24.",
};
const SPREADS: Statement = Statement {
    name: "bottleneck",
    place: "Section 1",
    says: "Contention is distributed among the m counters.",
};
const ACCURATE: Statement = Statement {
    name: "error",
    place: "Theorem 6.1",
    says: "With enough counters for each thread, a read of m counters is within O(m log m) of the \
        true count.",
};
const FOR_EVER: Statement = Statement {
    name: "over-time",
    place: "Theorem 6.1; Section 8, Figure 1(b)",
    says: "The error of a read and the gap between the counters do not depend on the time.",
};
const DIVERGES: Statement = Statement {
    name: "one-choice",
    place: "Section 6.1",
    says: "The process that adds to one random counter diverges.",
};

#[inline]
fn run(run: &Context) -> Result<Findings, Error> {
    let (increments, stretch) = run.size((5_000, 4_000), (50_000, 100_000), (1_000_000, 4_000_000));
    let each = run.size(100, 500, 5_000);
    let setup = format!(
        "Threads increment without pause, each increment a two-choice step. The transfers of one cache \
         line happen one after another, so the busiest line limits throughput on many cores: it is \
         simulated for up to 24 threads, over {increments} increments. The error against m is simulated \
         with a thread for every 8 counters, over {each} increments a counter. For the error over time, one \
         thread reads {COUNTERS} counters after each of {} increments. {}",
        POINTS * stretch,
        run.timing(),
    );
    let mut found = Findings::new(setup);
    by_threads(run, increments, &mut found)?;
    by_counters(run, each, &mut found)?;
    over_time(run, stretch, &mut found)?;
    Ok(found)
}

/// The paper's increments a second with `ratio` bins for each thread, or on one atomic word.
fn scaling(threads: usize, ratio: Option<usize>, trial: &Trial) -> Result<f64, Error> {
    let case = Case::new(Increment, threads, threads * ratio.unwrap_or(1));
    let sample = match ratio {
        Some(_) => direct(CounterConfig::paper(), case, trial)?,
        None => one_word(case, trial)?,
    };
    Ok(sample.per_second().unwrap_or(f64::NAN))
}

/// The same, simulated. Throughput is limited by the inverse of this load.
fn busiest_line(threads: usize, ratio: Option<usize>, total: u64, seed: u64) -> Result<f64, Error> {
    let paper = CounterConfig::paper();
    let (bins, config) = ratio.map_or((1, paper.one_choice()), |ratio| (threads * ratio, paper));
    let sample =
        simulate(with_bins(bins, config)?, Case::new(Increment, threads, bins), total, seed)?;
    Ok(sample.get("busiest_line_transfers_per_op").unwrap_or(f64::NAN))
}

#[inline]
fn by_threads(run: &Context, increments: u64, found: &mut Findings) -> Result<(), Error> {
    let real = within_cores(&THREADS);
    let [speeds] = run.sweep(run.repetitions(), RATIOS, real, |ratio, threads, trial| {
        Ok([scaling(threads, ratio, trial)?])
    })?;
    let [busiest] = run.sweep(1, RATIOS, &THREADS[1..], |ratio, threads, trial| {
        Ok([busiest_line(threads, ratio, increments, trial.seed)?])
    })?;

    let (most, all) = (real[real.len() - 1], THREADS[THREADS.len() - 1]);
    let ([word, .., widest], [word_speed, .., speed]) = (&busiest, &speeds);
    found.claims.extend([
        SCALES
            .measured((run.stopwatch(), all), speed, (&word.name, word_speed), |line| {
                let quantity = format!("Throughput of {most} threads over one's, with C = 8");
                [Figure::timed(quantity, line.ratio(most, line, 1))
                    .at_least(1.0 + most as f64 / 4.0)]
            })
            .beside("The same over one atomic word's", speed.at(most) / word_speed.at(most)),
        SPREADS.simulated(widest, (&word.name, word), |line| {
            let quantity = "Busiest line's load with C = 8, 24 threads over 2";
            [Figure::new(quantity, line.last() / line.at(2)).at_most(0.25)]
        }),
    ]);
    let axes = |y| (Axis::log("threads"), y);
    let (speed, load) = (Axis::linear("increments a second"), Axis::log("transfers an increment"));
    found.charts.push(Measured.chart("throughput", "Throughput", axes(speed), speeds));
    found.plot("busiest-line", "Load on the busiest cache line", axes(load), &busiest);
    Ok(())
}

#[inline]
fn by_counters(run: &Context, each: u64, found: &mut Findings) -> Result<(), Error> {
    let paper = CounterConfig::paper();
    let configs = [("multicounter", paper), ("one-choice", paper.one_choice())];
    let [means, worsts] = run.sweep(1, configs, &doubling(16, 256), |config, m, trial| {
        let schedule = &mut Random::new(trial.seed);
        let errors = concurrent_errors((m, config), m / 8, each * m as u64, schedule, trial.seed)?;
        Ok([errors.mean(), errors.exceeded_by(0.0)])
    })?;
    let m_log_m = |m: f64| m * m.log2();
    found.claims.push(ACCURATE.simulated(0, (configs[1].0, 1), |at| {
        let highest = |lines: &[Series]| lines[at].per(m_log_m).highest();
        [
            Figure::new("Mean error / (m log2 m), highest", highest(&means)).at_most(0.5),
            Figure::new("Worst error / (m log2 m), highest", highest(&worsts)).at_most(3.0),
            worsts[at].keeps_to("worst error / (m log m)", "m", m_log_m),
        ]
    }));
    let lines = [&worsts[..], &[worsts[0].beside("m log2 m", m_log_m)]].concat();
    let axes = Axis::logs("counters, m", "increments off");
    found.plot("error-by-counters", "Worst error of a read", axes, &lines);
    Ok(())
}

#[inline]
fn over_time(run: &Context, stretch: u64, found: &mut Findings) -> Result<(), Error> {
    let history = |name, config| {
        (run.announce)(name);
        Ok::<_, Error>((name, quality(COUNTERS, config, POINTS, stretch, run.seed)?))
    };
    let paper = CounterConfig::paper();
    let both = [history("multicounter", paper)?, history("one-choice", paper.one_choice())?];
    let lines = |figure: fn(&Quality) -> u64| {
        both.each_ref().map(|(name, points)| {
            Series::of(name, points.iter().map(|point| (point.count as f64, figure(point) as f64)))
        })
    };
    let (gaps, errors) = (lines(|point| point.gap), lines(|point| point.worst_error));
    let growth = |what: &str, line: &Series| {
        let quarter = line.points.len() / 4;
        let late: f64 = line.pairs().rev().take(quarter).map(|(_, y)| y).sum();
        let early: f64 = line.pairs().take(quarter).map(|(_, y)| y).sum();
        Figure::new(format!("{what} in the last quarter over the first"), late / early)
    };
    let widest = |at: usize| Figure::new("Widest gap", gaps[at].highest());
    found.claims.extend([
        FOR_EVER.simulated(0, (both[1].0, 1), |at| {
            let [error, gap] = [growth("Worst error", &errors[at]), growth("Gap", &gaps[at])];
            [error.at_most(1.5), gap.at_most(1.5), widest(at)]
        }),
        DIVERGES.simulated(1, (both[0].0, 0), |at| {
            [growth("Gap", &gaps[at]).at_least(1.5), widest(at)]
        }),
    ]);
    let [reads, _] = lines(|point| point.read);
    let exact = reads.beside("true count", |count| count);
    let axes = |y| (Axis::linear("increments"), y);
    let (values, off) = (Axis::linear("value read"), Axis::log("increments off"));
    found.plot("reads", "Values read, 64 counters", axes(values), &[reads, exact]);
    found.plot("error", "Worst error of a read, 64 counters", axes(off), &errors);
    found.plot("gap", "Gap between 64 counters", axes(Axis::log("fullest less emptiest")), &gaps);
    Ok(())
}

#[test]
fn more_bins_a_thread_relieve_the_busiest_line() {
    let busiest = |ratio| busiest_line(24, ratio, 10_000, 1).unwrap();
    assert!([Some(8), Some(1), None].map(busiest).is_sorted());
    let trial = Trial::new(std::time::Duration::from_millis(1), 1);
    assert!(scaling(2, Some(2), &trial).unwrap() > 0.0 && scaling(2, Some(0), &trial).is_err());
}
