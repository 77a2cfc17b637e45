//! The arrays that the LevelArray paper compares, driven from one thread with every name checked.

use std::ops::Range;

use levelarray::{LevelArray, LevelArrayConfig};
use renaming_core::memory::{Memory, Native};
use renaming_core::{Caller, Full, Name, Renaming};
use renaming_harness::Error;
use renaming_harness::renaming::baselines::{
    FlatArray, LeftToRight, LinearProbing, Probing, Random,
};

use super::generators::{Draws, Generator};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Levels(LevelArrayConfig),
    Random,
    LinearProbing,
    Scan,
}

pub(super) type Contestant = (&'static str, Kind);

/// Laid out for the paper's machine, so that its probes are the same on every other.
pub(super) const TUNED: Contestant =
    ("levelarray", Kind::Levels(LevelArrayConfig::tuned().cores(80)));
pub(super) const PAPER: Contestant = ("levelarray-paper", Kind::Levels(LevelArrayConfig::paper()));
pub(super) const RANDOM: Contestant = (Random::LISTING.name, Kind::Random);
pub(super) const LINEAR: Contestant = (LinearProbing::LISTING.name, Kind::LinearProbing);
pub(super) const SCAN: Contestant = (LeftToRight::LISTING.name, Kind::Scan);

pub(super) enum Array {
    Levels(LevelArray),
    Random(FlatArray<Random, Native>),
    LinearProbing(FlatArray<LinearProbing, Native>),
    Scan(FlatArray<LeftToRight, Native>),
}

impl Array {
    /// It has `percent` of `capacity` slots, apart from any backup.
    pub(super) fn new(kind: Kind, capacity: usize, percent: usize) -> Result<Self, Error> {
        let slots = capacity * percent / 100;
        Ok(match kind {
            Kind::Levels(config) => {
                Self::Levels(LevelArray::try_with_config(capacity, config.array_percent(percent))?)
            }
            Kind::Random => Self::Random(FlatArray::new(capacity, slots)?),
            Kind::LinearProbing => Self::LinearProbing(FlatArray::new(capacity, slots)?),
            Kind::Scan => Self::Scan(FlatArray::new(capacity, slots)?),
        })
    }

    fn names(&self) -> &dyn Renaming {
        match self {
            Self::Levels(names) => names,
            Self::Random(names) => names,
            Self::LinearProbing(names) => names,
            Self::Scan(names) => names,
        }
    }
}

/// One acquire.
pub(super) struct Taken {
    pub(super) name: usize,
    /// The slots that it tried.
    pub(super) probes: usize,
    pub(super) used_backup: bool,
}

/// An array, and a record of which names are held.
pub(super) struct Watched {
    array: Array,
    held: Vec<bool>,
    /// Releases are made as another thread, so that they leave the acquirer no hint.
    releaser: Caller,
    /// For the experiment's own choices, apart from the algorithm's.
    pub(super) dice: Caller,
    /// Another generator than the library's, and the levels to draw from.
    draws: Option<(Draws, Vec<Range<usize>>)>,
}

impl Watched {
    pub(super) fn new(array: Array, seed: u64) -> Self {
        Native::with_caller(|caller| caller.reseed(seed));
        let held = vec![false; array.names().namespace()];
        Self {
            array,
            held,
            releaser: Caller::seeded(seed),
            dice: Caller::seeded(!seed),
            draws: None,
        }
    }

    /// Makes a LevelArray's one probe a level follow `generator`.
    pub(super) fn draw_from(&mut self, generator: Generator, seed: u64) {
        let levels = self.levels().into_iter().flat_map(LevelArray::occupancy);
        let levels = levels.map(|level| level.first..level.first + level.slots).collect();
        self.draws = Some((Draws::new(generator, seed), levels));
    }

    pub(super) fn levels(&self) -> Option<&LevelArray> {
        if let Array::Levels(names) = &self.array { Some(names) } else { None }
    }

    pub(super) fn acquire(&mut self) -> Result<Taken, Error> {
        let (mut probes, mut used_backup) = (0, false);
        let name = match &self.array {
            Array::Levels(names) => {
                let drawn = self.draws.as_mut().and_then(|(draws, levels)| {
                    levels.iter().find_map(|level| {
                        probes += 1;
                        names.acquire_at(level.start + draws.below(level.len()))
                    })
                });
                // Should those draws fail at every level, the library's own acquire takes over.
                let name = drawn.ok_or(Full).or_else(|Full| {
                    let (name, cost) = names.acquire_counted();
                    (probes, used_backup) = (probes + cost.slots, cost.used_backup);
                    name
                });
                name.map(Name::into_index)
            }
            Array::Random(names) => names.probe(|| probes += 1),
            Array::LinearProbing(names) => names.probe(|| probes += 1),
            Array::Scan(names) => names.probe(|| probes += 1),
        };
        let name = name.map_err(|Full| Error::Wrong("refused within the capacity".to_owned()))?;
        if std::mem::replace(&mut self.held[name], true) {
            return Err(Error::Wrong(format!("the name {name} was given twice")));
        }
        Ok(Taken { name, probes, used_backup })
    }

    /// Takes the slot `name` of a LevelArray, if it is free.
    pub(super) fn acquire_at(&mut self, name: usize) -> Option<usize> {
        let name = self.levels()?.acquire_at(name)?.into_index();
        self.held[name] = true;
        Some(name)
    }

    pub(super) fn release(&mut self, name: usize) {
        assert!(std::mem::take(&mut self.held[name]), "only a held name is released");
        match &self.array {
            Array::Levels(names) => {
                // SAFETY: the record said that the name is held, and no longer does.
                LevelArray::release_with(unsafe { Name::from_index(names, name) }, &self.releaser);
            }
            // SAFETY: as above.
            other => unsafe { other.names().release_index(name) },
        }
    }

    /// Releases a random one of `names`, and acquires another in its place.
    pub(super) fn replace_one(&mut self, names: &mut [usize]) -> Result<Taken, Error> {
        let name = &mut names[self.dice.below(names.len())];
        self.release(*name);
        self.acquire().inspect(|taken| *name = taken.name)
    }
}

/// The probes of many acquires, summed up.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    acquires: f64,
    sum: f64,
    squares: f64,
    backups: f64,
    pub(super) worst: f64,
}

impl Tally {
    pub(super) fn add(&mut self, taken: &Taken) {
        let probes = taken.probes as f64;
        self.acquires += 1.0;
        self.sum += probes;
        self.squares += probes * probes;
        self.backups += f64::from(taken.used_backup);
        self.worst = self.worst.max(probes);
    }

    pub(super) fn mean(&self) -> f64 {
        self.sum / self.acquires
    }

    pub(super) fn deviation(&self) -> f64 {
        (self.squares / self.acquires - self.mean().powi(2)).max(0.0).sqrt()
    }

    pub(super) fn backup_percent(&self) -> f64 {
        100.0 * self.backups / self.acquires
    }
}
