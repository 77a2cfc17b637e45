//! A contestant with its type erased: what a benchmark or `verify` can do with it.

use std::rc::Rc;

use renaming_core::{Renaming, SizeError, memory::Native};
use renaming_sim::Sim;

use super::algorithm::{Algorithm, Visitor};
use super::checks::subject;
use super::desk::Probing;
use super::measure::Timed;
use super::shape::{Shape, Workload};
use super::simulate::simulate;
use crate::churn::Contestant;
use crate::verify::Subject;
use crate::{Error, Listing, Role, Sample};

/// Takes the seed and the number of turnovers.
type Simulate = Rc<dyn Fn(Shape, u64, u64) -> Result<Sample, Error>>;

pub(super) struct Entry {
    pub(super) listing: Listing,
    pub(super) timed: Timed,
    pub(super) simulate: Option<Simulate>,
    pub(super) subject: Option<Box<dyn Fn() -> Subject>>,
    practical_capacity: usize,
    hands_over: bool,
}

impl Entry {
    /// One that is only timed.
    pub(super) fn new<C: Contestant>(
        listing: Listing,
        build: impl Fn(Shape) -> Result<C, Error> + 'static,
    ) -> Self {
        Self {
            listing,
            timed: Timed::new(build),
            simulate: None,
            subject: None,
            practical_capacity: usize::MAX,
            hands_over: C::HANDS_OVER,
        }
    }

    /// Adds its form in the simulator's memory.
    pub(super) fn simulated<C: Contestant + 'static>(
        self,
        build: impl Fn(Shape) -> Result<C, Error> + 'static,
    ) -> Self {
        let run = move |shape, seed, turnovers| simulate(build(shape)?, shape, seed, turnovers);
        Self { simulate: Some(Rc::new(run)), ..self }
    }

    pub(super) fn algorithm<A: Algorithm>() -> Self {
        let mut entry = Self::new(A::LISTING, |shape| Ok(A::build(shape.capacity, Native)?))
            .simulated(|shape| boxed(A::build(shape.capacity, Sim)));
        entry.practical_capacity = A::PRACTICAL_CAPACITY;
        if A::LISTING.role != Some(Role::Baseline) {
            entry.subject = Some(Box::new(subject::<A>));
        }
        if const { A::COUNTED.is_some() } {
            entry.timed.probing = Some(|shape| {
                let counted = A::COUNTED.expect("it was there just now");
                Ok(Box::new(Probing(A::build(shape.capacity, Native)?, counted)))
            });
        }
        entry
    }

    /// Why it cannot run `shape`, if so.
    pub(super) fn obstacle(&self, shape: Shape) -> Option<String> {
        let most = self.practical_capacity;
        match shape.workload {
            _ if shape.capacity > most => {
                Some(format!("above a capacity of {most}, where it is too slow to fill"))
            }
            Workload::Scan | Workload::Collect if !self.timed.scans => {
                Some("of scan and collect: it cannot list the names in use".to_owned())
            }
            Workload::Handoff if !self.hands_over => {
                Some("of handoff: its names stay on their thread".to_owned())
            }
            _ => None,
        }
    }
}

/// The simulator counts steps and not time, so one compiled workload serves every algorithm.
pub(super) fn boxed(
    built: Result<impl Renaming + 'static, SizeError>,
) -> Result<Box<dyn Renaming>, Error> {
    Ok(Box::new(built?))
}

impl Visitor for Vec<Entry> {
    fn visit<A: Algorithm>(&mut self) {
        self.push(Entry::algorithm::<A>());
    }
}
