//! Union-find: its heats against the peers, its checks in the simulator, and the paper's experiments.

mod checks;
mod entrants;
pub(crate) mod experiments;
mod family;
mod graphs;
mod measure;
mod scripts;
mod shape;
mod simulate;
mod variants;

use crate::Family;

pub(crate) fn families() -> Vec<Box<dyn Family>> {
    vec![Box::new(family::UnionFinds)]
}
