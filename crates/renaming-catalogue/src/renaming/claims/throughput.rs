//! The first graph of the paper's Figure 2: throughput on real threads.

use levelarray::PaperLevelArray;
use parking_lot::Mutex;
use renaming_core::Renaming;
use renaming_harness::charts::{Axis, Basis::Measured, Series};
use renaming_harness::reproduce::{Context, Figure, Findings, Statement, no_point, within_cores};
use renaming_harness::timing::timed_loop;
use renaming_harness::{Error, Trial};

use super::arrays::{Array, Kind, LINEAR, PAPER, RANDOM, SCAN, TUNED};
use super::workload::Load;

const KEEPS_UP: Statement = Statement {
    name: "throughput",
    place: "Section 6, Figure 2",
    says: "The LevelArray's throughput is similar to that of Random and LinearProbing, if lower.",
};
const SCALES: Statement = Statement {
    name: "scaling",
    place: "Section 6, Figure 2",
    says: "Throughput grows linearly with the number of threads, up to 80.",
};

#[inline]
pub(super) fn run(
    run: &Context,
    threads: &[usize],
    scan_threads: usize,
    found: &mut Findings,
) -> Result<(), Error> {
    let [paper, random, linear, tuned, scan] =
        [PAPER, RANDOM, LINEAR, TUNED, SCAN].map(|(name, kind)| (name, (kind, false)));
    let contestants = [paper, random, linear, tuned, scan, ("behind one lock", (PAPER.1, true))];
    let [speeds] =
        run.sweep(run.repetitions(), contestants, threads, |(kind, locked), threads, trial| {
            if kind == Kind::Scan && threads > scan_threads {
                return no_point();
            }
            Ok([throughput(kind, Load::usual(threads), locked, trial)?])
        })?;
    let [paper, random, linear, tuned, scan, locked] = &speeds;
    let most = within_cores(threads).last().copied().unwrap_or(1);
    let keeps_up = |line: &Series| {
        let cases = [(random, 1), (linear, 1), (random, most), (linear, most)];
        cases.map(|(rival, count)| {
            let quantity = format!("Throughput over {}'s, threads = {count}", rival.name);
            Figure::timed(quantity, line.ratio(count, rival, count)).at_least(0.5)
        })
    };
    let scales = |line: &Series| {
        let quantity = format!("Throughput of {most} threads over one's");
        [Figure::timed(quantity, line.ratio(most, line, 1)).at_least(0.75 * most as f64)]
    };
    let (watch, all) = (run.stopwatch(), threads[threads.len() - 1]);
    found.claims.extend([
        KEEPS_UP.measured((watch, most), paper, (&scan.name, scan), keeps_up),
        SCALES
            .measured((watch, all), paper, ("The array behind one lock", locked), scales)
            .beside("The same for this library's default", tuned.at(most) / tuned.at(1)),
    ]);
    let axes = (Axis::log("threads"), Axis::log("acquires and releases a second"));
    found.charts.insert(0, Measured.chart("throughput", "Throughput", axes, speeds));
    Ok(())
}

/// Acquires and releases a second. If `locked`, one thread at a time does a round.
fn throughput(kind: Kind, load: Load, locked: bool, trial: &Trial) -> Result<f64, Error> {
    let lock = locked.then(Mutex::default);
    let lock = lock.as_ref();
    match (kind, load.array(kind)?) {
        // This type has no tuning compiled in, so its first probe is inlined as the rivals' are.
        (Kind::Levels(config), _) if kind == PAPER.1 => {
            let config = config.array_percent(load.slots);
            time(&PaperLevelArray::try_with_config(load.capacity(), config)?, load, lock, trial)
        }
        (_, Array::Levels(names)) => time(&names, load, lock, trial),
        (_, Array::Random(names)) => time(&names, load, lock, trial),
        (_, Array::LinearProbing(names)) => time(&names, load, lock, trial),
        (_, Array::Scan(names)) => time(&names, load, lock, trial),
    }
}

fn time(
    names: &impl Renaming,
    load: Load,
    lock: Option<&Mutex<()>>,
    trial: &Trial,
) -> Result<f64, Error> {
    let acquire = |_| names.acquire().expect("an acquire within the capacity succeeds");
    let per_second = timed_loop(load.threads, trial, |_| {
        let mut held: Vec<_> = (0..load.kept()).map(acquire).collect();
        move || {
            let _turn = lock.map(Mutex::lock);
            held.extend((0..load.churned()).map(acquire));
            held.truncate(load.kept());
            2 * load.churned() as u64
        }
    })?;
    match names.held().next() {
        Some(name) => Err(Error::Wrong(format!("the name {name} is held after its release"))),
        None => Ok(per_second),
    }
}
