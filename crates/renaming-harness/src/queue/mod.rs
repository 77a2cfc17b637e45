//! The queue families.

use crate::Family;

pub(crate) fn families() -> Vec<Box<dyn Family>> {
    Vec::new()
}
