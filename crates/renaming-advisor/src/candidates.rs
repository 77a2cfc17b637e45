//! Everything that the advisor can choose, and why one may not do.

use moir_anderson::{OneTimeCompact, OneTimeFolded, OneTimeGrid};
use renaming_core::Renaming;
use renaming_harness::renaming::{Algorithm, Profile, Visitor, visit_algorithms};
use renaming_lease::LeasedArray;

use super::containers;
use super::needs::{Needs, Purpose, Scans};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// An entry of the catalogue, under its name there.
    LongLived(&'static str),
    OneTime,
    Growing,
    /// The id allocator, the slab or an object pool.
    Container,
}

/// The LeasedArray, used through leases.
pub(super) const LEASED: Kind = Kind::LongLived("lease");

pub(super) struct Candidate {
    pub(super) kind: Kind,
    pub(super) profile: Profile,
    pub(super) nanoseconds: Option<f64>,
}

struct Profiled(Vec<Candidate>);

impl Visitor for Profiled {
    fn visit<A: Algorithm>(&mut self) {
        self.0.extend(
            A::PROFILE.map(|profile| Candidate::new(Kind::LongLived(A::LISTING.name), profile)),
        );
    }
}

const ONE_TIME_GRID: Profile = Profile {
    type_name: "OneTimeGrid",
    feature: "grid",
    strength: "It needs no read-modify-write at all, and takes steps in proportion to the number of callers",
    wait_free: true,
    max_capacity: OneTimeGrid::MAX_CAPACITY,
    namespace: |k| k * (k + 1) / 2,
    bytes: |k| 64.0 + 8.0 * k * (k + 1.0),
    steps: |k| 2.0 * k,
    shared_lines: |k| k / 2.0,
    scan_steps: |_| 0.0,
    read_write_use: Some(&["let index = names.acquire()?; // yours for good"]),
    size_arguments: 1,
};

const ONE_TIME_FOLDED: Profile = Profile {
    type_name: "OneTimeFolded",
    strength: "It needs no read-modify-write at all, and gives about half the names of the grid for one more splitter",
    max_capacity: OneTimeFolded::MAX_CAPACITY,
    namespace: |k| (k.div_ceil(2) + 1).pow(2) - 1 - 2 * (k % 2),
    bytes: |k| 128.0 + 8.0 * k * (k + 1.0) + 4.0 * (k + 2.0).powi(2),
    steps: |k| 2.0 * k + 4.0,
    ..ONE_TIME_GRID
};

const ONE_TIME_COMPACT: Profile = Profile {
    type_name: "OneTimeCompact",
    strength: "It gives the fewest names that reads and writes allow",
    max_capacity: OneTimeCompact::MAX_CAPACITY,
    namespace: |k| 2 * k - 1,
    bytes: |k| 128.0 + (k * (k + 1.0)).powi(2) / 2.0 + 8.0 * k * (k + 1.0),
    steps: |k| 4.0 * k + k.powi(3) / 4.0,
    ..ONE_TIME_GRID
};

const GROWING: Profile = Profile {
    type_name: "Registry",
    feature: "registry",
    strength: "It has no capacity to guess, grows without a lock, and keeps indices low",
    wait_free: false,
    max_capacity: usize::MAX,
    namespace: |_| usize::MAX,
    bytes: |k| 128.0 * k,
    steps: |_| 4.0,
    shared_lines: |_| 0.0,
    scan_steps: |k| k,
    read_write_use: None,
    size_arguments: 0,
};

/// The namespace of a LeasedArray on this machine. Past a few hundred names it grows evenly.
fn leased_names(k: usize) -> usize {
    const LARGE: usize = 256;
    let namespace = LeasedArray::new(k.min(LARGE)).namespace();
    namespace + k.saturating_sub(LARGE) + 128 * k.saturating_sub(LARGE).div_ceil(32)
}

const LEASES: Profile = Profile {
    type_name: "LeasedArray",
    feature: "lease",
    strength: "Through a lease it needs no read-modify-write on the usual path, and a scan reads only what is in use",
    wait_free: true,
    max_capacity: LeasedArray::MAX_CAPACITY,
    namespace: leased_names,
    bytes: |k| 1.1 * leased_names(k as usize) as f64 + 256.0,
    steps: |_| 1.0,
    shared_lines: |_| 0.0,
    scan_steps: |k| k,
    read_write_use: None,
    size_arguments: 1,
};

/// The catalogue, and those outside it that `needs` makes worth a look.
pub(super) fn candidates(needs: &Needs) -> Vec<Candidate> {
    if let Some(profile) = containers::profile(needs) {
        return vec![Candidate::new(Kind::Container, profile)];
    }
    let mut profiled = Profiled(Vec::new());
    visit_algorithms(&mut profiled);
    let mut all = profiled.0;
    if needs.leases {
        all.push(Candidate::new(LEASED, LEASES));
    }
    if needs.one_time {
        let grids = [ONE_TIME_GRID, ONE_TIME_FOLDED, ONE_TIME_COMPACT];
        all.extend(grids.map(|profile| Candidate::new(Kind::OneTime, profile)));
    }
    if needs.holders.is_none() {
        all.push(Candidate::new(Kind::Growing, GROWING));
    }
    all
}

impl Candidate {
    fn new(kind: Kind, profile: Profile) -> Self {
        Self { kind, profile, nanoseconds: None }
    }

    pub(super) fn title(&self) -> String {
        let growing = if self.kind == Kind::Growing { "::growing" } else { "" };
        format!("{}{growing}", self.profile.type_name)
    }

    /// The first need that it fails.
    pub(super) fn objection(&self, needs: &Needs) -> Option<String> {
        let profile = &self.profile;
        let reason = match self.kind {
            _ if needs.reads_and_writes_only && profile.read_write_use.is_none() => {
                "it uses read-modify-writes"
            }
            _ if needs.wait_free && !profile.wait_free => "it is lock-free, but not wait-free",
            Kind::OneTime if needs.scans != Scans::Never => "it cannot list its names",
            Kind::Container => match containers::objection(needs) {
                Some(reason) => reason,
                None if needs.purpose == Purpose::Ids => return self.objection_to_size(needs),
                None => return None,
            },
            Kind::Growing => return None,
            _ => return self.objection_to_size(needs),
        };
        Some(reason.to_owned())
    }

    fn objection_to_size(&self, needs: &Needs) -> Option<String> {
        let Some(holders) = needs.holders else {
            return Some("it must know the number of holders".to_owned());
        };
        if holders > self.profile.max_capacity {
            return Some(format!("it serves {} holders at most", self.profile.max_capacity));
        }
        let names = (self.profile.namespace)(holders);
        let limit = needs.namespace_limit().filter(|&limit| names > limit)?;
        Some(format!("it uses {names} names, and you allow {limit}"))
    }
}
