//! Everything that `renaming-lab` compares, verifies and reproduces.
//!
//! Each family is one folder, with as many of these modules as it needs, and no others:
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

mod counter;
mod dense;
mod graph_input;
mod ids;
mod object_pool;
mod one_time;
mod pool;
mod queue;
mod registry;
mod renaming;
mod shared;
mod slab;
mod sssp;
mod stm;
mod thread_id;
mod union_find;
mod write_all;

use renaming_harness::{Family, Renamings, reproduce::Definition};

/// Every family, in the order of the summary. The long-lived renaming algorithms are first.
pub fn families() -> Vec<Box<dyn Family>> {
    vec![
        Box::new(Renamings::new()),
        Box::new(ids::Ids),
        Box::new(slab::Slabs),
        Box::new(object_pool::ObjectPools),
        Box::new(one_time::OneTime),
        Box::new(dense::Dense),
        Box::new(registry::Registries),
        Box::new(thread_id::ThreadIds),
        Box::new(pool::Pools),
        Box::new(union_find::UnionFinds),
        Box::new(graph_input::GraphInput),
        Box::new(counter::Counters),
        Box::new(stm::Stms),
        Box::new(queue::priority_queues()),
        Box::new(queue::fifos()),
        Box::new(sssp::Searches),
        Box::new(write_all::WriteAlls),
    ]
}

/// Every experiment that `reproduce` runs.
///
/// The functions that only word and chart an experiment are `#[inline]`, as this one is. They are
/// therefore compiled with the caller, `renaming-cli`, which is not optimised. They must leave every
/// long or timed loop to a function that is neither `#[inline]` nor generic.
#[inline]
pub fn experiments() -> Vec<Definition> {
    vec![
        renaming::claims::level_array::EXPERIMENT,
        renaming::claims::healing::EXPERIMENT,
        renaming::claims::steady_load::EXPERIMENT,
        dense::claims::EXPERIMENT,
        counter::claims::EXPERIMENT,
        queue::claims::EXPERIMENT,
        queue::claims::distributions::EXPERIMENT,
        stm::claims::EXPERIMENT,
        union_find::claims::EXPERIMENT,
        write_all::claims::EXPERIMENT,
    ]
}
