//! The registry families: registering and scanning, the current thread's id, and the pool.

mod checks;
mod family;
mod pool;
mod register;
mod scan;
mod thread_id;

use std::hint::black_box;

use crate::timing::race;
use crate::{Error, Family, Heat, Turn};

pub(crate) fn families() -> Vec<Box<dyn Family>> {
    vec![Box::new(family::Registries), Box::new(thread_id::ThreadIds), Box::new(pool::Pools)]
}

/// `heat` with what `enter` adds, or skipped if its capacity has no name for each of its threads.
fn if_all_fit(mut heat: Heat, enter: impl FnOnce(Heat) -> Heat) -> Heat {
    let threads = heat.threads;
    let Some(capacity) = heat.capacity.filter(|&capacity| capacity < threads) else {
        return enter(heat);
    };
    heat.skip(format!("it needs {threads} names, and the capacity is {capacity}"));
    heat
}

/// How many times a second `threads` threads together run `operation`, in rounds of `ROUND`.
fn repeat<const ROUND: u64, T>(
    threads: usize,
    turn: &Turn,
    operation: impl Fn() -> T + Sync + Copy,
) -> Result<f64, Error> {
    race(threads, turn, |_| {
        move || {
            for _ in 0..ROUND {
                black_box(operation());
            }
            ROUND
        }
    })
}

/// Fails with [`Error::Wrong`] unless `found` is `expected`.
fn expect(what: &str, found: usize, expected: usize) -> Result<(), Error> {
    if found == expected {
        return Ok(());
    }
    Err(Error::Wrong(format!("{what} is {found}, and should be {expected}")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Settings, compare};

    fn quick() -> Settings {
        Settings { families: vec!["all".into()], repetitions: 1, ..Settings::quick() }
    }

    #[test]
    fn every_listed_algorithm_and_workload_is_measured() {
        let rows = compare(&families(), &quick(), |_| ()).unwrap().rows;
        assert!(rows.iter().all(|row| row.throughput.as_ref().unwrap().median > 0.0));
        for family in families() {
            let rows = || rows.iter().filter(|row| row.family == family.listing().name);
            assert!(family.algorithms().iter().all(|a| rows().any(|row| row.algorithm == a.name)));
            assert!(family.workloads().iter().all(|w| rows().any(|row| row.workload == w.name)));
        }
    }

    #[test]
    fn more_threads_than_the_capacity_are_skipped_with_a_note() {
        let settings = Settings { threads: vec![5], capacities: vec![1], ..quick() };
        let results = compare(&families(), &settings, |_| ()).unwrap();
        for workload in ["register", "pool-try", "pool-await"] {
            let why = "it needs 5 names, and the capacity is 1";
            assert!(
                results.notes.contains(&format!("{workload} with --threads 5 is skipped: {why}"))
            );
            assert!(results.rows.iter().all(|row| row.workload != workload));
        }
        assert!(results.rows.iter().any(|row| row.workload == "pool-wait"));
    }

    #[test]
    fn the_default_capacity_has_room_for_every_thread() {
        let settings = Settings { threads: vec![300], ..quick() };
        for family in families() {
            let heats = [family.heats(&settings), family.simulated_heats(&settings)];
            assert!(heats.into_iter().flat_map(Result::unwrap).all(|heat| heat.skipped.is_none()));
        }
    }

    #[test]
    fn a_huge_size_is_refused_before_anything_runs() {
        let settings = Settings { capacities: vec![1 << 28], ..quick() };
        let error = compare(&families(), &settings, |_| panic!("it ran")).unwrap_err();
        assert!(error.to_string().contains("must be from 1 to"), "{error}");
    }
}
