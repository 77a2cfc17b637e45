//! An output file that is written whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use tempfile::NamedTempFile;

/// Where a table or a page goes.
pub(crate) enum OutputFile {
    /// In the place of the summary.
    StandardOutput,
    /// A pipe or a device, which cannot be replaced.
    Stream(PathBuf),
    /// Written beside its place, and then renamed.
    Regular(PathBuf),
}

impl OutputFile {
    /// Finds out what is wrong with `path` before any time goes into reading `input`.
    pub(crate) fn check(path: &Path, input: Option<&Path>, json: bool) -> anyhow::Result<Self> {
        // Standard output may be a regular file, which must not be replaced under the shell.
        if path.as_os_str() == "-" || path.as_os_str() == "/dev/stdout" {
            if json {
                bail!("the table and --json cannot both go to standard output");
            }
            return Ok(Self::StandardOutput);
        }
        // A symbolic link stays, and what it points to is replaced.
        let real = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => bail!("cannot write {}: it is a folder", path.display()),
            Ok(found) if !found.is_file() => return Ok(Self::Stream(path.to_owned())),
            Ok(_)
                if input.and_then(|input| fs::canonicalize(input).ok()).as_ref() == Some(&real) =>
            {
                bail!("cannot write {}: it is the input file itself", path.display());
            }
            Ok(found) if found.permissions().readonly() => {
                bail!("cannot write {}: it is read-only", path.display());
            }
            _ => {}
        }
        draft_beside(&real).with_context(|| cannot_write(path))?;
        Ok(Self::Regular(real))
    }

    pub(crate) fn replaces_summary(&self) -> bool {
        matches!(self, Self::StandardOutput)
    }

    pub(crate) fn write(
        &self,
        stdout: &mut dyn Write,
        table: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> anyhow::Result<()> {
        match self {
            Self::StandardOutput => Ok(table(stdout)?),
            Self::Stream(path) => {
                let stream = File::options().write(true).open(path);
                stream.and_then(|mut stream| table(&mut stream)).with_context(|| cannot_write(path))
            }
            Self::Regular(path) => replace(path, table).with_context(|| cannot_write(path)),
        }
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// A new file in the same folder, with the usual permissions. It is deleted when dropped.
fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().unwrap_or(Path::new(""));
    tempfile::Builder::new()
        .prefix(".renaming-lab-")
        .make_in(folder, |draft| File::create_new(draft))
}

fn replace(path: &Path, table: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut draft = draft_beside(path)?;
    if let Ok(old) = fs::metadata(path) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    table(draft.as_file_mut())?;
    draft.as_file().sync_all()?;
    draft.persist(path)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_that_fails_halfway_leaves_the_old_file_and_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("labels.csv");
        fs::write(&path, "old").unwrap();
        let failed = OutputFile::check(&path, None, false).unwrap().write(&mut io::sink(), |out| {
            out.write_all(b"half")?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(failed.unwrap_err().to_string().contains("labels.csv"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
