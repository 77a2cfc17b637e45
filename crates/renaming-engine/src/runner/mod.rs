//! Comparisons: from settings to results.

mod conditions;
mod rounds;
mod selection;

use crate::results::Results;
use crate::{Error, Family, Settings};
pub use rounds::Progress;
use rounds::run_all;
use selection::{plan, select};

/// Runs what `settings` selects from `families`, and calls `progress` before each run.
///
/// # Errors
///
/// An unknown name or an unusable setting is reported before anything runs. A wrong result from any
/// algorithm ends the comparison with [`Error::Wrong`].
pub fn compare(
    families: &[Box<dyn Family>],
    settings: &Settings,
    mut progress: impl FnMut(Progress),
) -> Result<Results, Error> {
    let families: Vec<_> = families.iter().map(Box::as_ref).collect();
    compare_among(&families, settings, &mut progress)
}

/// As [`compare`], for families that are only borrowed.
pub fn compare_among(
    families: &[&dyn Family],
    settings: &Settings,
    progress: &mut dyn FnMut(Progress),
) -> Result<Results, Error> {
    settings.check()?;
    let mut results = Results::new(settings);
    let benchmarks = plan(&select(families, settings)?, settings, &mut results.notes)?;
    run_all(benchmarks, settings, &mut results, progress)?;
    Ok(results)
}

/// Runs the [highlights](Family::highlights) of the families that `settings` names, or of all. With
/// [`Settings::quick`] sizes, it runs only those of the first run.
///
/// # Errors
///
/// As [`compare`].
pub fn summarize(
    families: &[Box<dyn Family>],
    settings: &Settings,
    mut progress: impl FnMut(Progress),
) -> Result<Results, Error> {
    let mut settings = settings.clone();
    settings.check()?;
    if settings.families.is_empty() {
        settings.families.push("all".to_owned());
    }
    let families: Vec<_> = families.iter().map(Box::as_ref).collect();
    let (mut results, mut planned) = (Results::new(&settings), Vec::new());
    for family in select(&families, &settings)? {
        for highlight in family.highlights() {
            if highlight.in_first_run || !settings.quick {
                let benchmarks =
                    highlight.plan(family.listing(), &settings, |it| family.benchmarks(it))?;
                planned.extend(benchmarks.into_iter().map(|it| (family, it)));
            }
        }
    }
    run_all(planned, &settings, &mut results, &mut progress)?;
    Ok(results)
}
