//! For the families' tests.

use renaming_harness::verify::{Subject, find};
use renaming_harness::{Error, Settings, results::Results};

/// One quick repetition of `family`'s benchmarks, with the settings that `change` leaves.
pub(crate) fn compare(family: &str, change: impl FnOnce(&mut Settings)) -> Result<Results, Error> {
    let mut settings = Settings::quick();
    (settings.families, settings.threads, settings.repetitions) = (vec![family.into()], vec![2], 1);
    change(&mut settings);
    renaming_harness::compare(&crate::families(), &settings, |_| ())
}

pub(crate) fn subject(name: &str) -> Subject {
    find(crate::families().iter().flat_map(|family| family.subjects()).collect(), name).unwrap()
}
