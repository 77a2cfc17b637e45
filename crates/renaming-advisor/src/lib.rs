//! Chooses a renaming algorithm for a program's needs.
//!
//! ```
//! use renaming_advisor::{Needs, advise};
//!
//! let mut needs = Needs::new(4, Some(64));
//! needs.dense = true;
//! needs.wait_free = true;
//! assert_eq!(advise(&needs)?.choice, "Bitmap");
//! # Ok::<(), renaming_harness::Error>(())
//! ```
#![forbid(unsafe_code)]

mod candidates;
mod containers;
mod needs;
mod ranking;
mod snippet;

use std::fmt;

use candidates::{Candidate, candidates};
pub use needs::{Needs, Purpose, Scans};
use renaming_harness::{Error, Progress, Settings};
use serde::Serialize;

/// A choice, its reason, and the code to start from. It displays as the text of `advise`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Advice {
    /// The version of its JSON.
    pub format_version: u32,
    /// The type to use.
    pub choice: String,
    /// Why.
    pub reason: String,
    /// Roughly the most memory that it takes, if the number of holders is known.
    pub bytes: Option<u64>,
    /// The line for `Cargo.toml`.
    pub cargo_toml: String,
    /// A whole program that uses it.
    pub snippet: String,
    /// Whether the ranking was measured on this machine, and not estimated.
    pub measured: bool,
    /// All that meet the needs, best first.
    pub ranking: Vec<Ranked>,
    /// The others.
    pub ruled_out: Vec<RuledOut>,
}

/// An algorithm that meets the needs.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Ranked {
    /// Its type.
    pub name: String,
    /// If measured, one thread's time for an acquire, its release and their share of the scans.
    pub nanoseconds: Option<f64>,
}

/// An algorithm that does not meet the needs.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RuledOut {
    /// Its type.
    pub name: String,
    /// The first need that it fails.
    pub reason: String,
}

/// Filters the catalogue by guarantee, and ranks what is left by its steps and shared cache lines.
///
/// # Errors
///
/// [`Error::Settings`], with the reason, if nothing can meet the needs.
pub fn advise(needs: &Needs) -> Result<Advice, Error> {
    let (mut fit, ruled_out) = filter(needs)?;
    ranking::by_estimate(&mut fit, needs);
    Ok(Advice::new(needs, &fit, ruled_out))
}

/// As [`advise`], but ranks by running `compare` on this machine, with the durations of `settings`.
///
/// # Errors
///
/// Those of [`advise`] and of [`compare`](renaming_harness::compare).
pub fn advise_by_measuring(
    needs: &Needs,
    settings: &Settings,
    progress: impl FnMut(Progress),
) -> Result<Advice, Error> {
    let (mut fit, ruled_out) = filter(needs)?;
    ranking::by_estimate(&mut fit, needs);
    ranking::by_measuring(&mut fit, needs, settings, progress)?;
    Ok(Advice::new(needs, &fit, ruled_out))
}

/// At least one candidate that fits, and the rest.
fn filter(needs: &Needs) -> Result<(Vec<Candidate>, Vec<RuledOut>), Error> {
    needs.check()?;
    let (mut fit, mut ruled_out) = (Vec::new(), Vec::new());
    for candidate in candidates(needs) {
        match candidate.objection(needs) {
            Some(reason) => ruled_out.push(RuledOut { name: candidate.title(), reason }),
            None => fit.push(candidate),
        }
    }
    if fit.is_empty() {
        let reasons: String =
            ruled_out.iter().map(|out| format!("\n  {}: {}", out.name, out.reason)).collect();
        return Err(Error::Settings(format!(
            "no algorithm here meets all of these needs{reasons}"
        )));
    }
    Ok((fit, ruled_out))
}

impl Advice {
    fn new(needs: &Needs, fit: &[Candidate], ruled_out: Vec<RuledOut>) -> Self {
        let best = &fit[0];
        let measured = best.nanoseconds.is_some();
        let standing = match (fit.len(), measured) {
            (1, _) => "It alone meets your needs".to_owned(),
            (count, true) => {
                format!("Of the {count} that meet your needs, it was the fastest on this machine")
            }
            (count, false) => {
                format!("Of the {count} that meet your needs, it should be the fastest")
            }
        };
        let bytes = needs.holders.map(|k| (best.profile.bytes)(k as f64));
        let size = match needs.holders.zip(bytes) {
            _ if matches!(needs.purpose, Purpose::Values | Purpose::Objects) => {
                let [fixed, with_one] = [0.0, 1.0].map(best.profile.bytes);
                format!(
                    "It takes up to about {}, and for each value at the peak, {} and twice its size",
                    in_units(fixed),
                    in_units(with_one - fixed)
                )
            }
            Some((k, bytes)) => format!(
                "Names are below {}, and it takes up to about {}",
                (best.profile.namespace)(k),
                in_units(bytes)
            ),
            None => format!(
                "It takes about {} for each holder at the peak",
                in_units((best.profile.bytes)(1.0))
            ),
        };
        let progress = match needs.holders {
            Some(k) if needs.wait => {
                format!(
                    "The pool admits exactly {k} holders, and others wait in line for a release"
                )
            }
            _ if needs.purpose == Purpose::Values => {
                "It is lock-free, but for `take`, which waits for the value's readers".to_owned()
            }
            _ if best.profile.wait_free => "It is wait-free".to_owned(),
            _ => "It is lock-free".to_owned(),
        };
        let (choice, strength) = (best.title(), best.profile.strength);
        Self {
            format_version: 1,
            choice: if needs.wait && needs.purpose == Purpose::Names {
                format!("NamePool over {choice}")
            } else {
                choice
            },
            reason: format!("{strength}. {progress}. {size}. {standing}."),
            bytes: bytes.map(|bytes| bytes as u64),
            cargo_toml: snippet::cargo_line(best, needs),
            snippet: snippet::program(best, needs),
            measured,
            ranking: fit
                .iter()
                .map(|one| Ranked { name: one.title(), nanoseconds: one.nanoseconds })
                .collect(),
            ruled_out,
        }
    }
}

fn in_units(bytes: f64) -> String {
    match bytes {
        1e9.. => format!("{:.1} GB", bytes / 1e9),
        1e6.. => format!("{:.0} MB", (bytes / 1e6).ceil()),
        1e3.. => format!("{:.0} kB", (bytes / 1e3).ceil()),
        _ => format!("{bytes:.0} bytes"),
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Use {}.\n{}\n", self.choice, self.reason)?;
        writeln!(f, "Cargo.toml:\n\n{}\n\nmain.rs:\n\n{}", self.cargo_toml, self.snippet)?;
        let how =
            if self.measured { "measured, in time for a name" } else { "estimated, not measured" };
        writeln!(f, "Ranking ({how}):")?;
        for (ranked, rank) in self.ranking.iter().zip(1_u32..) {
            let time = ranked.nanoseconds.map(|time| format!(": {time:.1} ns")).unwrap_or_default();
            writeln!(f, "  {rank}. {}{time}", ranked.name)?;
        }
        if !self.ruled_out.is_empty() {
            writeln!(f, "Ruled out:")?;
        }
        self.ruled_out.iter().try_for_each(|out| writeln!(f, "  {}: {}", out.name, out.reason))
    }
}
