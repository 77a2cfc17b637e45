//! The part of a growing registry that is allocated on demand.
//!
//! Segment s has the 2<sup>s</sup> blocks from number 2<sup>s</sup>. A segment is installed by one
//! compare-and-swap, and stays where it is until the registry is dropped.

use std::{marker::PhantomData, ptr};

use crossbeam_utils::CachePadded;
use renaming_core::memory::Ordering::{Acquire, Relaxed, Release};
use renaming_core::memory::{Atomic, Memory, Visit};
use renaming_core::{Full, SizeError, try_boxed_slice};

use crate::slot::{Padded, Slot, Stride};

/// With 64 slots a block, these hold 2<sup>32</sup> entries.
const SEGMENTS: usize = 26;

/// Up to 64 neighbouring slots, and a word with a bit set for each that is held.
pub(super) struct Block<'a, T, M: Memory> {
    pub(super) held: &'a Atomic<u64, M>,
    pub(super) slots: &'a [Padded<T, M>],
}

struct Segment<T, M: Memory> {
    held: Box<[CachePadded<Atomic<u64, M>>]>,
    slots: Box<[Padded<T, M>]>,
}

impl<T, M: Memory> Segment<T, M> {
    fn new(blocks: usize, width: usize) -> Result<Self, SizeError> {
        Ok(Self {
            slots: Slot::many(blocks.saturating_mul(width))?,
            held: try_boxed_slice(blocks, |_| CachePadded::new(Atomic::new(0)))?,
        })
    }

    #[inline]
    fn block(&self, offset: usize, width: usize) -> Block<'_, T, M> {
        Block { held: &self.held[offset], slots: &self.slots[offset * width..][..width] }
    }
}

/// An `Option<Box<Segment>>` that can be set once through a shared reference.
struct Link<T, M: Memory>(Atomic<*mut Segment<T, M>, M>, PhantomData<Box<Segment<T, M>>>);

impl<T, M: Memory> Link<T, M> {
    #[inline]
    fn get(&self) -> Option<&Segment<T, M>> {
        // SAFETY: Acquire pairs with `set`, and a segment lives as long as its link.
        unsafe { self.0.load(Acquire).as_ref() }
    }

    /// Installs `segment`, or drops it if another thread was first.
    fn set(&self, segment: Segment<T, M>) {
        let new = Box::into_raw(Box::new(segment));
        if self.0.compare_exchange(ptr::null_mut(), new, Release, Relaxed).is_err() {
            // SAFETY: the pointer came from a box just now, and was never shared.
            drop(unsafe { Box::from_raw(new) });
        }
    }
}

impl<T, M: Memory> Drop for Link<T, M> {
    fn drop(&mut self) {
        let segment = self.0.load(Relaxed);
        if !segment.is_null() {
            // SAFETY: `set` took the pointer from a box, and no borrow of the link is left.
            drop(unsafe { Box::from_raw(segment) });
        }
    }
}

/// The blocks from number 1 upwards.
pub(super) struct Segments<T, M: Memory> {
    links: Box<[Link<T, M>]>,
    width: usize,
}

impl<T, M: Memory> Segments<T, M> {
    /// No segments yet. Each block will have `width` slots.
    pub(super) fn new(width: usize) -> Result<Self, SizeError> {
        let links = try_boxed_slice(SEGMENTS, |_| Link(Atomic::new(ptr::null_mut()), PhantomData))?;
        Ok(Self { links, width })
    }

    /// The block `number`, which is not 0, if it is allocated.
    #[inline]
    pub(super) fn block(&self, number: usize) -> Option<Block<'_, T, M>> {
        let level = number.ilog2() as usize;
        Some(self.links.get(level)?.get()?.block(number - (1 << level), self.width))
    }

    /// The first block from `number`, which is not 0, in which a name is held.
    #[inline]
    pub(super) fn next_in_use(&self, mut number: usize) -> Option<Stride<'_, T, M>> {
        loop {
            let level = number.ilog2() as usize;
            let (segment, first) = (self.links.get(level)?.get()?, 1 << level);
            for (offset, held) in segment.held.iter().enumerate().skip(number - first) {
                // Acquire pairs with a release: a scan that misses a holder sees all that it did.
                let bits = held.load(Acquire);
                if bits != 0 {
                    let slots = segment.block(offset, self.width).slots;
                    return Some(Stride { number: first + offset, bits, slots });
                }
            }
            number = 2 * first;
        }
    }

    /// Makes sure that the block `number`, which is not 0, is allocated.
    #[cold]
    pub(super) fn grow_to(&self, number: usize) -> Result<(), Full> {
        let level = number.ilog2() as usize;
        let link = self.links.get(level).ok_or(Full)?;
        if link.get().is_none() {
            link.set(Segment::new(1 << level, self.width).map_err(|_| Full)?);
        }
        Ok(())
    }

    /// The slots of each allocated segment.
    pub(super) fn slots(&self) -> impl Iterator<Item = &[Padded<T, M>]> {
        self.links.iter().map_while(|link| Some(&*link.get()?.slots))
    }

    pub(super) fn inspect(&self, visit: &mut Visit<'_>) {
        for (level, link) in self.links.iter().enumerate() {
            visit(&link.0, format_args!("segment {level}"));
            let Some(segment) = link.get() else { break };
            for (offset, held) in segment.held.iter().enumerate() {
                visit(&**held, format_args!("block {} held", (1 << level) + offset));
            }
        }
    }
}
