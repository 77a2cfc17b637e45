//! `report`: draw saved runs again, or set two side by side.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use renaming_harness::Saved;

use crate::output::write_whole;
use crate::report::{Source, destination, draw};

const DEFAULT_PAGE: &str = "report.html";
/// Far beyond any run, and keeps a wrong file from filling the memory.
const MOST_MIB: u64 = 64;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Files from `compare --json` or `reproduce --json`; two of a kind are set side by side
    #[arg(required = true, value_name = "RESULTS.json")]
    files: Vec<PathBuf>,
    /// Where to write the page [default: standard output, or from a terminal report.html]
    #[arg(long, short, alias = "report", value_name = "FILE.html")]
    output: Option<PathBuf>,
    /// Write each chart as an SVG file in this folder, and the page only if --output is given
    #[arg(long, value_name = "DIR")]
    charts: Option<PathBuf>,
}

pub(crate) fn run(args: Args, out: &mut dyn Write) -> anyhow::Result<()> {
    let sources = args.files.iter().map(|path| open(path)).collect::<anyhow::Result<Vec<_>>>()?;
    let mut output = args.output;
    if output.is_none() && args.charts.is_none() && io::stdout().is_terminal() {
        ensure!(
            destination::is_free_or_a_report(DEFAULT_PAGE.as_ref()),
            "{DEFAULT_PAGE} exists and is no earlier report; name the page with --output"
        );
        output = Some(DEFAULT_PAGE.into());
    }
    output.iter().try_for_each(|path| destination::check(path, &args.files))?;

    let report = draw(&sources)?;
    if let Some(folder) = &args.charts {
        destination::write_charts(folder, &report.charts)?;
        for (name, _) in &report.charts {
            writeln!(out, "Wrote {}", folder.join(name).display())?;
        }
    }
    if let Some(path) = output {
        write_whole(&path, &report.page)?;
        writeln!(out, "Wrote {}", path.display())?;
    } else if args.charts.is_none() {
        out.write_all(report.page.as_bytes())?;
    }
    Ok(())
}

pub(super) fn open(path: &Path) -> anyhow::Result<Source> {
    let label = path.display().to_string();
    Ok(Source { run: read(path).with_context(|| format!("cannot read {label}"))?, label })
}

fn read(path: &Path) -> anyhow::Result<Saved> {
    let (mut bytes, most) = (Vec::new(), MOST_MIB << 20);
    File::open(path)?.take(most + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= most, "this is no results file: it is over {MOST_MIB} MiB");
    Ok(Saved::from_bytes(&bytes)?)
}
