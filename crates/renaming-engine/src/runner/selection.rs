//! Picks the benchmarks that the settings ask for.

use crate::{Benchmark, Error, Family, Listing, Settings};
use crate::{lists::distinct, settings::is_selected};

pub(super) fn select<'a>(
    families: &[&'a dyn Family],
    settings: &Settings,
) -> Result<Vec<&'a dyn Family>, Error> {
    let listings = families.iter().map(|f| f.listing()).chain([Listing::new("all", "")]);
    Error::check_names("family", &settings.families, listings)?;
    let all = settings.families.iter().any(|name| name == "all");
    let mut chosen = families.to_vec();
    chosen.retain(|family| all || is_selected(family.listing().name, &settings.families));
    let (algorithms, workloads) = (&settings.algorithms, &settings.workloads);
    let known = |list: fn(&dyn Family) -> Vec<Listing>| chosen.iter().flat_map(move |&f| list(f));
    Error::check_names("algorithm", algorithms, known(|f| f.algorithms()))?;
    Error::check_names("workload", workloads, known(|f| f.workloads()))?;
    let any = |listings: Vec<Listing>, names| listings.iter().any(|l| is_selected(l.name, names));
    chosen.retain(|f| any(f.algorithms(), algorithms) && any(f.workloads(), workloads));
    if settings.families.is_empty() && algorithms.is_empty() && workloads.is_empty() {
        match settings.graph {
            Some(_) => chosen.retain(|family| family.reads_graphs()),
            None => chosen.retain(|family| family.runs_by_default()),
        }
    }
    Ok(chosen)
}

pub(super) fn plan<'a>(
    families: &[&'a dyn Family],
    settings: &Settings,
    notes: &mut Vec<String>,
) -> Result<Vec<(&'a dyn Family, Benchmark)>, Error> {
    let mut planned = Vec::new();
    for &family in families {
        let benchmarks = if settings.simulate {
            family.simulated_benchmarks(settings)
        } else {
            family.benchmarks(settings)
        };
        for mut benchmark in benchmarks? {
            let (workload, threads) = (benchmark.workload.name, benchmark.threads);
            if !is_selected(workload, &settings.workloads) {
                continue;
            }
            if let Some(why) = &benchmark.skipped {
                notes.push(format!("{workload} with --threads {threads} is skipped: {why}"));
                continue;
            }
            benchmark.keep_only(&settings.algorithms);
            let absent = benchmark.absent.iter();
            notes.extend(absent.map(|(it, why)| format!("{} is left out {why}", it.name)));
            if !benchmark.contestants.is_empty() {
                planned.push((family, benchmark));
            }
        }
    }
    *notes = distinct(notes.drain(..));
    if planned.is_empty() {
        let how = if settings.simulate {
            "in the simulator"
        } else {
            "with these settings (some workloads need --simulate)"
        };
        let why: String = notes.iter().map(|note| format!("\n  {note}")).collect();
        return Err(Error::Settings(format!(
            "no chosen algorithm runs a chosen workload {how}{why}"
        )));
    }
    notes.extend(ignored_flags(&planned, settings));
    Ok(planned)
}

/// A note for each setting that was given and that some of the `planned` benchmarks have no use for.
fn ignored_flags(planned: &[(&dyn Family, Benchmark)], settings: &Settings) -> Vec<String> {
    let ignored_by = |flag: &str, uses: fn(&dyn Family) -> bool| {
        let others = planned.iter().filter(|&&(family, _)| !uses(family));
        let names = distinct(others.map(|(family, _)| family.listing().name));
        (!names.is_empty()).then(|| format!("{flag} does not apply to {}", names.join(", ")))
    };
    let no_prefill = !settings.prefills.is_empty()
        && planned.iter().all(|(_, benchmark)| benchmark.prefill.is_none());
    let notes = [
        no_prefill.then(|| "--prefill applies to none of these workloads".to_owned()),
        settings.graph.as_ref().and_then(|_| ignored_by("--graph", |family| family.reads_graphs())),
        settings
            .names_each
            .and_then(|_| ignored_by("--names-each", |family| family.takes_names_each())),
    ];
    notes.into_iter().flatten().collect()
}
