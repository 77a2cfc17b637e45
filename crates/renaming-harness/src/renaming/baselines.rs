//! What the LevelArray paper compares against: three ways to probe one flat array of 2n slots.

use std::marker::PhantomData;

use renaming_core::memory::Ordering::{AcqRel, Acquire, Release};
use renaming_core::memory::{Atomic, Inspect, Memory, Native, Visit};
use renaming_core::{Caller, Full, Name, Renaming, Seen, SizeError, try_boxed_slice};
use renaming_sim::check::Claims;

use super::{algorithm::Algorithm, desk::CountedAcquire};
use crate::Listing;

/// The order in which an acquire tries the slots.
pub trait Probing: Send + Sync + 'static {
    /// See [`Algorithm::LISTING`].
    const LISTING: Listing;
    /// See [`Algorithm::PRACTICAL_CAPACITY`].
    const PRACTICAL_CAPACITY: usize = usize::MAX;

    /// The indices to try.
    fn order(slots: usize, caller: &Caller) -> impl Iterator<Item = usize>;
}

/// Random slots.
#[derive(Debug)]
pub struct Random;

impl Probing for Random {
    const LISTING: Listing = Listing::baseline("random", "random slots until one is free");

    /// The paper never gives up. This does, when a free slot would all but surely have been found.
    #[inline]
    fn order(slots: usize, caller: &Caller) -> impl Iterator<Item = usize> {
        (0..slots + 128).map(move |_| caller.below(slots))
    }
}

/// A random slot, and then those to its right.
#[derive(Debug)]
pub struct LinearProbing;

impl Probing for LinearProbing {
    const LISTING: Listing =
        Listing::baseline("linear-probing", "a random slot, then those to its right");

    #[inline]
    fn order(slots: usize, caller: &Caller) -> impl Iterator<Item = usize> {
        let start = caller.below(slots);
        (start..slots).chain(0..slots)
    }
}

/// Every slot from the first.
#[derive(Debug)]
pub struct LeftToRight;

impl Probing for LeftToRight {
    const LISTING: Listing = Listing::baseline("left-to-right", "the first free slot");
    const PRACTICAL_CAPACITY: usize = 16_384;

    #[inline]
    fn order(slots: usize, _: &Caller) -> impl Iterator<Item = usize> {
        0..slots
    }
}

/// Slots that an acquire tries in the order `P`.
#[derive(Debug)]
pub struct FlatArray<P, M: Memory> {
    slots: Box<[Atomic<bool, M>]>,
    capacity: usize,
    probing: PhantomData<P>,
}

impl<P: Probing, M: Memory> FlatArray<P, M> {
    /// With `slots` slots, all free.
    pub fn new(capacity: usize, slots: usize) -> Result<Self, SizeError> {
        SizeError::check("capacity", capacity, 1..=levelarray::LevelArray::MAX_CAPACITY)?;
        let slots = try_boxed_slice(slots, |_| Atomic::new(false))?;
        Ok(Self { slots, capacity, probing: PhantomData })
    }

    /// Calls `on_probe` for each slot tried.
    #[inline]
    pub fn probe(&self, mut on_probe: impl FnMut()) -> Result<usize, Full> {
        let wins = |&index: &usize| {
            on_probe();
            // The swap pairs with the releasing store. Acquire on the load and Release on the swap
            // let a thread that sees a slot held see its holder's earlier releases too.
            !self.slots[index].load(Acquire) && !self.slots[index].swap(true, AcqRel)
        };
        M::with_caller(|caller| P::order(self.slots.len(), caller).find(wins)).ok_or(Full)
    }
}

// SAFETY: one swap at a time finds a slot free, and it acquires the store that freed it.
unsafe impl<P: Probing, M: Memory> Renaming for FlatArray<P, M> {
    fn capacity(&self) -> usize {
        self.capacity
    }

    fn namespace(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    fn acquire_index(&self) -> Result<usize, Full> {
        self.probe(|| ())
    }

    #[inline]
    unsafe fn release_index(&self, index: usize) {
        self.slots[index].store(false, Release);
    }

    #[inline]
    fn scan(&self, from: usize) -> Option<Seen> {
        let stride = self.slots.get(from..)?.chunks(64).next()?;
        let bits =
            stride.iter().rev().fold(0, |bits, slot| bits * 2 + u64::from(slot.load(Acquire)));
        Some(Seen::run(from, stride.len(), bits))
    }
}

impl<P, M: Memory> Inspect for FlatArray<P, M> {
    fn inspect(&self, visit: &mut Visit<'_>) {
        for (index, slot) in self.slots.iter().enumerate() {
            visit(slot, format_args!("slot {index}"));
        }
    }
}

/// The catalogue's entry for the probing order `P`.
pub(crate) struct Baseline<P>(PhantomData<P>);

impl<P: Probing> Algorithm for Baseline<P> {
    const LISTING: Listing = P::LISTING;
    const BOUNDS: &'static str = "no step bound";
    const PRACTICAL_CAPACITY: usize = P::PRACTICAL_CAPACITY;
    const COUNTED: Option<CountedAcquire<FlatArray<P, Native>>> = Some(|names| {
        let mut probes = 0;
        let index = names.probe(|| probes += 1);
        // SAFETY: the probe has just won that slot, and nothing else owns it.
        (index.map(|index| unsafe { Name::from_index(names, index) }), probes)
    });
    type In<M: Memory> = FlatArray<P, M>;

    fn build<M: Memory>(capacity: usize, _: M) -> Result<FlatArray<P, M>, SizeError> {
        FlatArray::new(capacity, capacity.saturating_mul(2))
    }

    fn claims(_: usize, _: usize, _: usize) -> Claims {
        Claims::default()
    }
}
