//! `healing`: the LevelArray paper's Figure 3, in which an overcrowded level drains.

use std::array;

use renaming_harness::charts::{Axis, Basis::Simulated, Series};
use renaming_harness::reproduce::{Context, Definition, Figure, Findings, Statement, highest};
use renaming_harness::{Error, Listing};

use super::arrays::{Array, PAPER, Watched};
use crate::shared::LEVEL_ARRAY;

pub(crate) const EXPERIMENT: Definition = Definition {
    listing: Listing::new("healing", "an overcrowded level drains as names come and go"),
    paper: LEVEL_ARRAY,
    run,
};

const SNAPSHOT_EVERY: usize = 4000;
const LEVELS: usize = 4;
/// The capacity of the paper's 80 threads, at which the claims are judged.
const LARGE: usize = 80_000;
const SMALL: usize = 8_000;
/// A level has settled once it stays within this many percentage points of where it ends.
const TOLERANCE: f64 = 2.0;

const HEALS: Statement = Statement {
    name: "heals",
    place: "Section 5.2, Lemma 3; Section 6, Figure 3",
    says: "From a first level that is a quarter full and a second that is half full, and so \
        overcrowded, the distribution returns to normal.",
};
const SOON: Statement = Statement {
    name: "soon",
    place: "Section 6, Figure 3",
    says: "It is stable after about 32,000 operations.",
};

#[derive(Clone, Copy)]
enum Start {
    Overcrowded,
    /// As many names, acquired in the usual way.
    Normal,
    /// Overcrowded, and each acquire takes the slot that was just released.
    Stuck,
}

#[inline]
fn run(run: &Context) -> Result<Findings, Error> {
    let runs = run.size(5, 15, 45);
    let history = |capacity, start, runs: u64| {
        (run.announce)(PAPER.0);
        let seeds = (0..runs).map(|at| run.seed.wrapping_add(at));
        let all: Vec<_> =
            seeds.map(|seed| snapshots(capacity, start, seed)).collect::<Result<_, _>>()?;
        Ok::<[Series; LEVELS], Error>(array::from_fn(|level| {
            let point = |at: usize| {
                ((at * SNAPSHOT_EVERY) as f64, all.iter().map(|run| run[at][level]).collect())
            };
            Series::of_runs(&format!("level {level}"), (0..all[0].len()).map(point))
        }))
    };
    let small = history(SMALL, Start::Overcrowded, runs)?;
    let large = history(LARGE, Start::Overcrowded, runs / 5)?;
    let normal = history(LARGE, Start::Normal, runs / 5)?;
    let stuck = history(LARGE, Start::Stuck, 1)?;

    let control = ("An array that gives out the slot just released", &stuck);
    let heals = HEALS.simulated(&large, control, |levels| {
        let apart = levels.iter().zip(&normal).map(|(one, other)| (end(one) - end(other)).abs());
        [
            Figure::new("Level 1 at the start, % full", levels[1].at(0)),
            Figure::new("Level 1 at the end, % full", end(&levels[1])).at_most(45.0),
            Figure::new(
                "Furthest level from that of an array never skewed, points",
                highest(apart),
            )
            .at_most(TOLERANCE),
        ]
    });
    let soon = SOON.simulated(&large, control, |levels| {
        let quantity = "Level 1 after 32,000 operations, points from normal, capacity 80,000";
        [Figure::new(quantity, (levels[1].at(32_000) - end(&normal[1])).abs()).at_most(TOLERANCE)]
    });
    let soon = soon
        .beside("Operations until level 1 settles", settles(&large[1]))
        .beside("The same at capacity 8,000", settles(&small[1]))
        .or_because(
            "A level drains only as its names are released, and 32,000 operations release fewer than \
             half of the 35,000 that are held. The figure fits a smaller array.",
        );
    let claims = vec![heals, soon];
    let chart = |name, title, levels| {
        let axes = (Axis::linear("acquires and releases"), Axis::linear("slots held, %"));
        Simulated.chart(name, title, axes, levels)
    };
    let charts = vec![
        chart("small", "Occupancy of each level, capacity 8,000", small),
        chart("large", "Occupancy of each level, capacity 80,000", large),
    ];
    let setup = format!(
        "With one probe a level, random names are released and acquired again, and the levels are \
         read every 4,000 operations. The time to settle is proportional to the capacity. \
         The claims are judged at the 80,000 of the paper's 80 threads, since its figure gives no \
         size. Capacity 8,000 gets {runs} runs, and 80,000 a fifth as many. \
         A level has settled once it stays within {TOLERANCE} points of where it ends."
    );
    Ok(Findings { setup, claims, charts })
}

/// How full the first levels are, in percent, until each name has been replaced eight times over.
fn snapshots(capacity: usize, start: Start, seed: u64) -> Result<Vec<[f64; LEVELS]>, Error> {
    let mut array = Watched::new(Array::new(PAPER.1, capacity, 200)?, seed);
    let levels = |array: &Watched| -> Vec<_> {
        array.levels().into_iter().flat_map(|names| names.occupancy()).collect()
    };
    let mut names = Vec::new();
    for (level, share) in levels(&array).into_iter().zip([4, 2]) {
        let wanted = names.len() + level.slots / share;
        while names.len() < wanted {
            names.extend(match start {
                Start::Normal => Some(array.acquire()?.name),
                _ => array.acquire_at(level.first + array.dice.below(level.slots)),
            });
        }
    }
    let snapshot = |array: &Watched| {
        let levels = levels(array);
        array::from_fn(|at| 100.0 * levels[at].held as f64 / levels[at].slots as f64)
    };
    let mut taken = vec![snapshot(&array)];
    for _ in 0..16 * names.len() / SNAPSHOT_EVERY {
        for _ in 0..SNAPSHOT_EVERY / 2 {
            if let Start::Stuck = start {
                let name = names[array.dice.below(names.len())];
                array.release(name);
                array.acquire_at(name);
            } else {
                array.replace_one(&mut names)?;
            }
        }
        taken.push(snapshot(&array));
    }
    Ok(taken)
}

/// The mean of the last quarter.
#[inline]
fn end(level: &Series) -> f64 {
    let count = level.points.len() / 4;
    level.pairs().rev().take(count).map(|(_, full)| full).sum::<f64>() / count as f64
}

/// The operations up to the first snapshot from which `level` stays near its end.
#[inline]
fn settles(level: &Series) -> f64 {
    let end = end(level);
    let near = level.pairs().rev().take_while(|(_, full)| (full - end).abs() <= TOLERANCE);
    near.last().map_or(f64::NAN, |(operations, _)| operations)
}
