//! `teach`: serves the lessons, or saves one run of them.

use std::{io::Write, path::PathBuf};

use anyhow::bail;
use renaming_lessons::{lecture, picture};
use renaming_teach::Server;

use crate::output::write_whole;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The port on 127.0.0.1; 0 picks a free one
    #[arg(long, default_value_t = 7878)]
    port: u16,
    /// Serve nothing, and save a run as a lecture page (.html), or its last picture (.svg)
    #[arg(long, value_name = "FILE", requires = "run", conflicts_with = "port")]
    save: Option<PathBuf>,
    /// The run to save: an address from the browser, or a lesson's name for its solution
    #[arg(long, value_name = "ADDRESS", requires = "save")]
    run: Option<String>,
}

pub(crate) fn run(args: Args, out: &mut dyn Write) -> anyhow::Result<()> {
    if let (Some(path), Some(run)) = (args.save, args.run) {
        let ending = path.extension().map(|ending| ending.to_string_lossy().to_lowercase());
        let contents = match ending.as_deref() {
            None | Some("html" | "htm") => lecture(&run)?,
            Some("svg") => picture(&run)?,
            Some(other) => bail!(
                "cannot save {} as .{other}: use .html for a lecture page, or .svg for a picture",
                path.display()
            ),
        };
        write_whole(&path, &contents)?;
        return Ok(writeln!(out, "Saved {}", path.display())?);
    }
    let server = Server::bind(args.port)?;
    writeln!(out, "http://{}/", server.address())?;
    writeln!(out, "Open that address in a browser on this computer. Ctrl-C stops the server.")?;
    out.flush()?;
    server.serve()
}
