//! The families of `renaming-lab` that hand out no names: counters, queues, transactions, union-find
//! and Write-All. `renaming-catalogue` lists them after its own, and gives the shape of a family's folder.
//!
//! ```
//! let families = renaming_companions::families();
//! assert!(families.iter().any(|family| family.listing().name == "union-find"));
//! ```

mod counter;
mod graph_input;
mod queue;
mod shared;
mod sssp;
mod stm;
mod union_find;
mod write_all;

use renaming_harness::{Family, reproduce::Definition};

/// These families, in the order of the summary.
pub fn families() -> Vec<Box<dyn Family>> {
    vec![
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

/// Their papers' experiments. It is `#[inline]` for the reason that the catalogue's is.
#[inline]
pub fn experiments() -> Vec<Definition> {
    vec![
        counter::claims::EXPERIMENT,
        queue::claims::EXPERIMENT,
        queue::claims::distributions::EXPERIMENT,
        stm::claims::EXPERIMENT,
        union_find::claims::EXPERIMENT,
        write_all::claims::EXPERIMENT,
    ]
}
