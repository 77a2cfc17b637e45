//! The catalogue's entries for the LevelArray.

use levelarray::{LevelArray, LevelArrayConfig, PaperLevelArray};
use renaming_core::{Full, Name, SizeError, memory::Memory};
use renaming_sim::check::Claims;

use crate::Listing;
use crate::renaming::{algorithm::Algorithm, desk::CountedAcquire, profile::Profile};

fn counted(names: &LevelArray) -> (Result<Name<'_, LevelArray>, Full>, usize) {
    let (name, probes) = names.acquire_counted();
    (name, probes.slots)
}

/// An upper bound on the number of levels in 2n slots.
fn levels(capacity: usize) -> u64 {
    u64::from(capacity.ilog2()) + 1
}

/// The LevelArray as `LevelArray::new` builds it.
#[derive(Debug)]
pub struct Tuned;

impl Algorithm for Tuned {
    const LISTING: Listing = Listing::ours("levelarray", "LevelArray, tuned: the default");
    const BOUNDS: &'static str =
        "acquire in at most 2(n + 32L + 82) + 2 steps for L = floor(log2 n) + 1, release in 1";
    const PROFILE: Option<Profile> = Some(Profile {
        type_name: "LevelArray",
        feature: "levelarray",
        strength: "Each thread keeps to cache lines of its own",
        wait_free: true,
        max_capacity: LevelArray::MAX_CAPACITY,
        namespace: |k| 3 * k,
        bytes: |k| 4.0 * k + 65_536.0,
        steps: |_| 2.0,
        shared_lines: |_| 0.0,
        scan_steps: |k| 2.0 * k,
        read_write_use: None,
        size_arguments: 1,
    });
    const COUNTED: Option<CountedAcquire<LevelArray>> = Some(counted);
    type In<M: Memory> = LevelArray<M>;

    fn build<M: Memory>(capacity: usize, memory: M) -> Result<LevelArray<M>, SizeError> {
        LevelArray::try_new_in(capacity, memory)
    }

    fn claims(capacity: usize, _: usize, _: usize) -> Claims {
        Claims::default().steps(2 * (capacity as u64 + 32 * levels(capacity) + 82) + 2, 1)
    }
}

pub(super) struct Paper;

impl Algorithm for Paper {
    const LISTING: Listing =
        Listing::ours("levelarray-paper", "LevelArray as in the paper: one random probe a level");
    const BOUNDS: &'static str =
        "acquire in at most 2(n + L) + 2 steps for L = floor(log2 n) + 1, release in 1";
    const COUNTED: Option<CountedAcquire<PaperLevelArray>> = Some(|names| {
        let (name, slots) = counted(names.array());
        // SAFETY: the two share their slots, and the old guard is gone.
        (name.map(|name| unsafe { Name::from_index(names, name.into_index()) }), slots)
    });
    type In<M: Memory> = PaperLevelArray<M>;

    fn build<M: Memory>(capacity: usize, memory: M) -> Result<PaperLevelArray<M>, SizeError> {
        PaperLevelArray::try_with_config_in(capacity, LevelArrayConfig::paper(), memory)
    }

    fn claims(capacity: usize, _: usize, _: usize) -> Claims {
        Claims::default().steps(2 * (capacity as u64 + levels(capacity)) + 2, 1)
    }
}
