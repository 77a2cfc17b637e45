//! Picks the benchmarks that the settings ask for.

use crate::{Benchmark, Error, Family, Listing, Settings};

fn is_selected(name: &str, selection: &[String]) -> bool {
    selection.is_empty() || selection.iter().any(|selected| selected == name)
}

pub(super) fn select<'a>(
    families: &[&'a dyn Family],
    settings: &Settings,
) -> Result<Vec<&'a dyn Family>, Error> {
    for name in &settings.families {
        Error::look_up("family", name, families.iter().map(|f| f.listing().name).chain(["all"]))?;
    }
    let all = settings.families.iter().any(|name| name == "all");
    let mut chosen = families.to_vec();
    chosen.retain(|family| all || is_selected(family.listing().name, &settings.families));
    for name in &settings.algorithms {
        Error::look_up(
            "algorithm",
            name,
            chosen.iter().flat_map(|f| f.algorithms()).map(|a| a.name),
        )?;
    }
    for name in &settings.workloads {
        Error::look_up(
            "workload",
            name,
            chosen.iter().flat_map(|f| f.workloads()).map(|w| w.name),
        )?;
    }
    let any = |listings: Vec<Listing>, names| listings.iter().any(|l| is_selected(l.name, names));
    chosen.retain(|f| {
        any(f.algorithms(), &settings.algorithms) && any(f.workloads(), &settings.workloads)
    });
    if settings.families.is_empty()
        && settings.algorithms.is_empty()
        && settings.workloads.is_empty()
    {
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
        for mut benchmark in benchmarks?
            .into_iter()
            .filter(|benchmark| is_selected(benchmark.workload.name, &settings.workloads))
        {
            let (workload, threads) = (benchmark.workload.name, benchmark.threads);
            let skipped = benchmark
                .skipped
                .iter()
                .map(|why| format!("{workload} with --threads {threads} is skipped: {why}"));
            let absent = benchmark.absent.iter().filter(|(it, _)| {
                benchmark.skipped.is_none() && is_selected(it.name, &settings.algorithms)
            });
            for note in
                skipped.chain(absent.map(|(it, why)| format!("{} is left out {why}", it.name)))
            {
                if !notes.contains(&note) {
                    notes.push(note);
                }
            }
            benchmark.contestants.retain(|(it, _)| is_selected(it.name, &settings.algorithms));
            if !benchmark.contestants.is_empty() && benchmark.skipped.is_none() {
                planned.push((family, benchmark));
            }
        }
    }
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
        let mut names: Vec<_> = others.map(|(family, _)| family.listing().name).collect();
        names.dedup();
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
