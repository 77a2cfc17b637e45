//! What Moir and Anderson's algorithms need beyond their entries in the long-lived catalogue.

mod batches;
pub(crate) mod bounds;
mod broken;
mod dense;
mod one_time;
mod splitters;
mod subjects;
#[cfg(test)]
mod tests;
pub(crate) mod theorems;

use crate::Family;

pub(crate) fn families() -> Vec<Box<dyn Family>> {
    vec![Box::new(one_time::OneTime), Box::new(dense::Dense)]
}
