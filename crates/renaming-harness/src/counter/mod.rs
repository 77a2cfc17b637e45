//! The MultiCounter against one atomic word and a sharded counter.

pub(crate) mod checks;
pub(crate) mod experiments;
mod family;
pub(crate) mod measure;
pub(crate) mod simulate;
pub(crate) mod traffic;

use crate::Family;

pub(crate) fn families() -> Vec<Box<dyn Family>> {
    vec![Box::new(family::Counters)]
}
