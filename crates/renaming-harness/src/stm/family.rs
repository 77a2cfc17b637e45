//! Puts the clocks and the peer together into heats.

use relaxed_stm::Clock;

use super::experiments::{self, Counts, check_cells, relaxed_clock};
use crate::verify::Subject;
use crate::{Error, Family, Heat, Listing, Role, Sample, Settings};

/// A clock's listing, and the clock for a number of threads.
pub(super) type Entry = (Listing, fn(usize) -> Clock);

const fn ours(name: &'static str, summary: &'static str) -> Listing {
    Listing::algorithm(name, Role::Ours, summary)
}

pub(crate) const CLOCKS: [Entry; 4] = [
    (ours("tl2", "TL2 on the default clock: every commit does a fetch-and-add"), |_| {
        Clock::fetch_add()
    }),
    (ours("tl2-cas", "TL2 on an exact clock that commits try once to increment"), |_| {
        Clock::compare_and_swap()
    }),
    (ours("tl2-lazy", "TL2 on an exact clock that only aborts advance"), |_| Clock::lazy()),
    (
        ours("tl2-relaxed", "TL2 on a MultiCounter; serializable with high probability"),
        relaxed_clock,
    ),
];
const PEER: Listing =
    Listing::algorithm("fast-stm", Role::Peer, "a lock and an Arc for each variable, and no clock");
const TWO_CELLS: Listing =
    Listing::new("two-cells", "each transaction increments two random cells");

pub(super) struct Stms;

fn sizes(settings: &Settings) -> Result<Vec<usize>, Error> {
    let usual: &[usize] = if settings.quick { &[10_000] } else { &[10_000, 100_000, 1_000_000] };
    settings.capacities_or(usual).into_iter().map(|cells| Ok(check_cells(cells)?)).collect()
}

fn heat(threads: usize, cells: usize) -> Heat {
    Heat::new(TWO_CELLS.name, "commits", threads).capacity(cells)
}

fn with_counts(sample: Sample, counts: Counts) -> Sample {
    sample
        .metric("commits", counts.commits as f64)
        .metric("aborts", counts.aborts as f64)
        .metric("aborts_per_1000_commits", 1000.0 * counts.aborts_per_commit())
}

impl Family for Stms {
    fn listing(&self) -> Listing {
        Listing::new("stm", "software transactional memory: change several variables at once")
    }

    fn algorithms(&self) -> Vec<Listing> {
        CLOCKS.iter().map(|&(listing, _)| listing).chain([PEER]).collect()
    }

    fn workloads(&self) -> Vec<Listing> {
        vec![TWO_CELLS]
    }

    fn heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        let sample = |(per_second, counts)| with_counts(Sample::throughput(per_second), counts);
        let mut heats = Vec::new();
        for cells in sizes(settings)? {
            for threads in settings.threads_or_cores() {
                let mut heat = heat(threads, cells);
                for (listing, clock) in CLOCKS {
                    heat.enter(listing.name, move |turn| {
                        experiments::measured(clock(threads), threads, cells, turn).map(sample)
                    });
                }
                heat.enter(PEER.name, move |turn| {
                    experiments::measured_peer(threads, cells, turn).map(sample)
                });
                heats.push(heat);
            }
        }
        Ok(heats)
    }

    fn simulated_heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        let commits = if settings.quick { 2_400 } else { 48_000 };
        let mut heats = Vec::new();
        for cells in sizes(settings)? {
            for threads in settings.threads_or(&[24]) {
                let mut heat = heat(threads, cells);
                // Where threads outnumber cells, a commit takes many attempts.
                let commits = commits / (10 * threads / cells).clamp(1, 100) as u64;
                for (listing, clock) in CLOCKS {
                    heat.enter(listing.name, move |turn| {
                        experiments::simulated(clock(threads), threads, cells, commits, turn.seed)
                            .map(|(traffic, counts)| with_counts(traffic.sample(), counts))
                    });
                }
                heat.leave_out(PEER.name, "of the simulator, which cannot see its locks");
                heats.push(heat);
            }
        }
        Ok(heats)
    }

    fn subjects(&self) -> Vec<Subject> {
        super::checks::subjects()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{compare, stm::families};

    #[test]
    fn every_entrant_keeps_the_total_measured_and_simulated() {
        let mut settings = Settings::quick();
        (settings.families, settings.threads) = (vec!["stm".into()], vec![2]);
        (settings.repetitions, settings.capacities) = (1, vec![1, 1000]);
        assert_eq!(compare(&families(), &settings, |_| ()).unwrap().rows.len(), 2 * 5);
        settings.simulate = true;
        let rows = compare(&families(), &settings, |_| ()).unwrap().rows;
        assert_eq!(rows.len(), 2 * 4);
        assert!(rows.iter().all(|row| row.capacity != Some(1) || row.metrics["aborts"] > 0.0));
        settings.capacities = vec![(1 << 24) + 1];
        assert!(matches!(compare(&families(), &settings, |_| ()), Err(Error::Size(_))));
    }
}
