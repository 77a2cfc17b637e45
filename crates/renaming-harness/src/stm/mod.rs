//! TL2 on each of its clocks, against another STM.

mod checks;
pub(crate) mod experiments;
mod family;
mod ledger;

use crate::Family;
pub(crate) use family::CLOCKS;

pub(crate) fn families() -> Vec<Box<dyn Family>> {
    vec![Box::new(family::Stms)]
}
