//! A results file of either kind.

use serde::{Deserialize, de::IgnoredAny};

use crate::Error;
use crate::reproduce::Reproduction;
use crate::results::Results;
use crate::stored::decode;

/// A saved run of either kind.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Saved {
    /// What [`compare`](crate::compare) gave.
    Comparison(Results),
    /// What [`reproduce`](crate::reproduce::reproduce) gave.
    Reproduction(Reproduction),
}

impl Saved {
    /// Reads JSON in UTF-8, or in UTF-16 with a byte-order mark, as PowerShell's `>` writes it.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if it is damaged or something else, or a newer release wrote it.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Kind {
            experiments: Option<IgnoredAny>,
        }

        let text = decode(bytes, "results")?;
        let refuse = |why| Err(Error::Input(format!("this is no results file: {why}")));
        if text.trim().is_empty() {
            refuse("it is empty")
        } else if !text.trim_start().starts_with('{') {
            refuse(
                "it does not begin with `{`; save one with `compare --json` or `reproduce --json`",
            )
        } else if let Ok(Kind { experiments: Some(_) }) = serde_json::from_str(&text) {
            Reproduction::from_json(&text).map(Self::Reproduction)
        } else {
            Results::from_json(&text).map(Self::Comparison)
        }
    }
}
