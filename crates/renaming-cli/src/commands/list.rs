//! `list`: the names that the other commands take.

use std::io::{self, Write};

use renaming_harness::{Listing, Role};
use serde::Serialize;

use crate::families::Families;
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
    verify: Vec<Verifiable>,
}

#[derive(Serialize)]
struct Verifiable {
    name: &'static str,
    summary: &'static str,
    /// Whether `verify` is meant to fail on it.
    broken: bool,
}

pub(crate) fn run(args: Args, families: &Families, out: &mut dyn Write) -> anyhow::Result<()> {
    let entries = families.iter().map(|family| Entry {
        family: family.listing(),
        algorithms: family.algorithms(),
        workloads: family.workloads(),
        verify: family
            .subjects()
            .iter()
            .map(|subject| Verifiable {
                name: subject.listing.name,
                summary: subject.listing.summary,
                broken: subject.broken,
            })
            .collect(),
    });
    if args.json {
        return write_json(out, &Catalogue { format_version: 1, families: entries.collect() });
    }
    for Entry { family, algorithms, workloads, verify } in entries {
        writeln!(out, "{}: {}", family.name, family.summary)?;
        let line = |it: &Listing| (it.name, it.summary, it.role.map(Role::name));
        write_section(out, "algorithms", algorithms.iter().map(line))?;
        write_section(out, "workloads", workloads.iter().map(line))?;
        let line =
            |it: &Verifiable| (it.name, it.summary, it.broken.then_some("broken on purpose"));
        write_section(out, "verify and trace", verify.iter().map(line))?;
        writeln!(out)?;
    }
    Ok(())
}

/// Each line is a name, its summary and perhaps a remark. With no lines there is no heading.
fn write_section<'a>(
    out: &mut dyn Write,
    heading: &str,
    mut lines: impl ExactSizeIterator<Item = (&'a str, &'a str, Option<&'a str>)>,
) -> io::Result<()> {
    if lines.len() > 0 {
        writeln!(out, "  {heading}")?;
    }
    lines.try_for_each(|(name, summary, remark)| {
        let remark = remark.map(|remark| format!(" ({remark})")).unwrap_or_default();
        writeln!(out, "    {name:<26}{summary}{remark}")
    })
}
