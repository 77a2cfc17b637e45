//! What `components` and `sssp` share: the flags that describe a graph file, and its summary.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use graph_files::{self as graph, Format, Graph, IdKind, Options};
use renaming_harness::cores;
use serde::Serialize;

/// Of the JSON that both commands print. Fields may be added within a version.
const FORMAT_VERSION: u32 = 1;

const READING: &str = "Reading the file";
const EDGE_LISTS: &str = "Reading an edge list";

#[derive(clap::Args)]
pub(crate) struct Input {
    /// An edge or adjacency list, or a Matrix Market, DIMACS or METIS file, gzipped or not; `-` is standard input
    file: Option<PathBuf>,
    /// Threads to work with [default: one a core]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// edge-list, adjacency-list, matrix-market, dimacs or metis [default: detected]
    #[arg(long, value_parser = parse_format, help_heading = READING)]
    format: Option<Format>,
    /// The file's encoding, such as windows-1251 or gbk [default: detected]
    #[arg(long, value_name = "NAME", help_heading = READING)]
    encoding: Option<String>,
    /// Lines at the top to ignore
    #[arg(long, value_name = "COUNT", default_value_t = 0, help_heading = READING)]
    skip_lines: u64,
    /// The most nodes that a file may declare
    #[arg(long, value_name = "COUNT", default_value_t = Options::default().max_nodes, help_heading = READING)]
    max_nodes: usize,
    /// An edge's ends are of two kinds, such as users and films, so the same id at both is two nodes
    #[arg(long, visible_alias = "two-sided", help_heading = READING)]
    bipartite: bool,
    /// What is between fields: a character, `tab` or `space` [default: detected]
    #[arg(long, value_parser = parse_delimiter, value_name = "CHAR", help_heading = EDGE_LISTS)]
    delimiter: Option<u8>,
    /// The first row is a header
    #[arg(long, conflicts_with = "no_header", help_heading = EDGE_LISTS)]
    header: bool,
    /// The first row is an edge
    #[arg(long, help_heading = EDGE_LISTS)]
    no_header: bool,
    /// Columns by name or counting from 1, such as from,to or 2,3,5 [default: detected]
    #[arg(long, value_delimiter = ',', value_name = "SOURCE,TARGET[,WEIGHT]", help_heading = EDGE_LISTS)]
    columns: Vec<String>,
    /// `numbers` makes 7, 007 and 7.0 one node and refuses other ids; `names` compares ids as text
    #[arg(long, value_parser = parse_ids, value_name = "KIND", help_heading = EDGE_LISTS)]
    ids: Option<IdKind>,
    /// Lines that start with #, % or // are edges too
    #[arg(long, help_heading = EDGE_LISTS)]
    no_comments: bool,
}

fn parse_format(text: &str) -> Result<Format, &'static str> {
    Format::from_name(text)
        .ok_or("choose from: edge-list, adjacency-list, matrix-market, dimacs, metis")
}

fn parse_delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] => Ok(byte),
        _ => Err("give one ASCII character, `tab` or `space`"),
    }
}

fn parse_ids(text: &str) -> Result<IdKind, &'static str> {
    match text {
        "numbers" => Ok(IdKind::Numbers),
        "names" => Ok(IdKind::Names),
        _ => Err("choose from: numbers, names"),
    }
}

impl Input {
    /// `None` for standard input.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|path| path.as_os_str() != "-")
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads.map_or_else(|| cores().min(1024), usize::from)
    }

    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        options.format = self.format;
        options.encoding.clone_from(&self.encoding);
        options.skip_lines = self.skip_lines;
        options.max_nodes = self.max_nodes;
        options.bipartite = self.bipartite;
        options.delimiter = self.delimiter;
        options.header = (self.header || self.no_header).then_some(self.header);
        options.columns.clone_from(&self.columns);
        options.ids = self.ids;
        options.comments = !self.no_comments;
        options
    }

    /// Starts rayon's global pool, reads the graph, and says on standard error what was assumed.
    pub(crate) fn read(&self, options: &Options) -> anyhow::Result<Graph> {
        if self.file.is_none() && io::stdin().is_terminal() {
            bail!("name a graph file, or pipe one in");
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads());
        pool.build_global().context("cannot start the threads")?;
        let graph = match self.path() {
            Some(path) => graph::read_file(path, options)?,
            None => graph::read(io::stdin().lock(), options).context("standard input")?,
        };
        for note in &graph.notes {
            // The answer is still wanted if standard error is closed.
            let _ = writeln!(io::stderr(), "note: {note}");
        }
        Ok(graph)
    }
}

/// A command's JSON: its `answer` among the facts about the graph.
#[derive(Serialize)]
pub(crate) struct Summary<'a, A> {
    format_version: u32,
    format: &'static str,
    nodes: usize,
    edges: usize,
    #[serde(flatten)]
    answer: A,
    notes: &'a [String],
}

impl<'a, A> Summary<'a, A> {
    pub(crate) fn new(graph: &'a Graph, answer: A) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            format: graph.format.name(),
            nodes: graph.nodes,
            edges: graph.edges.len(),
            answer,
            notes: &graph.notes,
        }
    }
}

/// Prints the graph's size, and then `rows`.
pub(crate) fn write_rows(
    out: &mut dyn Write,
    graph: &Graph,
    rows: &[(&str, String)],
) -> io::Result<()> {
    let size = [("nodes", graph.nodes.to_string()), ("edges", graph.edges.len().to_string())];
    size.iter().chain(rows).try_for_each(|(name, value)| writeln!(out, "{name:<13} {value}"))
}
