//! The queue families.

#[allow(dead_code, unused_imports)]
pub(crate) mod sssp;

use crate::Family;

pub(crate) fn families() -> Vec<Box<dyn Family>> {
    Vec::new()
}
