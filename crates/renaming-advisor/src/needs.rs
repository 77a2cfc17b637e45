//! What a program needs of its names, and the combinations that nothing can give.

use renaming_core::SizeError;
use renaming_harness::Error;

/// What a program needs of its names.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Needs {
    /// What is handed out.
    pub purpose: Purpose,
    /// Each thread can keep a lease, and take its names through that.
    pub leases: bool,
    /// How many threads acquire at the same time, from 1 to 1,024.
    pub threads: usize,
    /// The most names held at once, or `None` if that is not known.
    pub holders: Option<usize>,
    /// Names must be below the number of holders.
    pub dense: bool,
    /// Names must be below this.
    pub names_below: Option<usize>,
    /// Every operation must end in a bounded number of its own steps.
    pub wait_free: bool,
    /// No read-modify-write may be used to take a name.
    pub reads_and_writes_only: bool,
    /// Names are never given back.
    pub one_time: bool,
    /// How often the names in use are listed.
    pub scans: Scans,
    /// A caller must be able to wait when every name is out.
    pub wait: bool,
    /// It must work without the standard library.
    pub no_std: bool,
}

/// What a program hands out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// Small unique integers, held by guards.
    Names,
    /// Integers that travel bare, and come back later.
    Ids,
    /// Keys to values.
    Values,
    /// Objects to reuse.
    Objects,
}

/// How often a program lists the names in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scans {
    /// Not at all.
    Never,
    /// About once in 10,000 acquires.
    Rarely,
    /// About once in 10 acquires.
    Often,
}

impl Scans {
    pub(super) fn per_acquire(self) -> f64 {
        match self {
            Self::Never => 0.0,
            Self::Rarely => 1e-4,
            Self::Often => 0.1,
        }
    }
}

impl Needs {
    /// No need beyond speed.
    pub fn new(threads: usize, holders: Option<usize>) -> Self {
        Self {
            purpose: Purpose::Names,
            leases: false,
            threads,
            holders,
            dense: false,
            names_below: None,
            wait_free: false,
            reads_and_writes_only: false,
            one_time: false,
            scans: Scans::Never,
            wait: false,
            no_std: false,
        }
    }

    /// The greatest namespace that will do.
    pub(super) fn namespace_limit(&self) -> Option<usize> {
        self.holders.filter(|_| self.dense).into_iter().chain(self.names_below).min()
    }

    /// Refuses what is impossible whatever the algorithm.
    pub(super) fn check(&self) -> Result<(), Error> {
        SizeError::check("threads", self.threads, 1..=1024)?;
        SizeError::check("holders", self.holders.unwrap_or(1), 1..=u32::MAX as usize / 2)?;
        self.contradiction()
            .map_or(Ok(()), |reason| Err(Error::Settings(format!("impossible: {reason}"))))
    }

    fn contradiction(&self) -> Option<String> {
        let reason = match (self.holders, self.namespace_limit()) {
            (Some(k), Some(names)) if names < k => {
                return Some(format!("{k} holders cannot share {names} names"));
            }
            (Some(k), Some(names)) if self.reads_and_writes_only && names < 2 * k - 1 => {
                return Some(format!(
                    "reads and writes alone cannot give k holders fewer than 2k-1 names without waiting, as \
                     Herlihy and Shavit proved; {k} holders need {} names, and you allow {names}",
                    2 * k - 1
                ));
            }
            _ if self.purpose != Purpose::Names && (self.one_time || self.leases) => {
                "only names can be one-time, or be taken through leases"
            }
            _ if self.wait && self.leases => {
                "a pool takes its names itself, and not through leases"
            }
            (None, _) if self.dense => {
                "dense names are those below the number of holders; give that number, or drop the need and get low ones"
            }
            (None, Some(_)) => {
                "a limit on the names limits the holders too; give that number of holders"
            }
            (None, _) if self.wait => {
                "with no limit on the holders there is nothing to wait for; give their number"
            }
            _ if self.wait && self.wait_free => "a caller that waits for a name is not wait-free",
            _ if self.wait && self.one_time => {
                "a name that is never given back cannot be waited for"
            }
            _ if self.wait && self.no_std => "waiting for a name needs the standard library",
            _ if self.wait && self.reads_and_writes_only => {
                "the line of waiting callers needs read-modify-writes"
            }
            _ => return None,
        };
        Some(reason.to_owned())
    }
}
