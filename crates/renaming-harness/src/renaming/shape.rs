//! The workloads by name, and how many names each thread holds in them.

use crate::{Listing, cores};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Workload {
    Single,
    Paper,
    Steady,
    Handoff,
    Scan,
    Oversubscribed,
    Collect,
}

impl Workload {
    pub(super) const ALL: [Self; 7] = [
        Self::Single,
        Self::Paper,
        Self::Steady,
        Self::Handoff,
        Self::Scan,
        Self::Oversubscribed,
        Self::Collect,
    ];

    pub(super) fn listing(self) -> Listing {
        let (name, summary) = match self {
            Self::Single => ("single", "acquire one name, store it, and release it"),
            Self::Paper => {
                ("paper", "each thread emulates many: it acquires its share, then releases it")
            }
            Self::Steady => {
                ("steady", "every name is held; release a random one and acquire again")
            }
            Self::Handoff => ("handoff", "acquire on one thread and release on another"),
            Self::Scan => {
                ("scan", "the paper's workload, while one of the threads scans without pause")
            }
            Self::Oversubscribed => ("oversubscribed", "single, with more threads than cores"),
            Self::Collect => (
                "collect",
                "scan the names in use (the papers' collect), with nothing else going on",
            ),
        };
        Listing::new(name, summary)
    }

    /// `None` for a workload that has no prefill.
    pub(super) fn default_prefill(self) -> Option<u8> {
        match self {
            Self::Single | Self::Oversubscribed | Self::Handoff => Some(0),
            Self::Paper | Self::Scan | Self::Collect => Some(50),
            Self::Steady => None,
        }
    }
}

/// A workload with all its parameters.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) workload: Workload,
    pub(super) threads: usize,
    pub(super) capacity: usize,
    pub(super) prefill: u8,
    pub(super) names_each: Option<usize>,
}

impl Shape {
    /// The threads that acquire: all but a scanner and the consumers.
    pub(super) fn acquirers(&self) -> usize {
        match self.workload {
            Workload::Scan => self.threads - 1,
            Workload::Handoff => self.threads / 2,
            _ => self.threads,
        }
    }

    /// The most names that one acquirer may have out.
    pub(super) fn share(&self) -> usize {
        self.names_each.unwrap_or(self.capacity / self.acquirers()).max(1)
    }

    /// The part of a share that is acquired before the start and held to the end.
    pub(super) fn prefilled(&self) -> usize {
        self.share() * usize::from(self.prefill) / 100
    }

    /// The most names that are held at once.
    pub(super) fn peak(&self) -> usize {
        self.acquirers()
            * match self.workload {
                Workload::Single | Workload::Oversubscribed => self.prefilled() + 1,
                Workload::Collect => self.prefilled(),
                _ => self.share(),
            }
    }

    /// Why this cannot be run, if so. Threads that hold one name briefly may exceed the capacity.
    pub(super) fn obstacle(&self) -> Option<String> {
        match self.workload {
            Workload::Handoff if !self.threads.is_multiple_of(2) => {
                Some("it needs an even number of threads".to_owned())
            }
            Workload::Scan if self.threads < 2 => Some("it needs 2 threads or more".to_owned()),
            Workload::Oversubscribed if self.threads <= cores() => {
                Some(format!("it needs more threads than the {} cores", cores()))
            }
            Workload::Single | Workload::Oversubscribed if self.prefilled() == 0 => None,
            _ => self.overload(),
        }
    }

    /// Says so if the threads hold more names than the capacity.
    pub(super) fn overload(&self) -> Option<String> {
        let (peak, capacity) = (self.peak(), self.capacity);
        (peak > capacity).then(|| format!("it needs {peak} names, and the capacity is {capacity}"))
    }
}
