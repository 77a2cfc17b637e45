//! Where a page goes. It is checked before a run, which may be long, and written after it.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use renaming_harness::Saved;

use super::{GENERATOR, Source, draw};
use crate::output::write_whole;

/// Endings that promise something other than HTML.
const OTHER_FORMATS: [&str; 24] = [
    "csv", "doc", "docx", "eps", "gif", "gz", "jpeg", "jpg", "json", "md", "odt", "pdf", "png",
    "pptx", "ps", "rtf", "svg", "tex", "tsv", "txt", "webp", "xls", "xlsx", "zip",
];

/// Fails if `path` could not be written, or is one of `inputs`.
pub(crate) fn check(path: &Path, inputs: &[PathBuf]) -> anyhow::Result<()> {
    let attempt = || {
        let ends_in_separator = path.to_string_lossy().ends_with(std::path::is_separator);
        ensure!(!path.is_dir() && !ends_in_separator, "it is a folder; give a file's name");
        if let Ok(real) = path.canonicalize() {
            ensure!(real.is_file(), "it is no regular file");
            let same = |input: &PathBuf| input.canonicalize().is_ok_and(|input| input == real);
            ensure!(!inputs.iter().any(same), "it is also an input");
        }
        let extension = path.extension().and_then(OsStr::to_str).map(str::to_ascii_lowercase);
        if let Some(other) = extension.filter(|it| OTHER_FORMATS.contains(&it.as_str())) {
            bail!(
                "a report is HTML, and not {}; give a name that ends in .html",
                other.to_uppercase()
            );
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(".".as_ref());
        ensure!(folder.is_dir(), "there is no folder {}", folder.display());
        tempfile::tempfile_in(folder)?;
        Ok(())
    };
    attempt().with_context(|| format!("cannot write {}", path.display()))
}

/// Whether writing `path` would lose nothing but an earlier report.
pub(crate) fn is_free_or_a_report(path: &Path) -> bool {
    let mut head = Vec::new();
    let read = File::open(path).and_then(|file| file.take(256).read_to_end(&mut head));
    !path.exists() || read.is_ok() && String::from_utf8_lossy(&head).contains(GENERATOR)
}

/// Writes the page of a run that has just ended.
pub(crate) fn write_page(path: &Path, run: Saved) -> anyhow::Result<()> {
    write_whole(path, &draw(&[Source { label: String::new(), run }])?.page)
}

pub(crate) fn write_charts(folder: &Path, charts: &[(String, String)]) -> anyhow::Result<()> {
    fs::create_dir_all(folder)
        .with_context(|| format!("cannot make the folder {}", folder.display()))?;
    charts.iter().try_for_each(|(name, svg)| write_whole(&folder.join(name), svg))
}
