//! Everything that `renaming-lab` compares, verifies and reproduces.
//!
//! Each family is one folder, with as many of these files as it needs:
//!
//! | File | Job |
//! |---|---|
//! | `mod.rs` | The [`Family`]: its benchmarks, and its highlights for the summary |
//! | `contestants.rs` | Our algorithms and their peers, behind what the workloads need |
//! | `workloads.rs` | The timed loops |
//! | `simulate.rs` | The same in the simulator |
//! | `checks.rs` | The subjects of `verify` and `trace` |
//! | `claims.rs` | Its paper's claims, for `reproduce`, on the runs of `experiments.rs` |
//!
//! ```
//! let families = renaming_catalogue::families();
//! assert_eq!(families[0].listing().name, "renaming");
//! ```

pub mod advice;
mod experiments;
mod graph_error;
mod papers;
mod renaming;

mod counter;
mod dense;
mod graph_input;
mod ids;
mod object_pool;
mod one_time;
mod pool;
mod queue;
mod registry;
mod slab;
mod sssp;
mod stm;
mod thread_id;
mod union_find;
mod write_all;

pub use experiments::experiments;
use renaming_harness::{Family, Renamings};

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
