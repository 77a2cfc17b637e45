//! `components`: the connected components of a graph file.

use std::{io::Write, path::PathBuf};

use serde::Serialize;

use super::graph::{Input, Summary, write_rows};
use crate::output::write_json;
use crate::output_file::OutputFile;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print JSON, and nothing else
    #[arg(long)]
    json: bool,
    /// Write each node's component to this CSV file; `-` is standard output
    #[arg(long, value_name = "OUT")]
    labels: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Answer {
    components: usize,
    largest: usize,
}

pub(crate) fn run(args: Args, out: &mut dyn Write) -> anyhow::Result<()> {
    let Args { json, labels, input } = args;
    let labels = labels.map(|path| OutputFile::check(&path, input.path(), json)).transpose()?;
    let mut options = input.options();
    // Spares the reader a look at each edge's direction.
    options.undirected = true;
    let graph = input.read(&options)?;
    let found = graph.try_components()?;
    if let Some(labels) = labels {
        labels.write(out, |out| found.write_labels(out))?;
        if labels.replaces_summary() {
            return Ok(());
        }
    }
    if json {
        let answer = Answer { components: found.count, largest: found.largest };
        return write_json(out, &Summary::new(&graph, answer));
    }
    let rows = [("components", found.count.to_string()), ("largest", found.largest.to_string())];
    Ok(write_rows(out, &graph, &rows)?)
}
