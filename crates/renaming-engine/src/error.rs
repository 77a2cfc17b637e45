//! What can go wrong in a comparison or a check.

use renaming_core::SizeError;
use renaming_sim::SimError;

use crate::{Listing, lists::distinct};

/// What can go wrong in a comparison or a check.
///
/// ```
/// use renaming_harness::{Error, Renamings, Settings};
///
/// let mut settings = Settings::quick();
/// settings.workloads = vec!["idle".into()];
/// let error = Renamings::new().compare(&settings).unwrap_err();
/// assert!(matches!(error, Error::Unknown { kind: "workload", .. }));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A name is not in the catalogue.
    #[error("there is no {kind} {name:?}; choose from: {}", known.join(", "))]
    #[non_exhaustive]
    Unknown {
        /// What was looked for, such as `workload`.
        kind: &'static str,
        /// The name given.
        name: String,
        /// The names that there are.
        known: Vec<String>,
    },
    /// The settings ask for something that cannot be run.
    #[error("{0}")]
    Settings(String),
    /// An algorithm gave a wrong result, or panicked.
    #[error("{0}")]
    Wrong(String),
    /// A file could not be read or understood.
    #[error("{0}")]
    Input(String),
    /// The operating system refused a thread.
    #[error("cannot start a thread: {0}")]
    Thread(std::io::Error),
    /// A size was refused.
    #[error(transparent)]
    Size(#[from] SizeError),
    /// A simulation could not go on.
    #[error(transparent)]
    Sim(#[from] SimError),
}

impl Error {
    /// Where `name` is among `known`, or else [`Error::Unknown`].
    pub fn look_up<'a>(
        kind: &'static str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Result<usize, Self> {
        let all: Vec<&str> = known.into_iter().collect();
        all.iter().position(|&known| known == name).ok_or_else(|| {
            let known = distinct(all.into_iter().map(str::to_owned));
            Self::Unknown { kind, name: name.to_owned(), known }
        })
    }

    /// [`Error::Unknown`] for the first of `names` that is not `known`.
    pub(crate) fn check_names(
        kind: &'static str,
        names: &[String],
        known: impl Iterator<Item = Listing> + Clone,
    ) -> Result<(), Self> {
        let known = known.map(|listing| listing.name);
        names.iter().try_for_each(|name| Self::look_up(kind, name, known.clone()).map(drop))
    }
}
