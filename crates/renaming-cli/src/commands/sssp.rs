//! `sssp`: shortest paths from one node of a graph file.

use std::{io::Write, path::PathBuf};

use graph_files::Distance;
use serde::Serialize;

use super::graph::{Input, Summary, write_rows};
use crate::output::write_json;
use crate::output_file::OutputFile;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The node to start from, by the file's own id
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    source: String,
    /// Print JSON, and nothing else
    #[arg(long)]
    json: bool,
    /// Write each node's distance to this CSV file; `-` is standard output
    #[arg(long, value_name = "OUT")]
    distances: Option<PathBuf>,
    /// Let every edge lead both ways
    #[arg(long)]
    undirected: bool,
    /// Give every edge the weight 1, whatever the file has
    #[arg(long)]
    unweighted: bool,
    /// Weights are written like 1.234,5
    #[arg(long, conflicts_with = "unweighted")]
    decimal_comma: bool,
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Answer<'a> {
    directed: bool,
    weighted: bool,
    source: &'a str,
    reached: usize,
    max_distance: Distance,
    sum_distance: Distance,
    threads: usize,
    scans: u64,
    dijkstra_scans: usize,
    wasted_work: f64,
}

pub(crate) fn run(args: Args, out: &mut dyn Write) -> anyhow::Result<()> {
    let Args { source, json, distances, undirected, unweighted, decimal_comma, input } = args;
    let distances =
        distances.map(|path| OutputFile::check(&path, input.path(), json)).transpose()?;
    let mut options = input.options();
    options.weights = !unweighted;
    options.undirected = undirected;
    options.decimal_comma = decimal_comma;
    let graph = input.read(&options)?;
    let paths = graph.shortest_paths(&source, input.threads())?;
    if let Some(distances) = distances {
        distances.write(out, |out| paths.write_distances(out))?;
        if distances.replaces_summary() {
            return Ok(());
        }
    }
    let answer = Answer {
        directed: graph.directed,
        weighted: graph.weights.is_some(),
        source: &source,
        reached: paths.reached,
        max_distance: paths.max_distance,
        sum_distance: paths.sum_distance,
        threads: input.threads(),
        scans: paths.scans,
        dijkstra_scans: paths.reached,
        wasted_work: paths.wasted_work,
    };
    if json {
        return write_json(out, &Summary::new(&graph, answer));
    }
    let Answer { scans, dijkstra_scans, wasted_work, .. } = answer;
    let waste =
        format!("{:.2}% ({scans} scans, and {dijkstra_scans} by Dijkstra)", 100.0 * wasted_work);
    let rows = [
        ("directed", if answer.directed { "yes" } else { "no" }.to_owned()),
        ("weighted", if answer.weighted { "yes" } else { "no" }.to_owned()),
        ("reached", answer.reached.to_string()),
        ("max distance", answer.max_distance.to_string()),
        ("sum distance", answer.sum_distance.to_string()),
        ("wasted work", waste),
    ];
    Ok(write_rows(out, &graph, &rows)?)
}
