//! Everything that `renaming-lab` compares, verifies and reproduces.
//!
//! The families that hand out names are here, and the others in [`renaming_companions`], so that the two
//! compile side by side. Each family is one folder, with as many of these modules as it needs, and no others:
//!
//! | Module | Job |
//! |---|---|
//! | `mod.rs` | The [`Family`]: its benchmarks, and its highlights for the summary |
//! | `contestants` | Our algorithms and their peers, behind what the workloads need |
//! | `workloads` | The timed loops |
//! | `simulate` | The same in the simulator |
//! | `checks` | The subjects of `verify` and `trace` |
//! | `claims` | Its paper's claims, for `reproduce` |
//! | `tests` | Tests that span those |
//!
//! ```
//! let families = renaming_catalogue::families();
//! assert_eq!(families[0].listing().name, "renaming");
//! ```

mod dense;
mod ids;
mod object_pool;
mod one_time;
mod pool;
mod registry;
mod renaming;
mod shared;
mod slab;
mod thread_id;

use renaming_harness::{Family, Renamings, reproduce::Definition};

/// Every family, in the order of the summary. The long-lived renaming algorithms are first.
pub fn families() -> Vec<Box<dyn Family>> {
    let mut families: Vec<Box<dyn Family>> = vec![
        Box::new(Renamings::new()),
        Box::new(ids::Ids),
        Box::new(slab::Slabs),
        Box::new(object_pool::ObjectPools),
        Box::new(one_time::OneTime),
        Box::new(dense::Dense),
        Box::new(registry::Registries),
        Box::new(thread_id::ThreadIds),
        Box::new(pool::Pools),
    ];
    families.extend(renaming_companions::families());
    families
}

/// Every experiment that `reproduce` runs.
///
/// The functions that only word and chart an experiment are `#[inline]`, as this one is. They are
/// therefore compiled with the caller, `renaming-cli`, which is not optimised. They must leave every
/// long or timed loop to a function that is neither `#[inline]` nor generic.
#[inline]
pub fn experiments() -> Vec<Definition> {
    let mut experiments = vec![
        renaming::claims::level_array::EXPERIMENT,
        renaming::claims::healing::EXPERIMENT,
        renaming::claims::steady_load::EXPERIMENT,
        dense::claims::EXPERIMENT,
    ];
    experiments.extend(renaming_companions::experiments());
    experiments
}
