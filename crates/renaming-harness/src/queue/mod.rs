//! The relaxed priority queue and FIFO, and shortest paths on the former.

mod checks;
mod contestant;
pub(crate) mod experiment;
mod family;
mod measure;
mod peers;
mod quality;
mod simulate;
pub(crate) mod sssp;
#[cfg(test)]
mod tests;
mod workload;

use crate::Family;

pub(crate) fn families() -> Vec<Box<dyn Family>> {
    vec![Box::new(family::priority_queues()), Box::new(family::fifos()), Box::new(sssp::Searches)]
}
