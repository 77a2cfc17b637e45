//! `steady-load`: names that stay held while random ones are replaced, which the paper does not run.

use levelarray::LevelArrayConfig;
use renaming_harness::charts::{Axis, Basis::Simulated};
use renaming_harness::reproduce::{Context, Definition, Figure, Findings, Source, Statement};
use renaming_harness::{Error, Listing};

use super::arrays::{Array, Contestant, Kind, PAPER, RANDOM, SCAN, TUNED, Tally, Watched};
use crate::shared::LEVEL_ARRAY;

pub(crate) const EXPERIMENT: Definition = Definition {
    listing: Listing::new("steady-load", "where one probe a level breaks down"),
    paper: LEVEL_ARRAY,
    run,
};

const LOADS: [usize; 8] = [25, 50, 60, 70, 80, 90, 95, 100];
const MANY: usize = 16;
const MANY_PROBES: Contestant =
    ("16 probes a level", Kind::Levels(LevelArrayConfig::paper().probes_per_level(MANY)));

const ONE_IS_ENOUGH: Statement = Statement {
    name: "one-probe",
    place: "Section 6, Methodology",
    says: "One probe a level behaves in general as more probes do.",
};
const THEOREM: Statement = Statement {
    name: "many-probes",
    place: "Section 5.2, Theorem 2",
    says: "With a large constant number of probes a level, an acquire takes O(log log n) steps with \
        high probability, however long the execution.",
};
const DEFAULT: Statement = Statement {
    name: "default",
    place: "docs/levelarray.md",
    says: "The default configuration stays cheap and out of the backup with every name held.",
};

#[inline]
fn run(run: &Context) -> Result<Findings, Error> {
    let (capacity, turnovers) = run.size((2_000, 10), (20_000, 20), (80_000, 100));
    let contestants = [PAPER, MANY_PROBES, TUNED, RANDOM];
    let [means, worsts, backups] = run.sweep(1, contestants, &LOADS, |kind, percent, trial| {
        let operations = [5 * capacity, turnovers * capacity];
        let tally = probes(kind, capacity, percent, operations, trial.seed)?;
        Ok([tally.mean(), tally.worst, tally.backup_percent()])
    })?;

    let backup = |at: usize| {
        Figure::new("Acquires that reach the backup, highest %", backups[at].highest()).at_most(0.0)
    };
    let mean = |at: usize| Figure::new("Mean probes with every name held", means[at].last());
    let worst = |at: usize| Figure::new("Worst probes at any load", worsts[at].highest());
    let (one, many, tuned) = (0, 1, 2);
    let most_probes = MANY as f64 * (capacity as f64).log2().log2().ceil();
    let breaks = backups[one].pairs().find(|&(_, share)| share > 0.0);
    // A scan from the left needs no warm-up.
    let scan = probes(SCAN.1, capacity, 100, [0, 100], run.seed)?.mean();
    let claims = vec![
        ONE_IS_ENOUGH
            .simulated(means[one].last(), (SCAN.0, scan), |mean| {
                let quantity = "Mean probes with every name held, over those of 16 probes a level";
                [Figure::new(quantity, mean / means[many].last()).at_most(1.5)]
            })
            .beside("Worst probes at any load", worsts[one].highest())
            .beside("Acquires that reach the backup, highest %", backups[one].highest())
            .beside("Lowest load that reaches the backup, %", breaks.map_or(f64::NAN, |at| at.0))
            .or_because(
                "The paper's workload keeps its prefill where it first landed. When every name is \
                 replaced in time, level 0 settles at 0.6n of n names. The rest crowd the small \
                 levels, and what those turn away scans the backup.",
            )
            .counted_as(Source::OtherWorkload),
        THEOREM
            .simulated(many, (PAPER.0, one), |at| {
                [mean(at), worst(at).at_most(most_probes), backup(at)]
            })
            .counted_as(Source::OtherWorkload),
        DEFAULT
            .simulated(tuned, (PAPER.0, one), |at| [mean(at).at_most(8.0), worst(at), backup(at)])
            .counted_as(Source::Library),
    ];
    let axes = |y| (Axis::linear("names held, % of the capacity"), y);
    let probes = || axes(Axis::log("probes per acquire"));
    let share = axes(Axis::linear("acquires, %"));
    let charts = vec![
        Simulated.chart("mean", "Mean probes under a steady load", probes(), means),
        Simulated.chart("worst", "Worst probes under a steady load", probes(), worsts),
        Simulated.chart("backup", "Acquires that reach the backup", share, backups[..3].to_vec()),
    ];
    let setup = format!(
        "Of a capacity of n = {capacity}, a share stays held while a random name is released and \
         another acquired, {turnovers}n times after a warm-up of 5n. Releases are made as another \
         thread, so the default gets no hint from them. A probe is one slot tried; the default tries \
         up to 8 neighbours for each random draw. The limit on the worst case of 16 probes a level is \
         16 ceil(log2 log2 n)."
    );
    Ok(Findings { setup, claims, charts })
}

/// With `percent` of the capacity held, replaces names to warm up, and then some more that count.
fn probes(
    kind: Kind,
    capacity: usize,
    percent: usize,
    [warm_up, counted]: [usize; 2],
    seed: u64,
) -> Result<Tally, Error> {
    let mut array = Watched::new(Array::new(kind, capacity, 200)?, seed);
    let acquired = (0..capacity * percent / 100).map(|_| Ok(array.acquire()?.name));
    let mut names = acquired.collect::<Result<Vec<_>, Error>>()?;
    (0..warm_up).try_for_each(|_| array.replace_one(&mut names).map(drop))?;
    let mut tally = Tally::default();
    for _ in 0..counted {
        tally.add(&array.replace_one(&mut names)?);
    }
    Ok(tally)
}
