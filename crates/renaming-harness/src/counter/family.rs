//! Puts the counters and their workloads together into heats.

use multicounter::{CounterConfig, MultiCounter};
use renaming_core::SizeError;

use super::measure::{self, Workload};
use super::simulate::{Trial, simulate};
use crate::verify::Subject;
use crate::{Error, Family, Heat, Listing, Role, Sample, Settings};

const HANDLE: Listing = Listing::algorithm(
    "multicounter-handle",
    Role::Ours,
    "a MultiCounter through handles, which make one two-choice update a batch",
);
pub(super) const PAPER: Listing = Listing::algorithm(
    "multicounter",
    Role::Ours,
    "add to the emptier of two random bins; read one bin and multiply",
);
const ONE_CHOICE: Listing =
    Listing::algorithm("one-choice", Role::Baseline, "add to one random bin; the bins drift apart");
const ONE_WORD: Listing = Listing::algorithm("atomic-u64", Role::Peer, "one AtomicU64");
const SHARDED: Listing =
    Listing::algorithm("fast-counter", Role::Peer, "a shard for each thread; a read sums them all");

pub(super) struct Counters;

/// The numbers of bins asked for, or else those of `MultiCounter::for_threads` and `more`.
fn sizes(settings: &Settings, threads: usize, more: &[usize]) -> Result<Vec<usize>, SizeError> {
    let sizes = settings.capacities_or(&[&[4 * threads], more].concat());
    let check = |m| SizeError::check("the number of counters", m, 1..=MultiCounter::MAX_COUNTERS);
    sizes.into_iter().map(check).collect()
}

fn heat(workload: Workload, threads: usize, counters: usize) -> Heat {
    Heat::new(workload.listing().name, "increments", threads).capacity(counters)
}

fn measured_heat(workload: Workload, threads: usize, m: usize) -> Heat {
    let mut heat = heat(workload, threads, m);
    let paper = CounterConfig::paper();
    heat.enter(HANDLE.name, move |turn| {
        measure::handles(workload, threads, m, turn).map(Sample::throughput)
    });
    for (listing, config) in [(PAPER, paper), (ONE_CHOICE, paper.one_choice())] {
        heat.enter(listing.name, move |turn| {
            measure::direct(workload, threads, (m, config), turn).map(Sample::throughput)
        });
    }
    for (listing, run) in
        [(ONE_WORD, measure::one_word as fn(_, _, &_) -> _), (SHARDED, measure::sharded)]
    {
        heat.enter(listing.name, move |turn| run(workload, threads, turn).map(Sample::throughput));
    }
    heat
}

fn simulated_heat(workload: Workload, threads: usize, m: usize, quick: bool) -> Heat {
    let mut heat = heat(workload, threads, m);
    let paper = CounterConfig::paper();
    let updates = if quick { 4_000 } else { 200_000 };
    // One bin and one choice make a plain fetch-and-add. Handles need longer to fill their batches.
    for (listing, counters, config, increments) in [
        (HANDLE, m, CounterConfig::tuned(), 25 * updates),
        (PAPER, m, paper, updates),
        (ONE_CHOICE, m, paper.one_choice(), updates),
        (ONE_WORD, 1, paper.one_choice(), updates),
    ] {
        heat.enter(listing.name, move |turn| {
            let trial = Trial { workload, threads, counters, config, increments };
            let outcome = simulate(trial, turn.seed)?;
            Ok(outcome
                .traffic
                .sample()
                .metric("mean_error", outcome.mean_error)
                .metric("worst_error", outcome.worst_error as f64))
        });
    }
    heat.leave_out(SHARDED.name, "of the simulator, which cannot see its atomics");
    heat
}

impl Family for Counters {
    fn listing(&self) -> Listing {
        Listing::new("multicounter", "shared counters: add from many threads, and read the count")
    }

    fn algorithms(&self) -> Vec<Listing> {
        vec![HANDLE, PAPER, ONE_CHOICE, ONE_WORD, SHARDED]
    }

    fn workloads(&self) -> Vec<Listing> {
        Workload::ALL.map(Workload::listing).to_vec()
    }

    fn heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        let mut heats = Vec::new();
        for workload in [Workload::Increment, Workload::IncrementRead] {
            for threads in settings.threads_or_cores() {
                for counters in sizes(settings, threads, &[])? {
                    heats.push(measured_heat(workload, threads, counters));
                }
            }
        }
        if settings.workloads.iter().any(|name| name == Workload::Stampede.listing().name) {
            let mut stampede = heat(Workload::Stampede, settings.threads_or_cores()[0], 1);
            stampede.skip("it is a schedule, and needs --simulate");
            heats.push(stampede);
        }
        Ok(heats)
    }

    fn simulated_heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        let mut heats = Vec::new();
        for workload in Workload::ALL {
            for threads in settings.threads_or(&[80]) {
                for counters in sizes(settings, threads, &[64])? {
                    heats.push(simulated_heat(workload, threads, counters, settings.quick));
                }
            }
        }
        Ok(heats)
    }

    fn subjects(&self) -> Vec<Subject> {
        vec![super::checks::subject()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{compare, counter::families};

    #[test]
    fn every_entrant_counts_right_measured_and_simulated() {
        let mut settings = Settings::quick();
        (settings.families, settings.threads) = (vec!["multicounter".into()], vec![2]);
        settings.repetitions = 1;
        assert_eq!(compare(&families(), &settings, |_| ()).unwrap().rows.len(), 2 * 5);
        settings.simulate = true;
        let rows = compare(&families(), &settings, |_| ()).unwrap().rows;
        assert_eq!(rows.len(), 3 * 2 * 4);
        for row in rows {
            assert_eq!(row.metrics["worst_error"] == 0.0, row.algorithm == ONE_WORD.name);
        }
        settings.capacities = vec![1 << 20];
        assert!(matches!(compare(&families(), &settings, |_| ()), Err(Error::Size(_))));
    }
}
