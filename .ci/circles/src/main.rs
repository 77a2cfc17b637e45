//! `circles FOLDER...` fails if modules of the crate in any of the folders import each other in a circle.
//!
//! A module imports the one that defines what it names, whatever re-exports lie between. A folder
//! imports all that its files do, so two folders can form a circle though no two files do. Tests are
//! left out.
#![forbid(unsafe_code)]

mod graph;
mod modules;
mod resolve;

use std::{path::PathBuf, process::ExitCode};

use anyhow::ensure;

fn main() -> anyhow::Result<ExitCode> {
    let (mut crates, mut circles) = (0, 0);
    for folder in std::env::args_os().skip(1).map(PathBuf::from) {
        let roots = ["src/lib.rs", "src/main.rs"].map(|root| folder.join(root));
        ensure!(roots.iter().any(|root| root.is_file()), "{} has no crate", folder.display());
        for root in roots.iter().filter(|root| root.is_file()) {
            for circle in graph::circles(&modules::read(root)?) {
                println!("{}: {circle}", folder.display());
                circles += 1;
            }
            crates += 1;
        }
    }
    ensure!(crates > 0, "name the folder of each crate to check");
    println!("Circles of imports in {crates} crates: {circles}");
    Ok(if circles == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
