//! `list`: the names that the other commands take.

use std::io::Write;

use renaming_harness::internal::{Listing, families};
use serde::Serialize;

use crate::output::write_json;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print JSON, and nothing else
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Catalogue {
    format_version: u32,
    families: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    #[serde(flatten)]
    family: Listing,
    algorithms: Vec<Listing>,
    workloads: Vec<Listing>,
    verify: Vec<Listing>,
}

pub(crate) fn run(args: Args, out: &mut dyn Write) -> anyhow::Result<()> {
    let entries = families().into_iter().map(|family| Entry {
        family: family.listing(),
        algorithms: family.algorithms(),
        workloads: family.workloads(),
        verify: family
            .subjects()
            .iter()
            .map(|subject| Listing::new(subject.listing.name, subject.listing.summary))
            .collect(),
    });
    if args.json {
        return write_json(out, &Catalogue { format_version: 1, families: entries.collect() });
    }
    for Entry { family, algorithms, workloads, verify } in entries {
        writeln!(out, "{}: {}", family.name, family.summary)?;
        let sections =
            [("algorithms", algorithms), ("workloads", workloads), ("verify and trace", verify)];
        for (heading, listings) in sections.iter().filter(|(_, listings)| !listings.is_empty()) {
            writeln!(out, "  {heading}")?;
            for Listing { name, summary, role, .. } in listings {
                let role = role.map(|role| format!(" ({})", role.name())).unwrap_or_default();
                writeln!(out, "    {name:<26}{summary}{role}")?;
            }
        }
        writeln!(out)?;
    }
    Ok(())
}
