//! The registry families: registering and scanning, the current thread's id, and the pool.

mod checks;
mod family;
mod pool;
mod register;
mod scan;
mod thread_id;

use std::hint::black_box;

use crate::timing::race;
use crate::{Error, Family, Turn};

pub(crate) fn families() -> Vec<Box<dyn Family>> {
    vec![Box::new(family::Registries), Box::new(thread_id::ThreadIds), Box::new(pool::Pools)]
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
    fn more_threads_than_the_capacity_are_no_error() {
        let settings = Settings { threads: vec![5], capacities: vec![1], ..quick() };
        assert!(!compare(&families(), &settings, |_| ()).unwrap().rows.is_empty());
    }

    #[test]
    fn a_huge_size_is_refused_before_anything_runs() {
        let settings = Settings { capacities: vec![1 << 28], ..quick() };
        let error = compare(&families(), &settings, |_| panic!("it ran")).unwrap_err();
        assert!(error.to_string().contains("must be from 1 to"), "{error}");
    }
}
