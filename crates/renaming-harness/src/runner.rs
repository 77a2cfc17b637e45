//! Picks the heats that the settings ask for, and runs their entrants in alternation.

use std::collections::BTreeMap;

use crate::results::{Results, Row, Spread};
use crate::{Error, Family, Heat, Listing, Role, Sample, Settings, Turn};

/// How far a comparison has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Runs finished.
    pub done: usize,
    /// Runs in all.
    pub total: usize,
    /// The workload of the run that starts now.
    pub workload: &'static str,
    /// Its algorithm.
    pub algorithm: &'static str,
}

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

pub(crate) fn compare_among(
    families: &[&dyn Family],
    settings: &Settings,
    progress: &mut dyn FnMut(Progress),
) -> Result<Results, Error> {
    settings.check()?;
    let mut results = Results::new(settings);
    let heats = plan(&select(families, settings)?, settings, &mut results.notes)?;
    let repetitions = if settings.simulate { 1 } else { settings.repetitions };
    let total = repetitions * heats.iter().map(|(_, heat)| heat.entrants.len()).sum::<usize>();
    let mut done = 0;
    for (family, mut heat) in heats {
        let entrants = heat.entrants.len();
        let mut samples = vec![Vec::new(); entrants];
        for repetition in 0..repetitions {
            let seed = settings.seed.wrapping_add(repetition as u64);
            let turn = Turn { duration: settings.duration, seed, repetition };
            // The order rotates, so that nobody always follows the same neighbour.
            for at in (0..entrants).map(|at| (at + repetition) % entrants) {
                let (workload, (algorithm, run)) = (heat.workload, &mut heat.entrants[at]);
                progress(Progress { done, total, workload, algorithm });
                samples[at].push(run(&turn).map_err(|error| blame(error, algorithm, workload))?);
                done += 1;
            }
        }
        results.rows.extend(rank(family, &heat, &samples, settings.simulate));
    }
    Ok(results)
}

fn blame(error: Error, algorithm: &str, workload: &str) -> Error {
    match error {
        Error::Wrong(cause) => {
            Error::Wrong(format!("{algorithm} FAILED on the workload {workload}: {cause}"))
        }
        other => other,
    }
}

fn is_selected(name: &str, selection: &[String]) -> bool {
    selection.is_empty() || selection.iter().any(|selected| selected == name)
}

fn select<'a>(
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

fn plan<'a>(
    families: &[&'a dyn Family],
    settings: &Settings,
    notes: &mut Vec<String>,
) -> Result<Vec<(&'a dyn Family, Heat)>, Error> {
    let mut planned = Vec::new();
    for &family in families {
        let heats = if settings.simulate {
            family.simulated_heats(settings)
        } else {
            family.heats(settings)
        };
        for mut heat in
            heats?.into_iter().filter(|heat| is_selected(heat.workload, &settings.workloads))
        {
            let (workload, threads) = (heat.workload, heat.threads);
            let skipped = heat
                .skipped
                .iter()
                .map(|why| format!("{workload} with --threads {threads} is skipped: {why}"));
            let absent =
                heat.absent.iter().filter(|(name, _)| is_selected(name, &settings.algorithms));
            for note in skipped.chain(absent.map(|(name, why)| format!("{name} is left out {why}")))
            {
                if !notes.contains(&note) {
                    notes.push(note);
                }
            }
            heat.entrants.retain(|(name, _)| is_selected(name, &settings.algorithms));
            if !heat.entrants.is_empty() {
                planned.push((family, heat));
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

/// A note for each setting that was given and that some of the `planned` heats have no use for.
fn ignored_flags(planned: &[(&dyn Family, Heat)], settings: &Settings) -> Vec<String> {
    let ignored_by = |flag: &str, uses: fn(&dyn Family) -> bool| {
        let others = planned.iter().filter(|&&(family, _)| !uses(family));
        let mut names: Vec<_> = others.map(|(family, _)| family.listing().name).collect();
        names.dedup();
        (!names.is_empty()).then(|| format!("{flag} does not apply to {}", names.join(", ")))
    };
    let no_prefill =
        !settings.prefills.is_empty() && planned.iter().all(|(_, heat)| heat.prefill.is_none());
    let notes = [
        no_prefill.then(|| "--prefill applies to none of these workloads".to_owned()),
        settings.graph.as_ref().and_then(|_| ignored_by("--graph", |family| family.reads_graphs())),
        settings
            .names_each
            .and_then(|_| ignored_by("--names-each", |family| family.takes_names_each())),
    ];
    notes.into_iter().flatten().collect()
}

/// One row an entrant: the fastest first, or when simulated the one with the fewest transfers.
fn rank(family: &dyn Family, heat: &Heat, samples: &[Vec<Sample>], simulated: bool) -> Vec<Row> {
    let algorithms = family.algorithms();
    let row = |(&(name, _), samples): (&(&str, _), &Vec<Sample>)| {
        let mut metrics = BTreeMap::<_, Vec<f64>>::new();
        for &(metric, value) in samples.iter().flat_map(|sample| &sample.metrics) {
            metrics.entry(metric).or_default().push(value);
        }
        let median =
            |(metric, values): (&str, _)| Some((metric.to_owned(), Spread::of(values)?.median));
        Row {
            family: family.listing().name.to_owned(),
            workload: heat.workload.to_owned(),
            variant: heat.variant.clone(),
            threads: heat.threads,
            capacity: heat.capacity,
            prefill: heat.prefill,
            algorithm: name.to_owned(),
            role: algorithms
                .iter()
                .find(|a| a.name == name)
                .and_then(|a| a.role)
                .unwrap_or(Role::Yours),
            simulated,
            unit: heat.unit.to_owned(),
            throughput: Spread::of(samples.iter().filter_map(|sample| sample.throughput).collect()),
            metrics: metrics.into_iter().filter_map(median).collect(),
        }
    };
    let mut rows: Vec<Row> = heat.entrants.iter().zip(samples).map(row).collect();
    let cost = |row: &Row| match &row.throughput {
        Some(throughput) => -throughput.median,
        None => row.metrics.get("transfers_per_op").copied().unwrap_or(f64::MAX),
    };
    rows.sort_by(|one, other| cost(one).total_cmp(&cost(other)));
    rows
}
