//! Standard output and the progress bar.

use std::io::{self, ErrorKind, Write};
use std::{fmt::Display, path::Path};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use renaming_harness::Progress;
use serde::Serialize;

use crate::output_file::OutputFile;

/// Standard output, where a reader that has gone away is no error: the command still runs to its
/// end, so that its status and its files are right.
pub(crate) fn stdout() -> impl Write {
    Forgiving(io::stdout())
}

struct Forgiving<W>(W);

fn unless_closed<T>(result: io::Result<T>, instead: T) -> io::Result<T> {
    match result {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(instead),
        other => other,
    }
}

impl<W: Write> Write for Forgiving<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(self.0.write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(self.0.flush(), ())
    }
}

pub(crate) fn write_json(out: &mut dyn Write, value: &impl Serialize) -> anyhow::Result<()> {
    Ok(writeln!(out, "{}", serde_json::to_string_pretty(value)?)?)
}

/// Writes `value` as `json`, or else as text.
pub(crate) fn print(
    out: &mut dyn Write,
    value: &(impl Serialize + Display),
    json: bool,
) -> anyhow::Result<()> {
    if json { write_json(out, value) } else { Ok(write!(out, "{value}")?) }
}

/// Moves a bar on standard error, if that is a terminal. The bar has no thread of its own, so it takes
/// no time from a measurement, and it goes away when this is dropped.
pub(crate) fn progress_bar() -> impl Fn(Progress) {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}%  {eta:>3} left  {wide_msg}");
    let bar = ProgressBar::no_length()
        .with_style(style.expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear);
    move |progress| {
        bar.set_length(progress.total as u64);
        bar.set_position(progress.done as u64);
        bar.set_message(format!("{}: {}", progress.workload, progress.algorithm));
    }
}

/// Writes `path` whole, or leaves it as it was.
pub(crate) fn write_whole(path: &Path, contents: &str) -> anyhow::Result<()> {
    OutputFile::check(path, None, false)?
        .write(&mut stdout(), |out| out.write_all(contents.as_bytes()))
}
