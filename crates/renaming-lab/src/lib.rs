//! The command `renaming-lab`, with an algorithm of your own in its catalogue.
//!
//! This `main` has `compare`, `--simulate`, `--report`, `verify mine` and `trace mine`:
//!
//! ```no_run
//! use renaming_core::memory::Native;
//! use renaming_lab::Renamings;
//! use renaming_sim::Sim;
//! # use moir_anderson::Bitmap as Mine;
//!
//! fn main() -> std::process::ExitCode {
//!     let (native, simulated) = (|n| Mine::try_new_in(n, Native), |n| Mine::try_new_in(n, Sim));
//!     renaming_lab::main(Renamings::new().with_simulated("mine", native, simulated))
//! }
//! ```
//!
//! With [`Meter`] as its global allocator, the tables also have memory figures.
#![forbid(unsafe_code)]

use std::process::ExitCode;

pub use renaming_harness::{Family, Meter, Renamings};

/// Runs the command that the program's arguments name, with `renamings` as the renaming family.
pub fn main(renamings: Renamings) -> ExitCode {
    main_with(renamings, Vec::new())
}

/// As [`main`], with `more` families of your own after the catalogue's.
pub fn main_with(renamings: Renamings, more: Vec<Box<dyn Family>>) -> ExitCode {
    let mut families = renaming_catalogue::families();
    families[0] = Box::new(renamings);
    families.extend(more);
    renaming_cli::main(&families)
}
