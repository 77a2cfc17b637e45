//! A contestant behind `dyn`. This is all that is compiled for each of them.

use super::desk::{Desk, Shelves};
use super::shape::Shape;
use super::workloads::{Stage, Workers};
use crate::churn::Contestant;
use crate::churn::loops::scan;

pub(super) trait Built {
    fn stage(&self, shape: Shape, seed: u64) -> Box<dyn Workers + '_>;
    fn desk(&self, threads: usize, timed: bool) -> Box<dyn Desk + '_>;
    /// Scans so many times, with no indirect call in between.
    fn scan_often(&self, times: u32);
    /// The bytes of the place for one name.
    fn guard_bytes(&self) -> usize;
}

impl<C: Contestant> Built for C {
    fn stage(&self, shape: Shape, seed: u64) -> Box<dyn Workers + '_> {
        Box::new(Stage::new(self, shape, seed))
    }

    fn desk(&self, threads: usize, timed: bool) -> Box<dyn Desk + '_> {
        Box::new(Shelves::new(self, threads, timed))
    }

    fn scan_often(&self, times: u32) {
        for _ in 0..times {
            scan(self);
        }
    }

    fn guard_bytes(&self) -> usize {
        size_of::<Option<C::Name<'_>>>()
    }
}
