//! The slots, in arrays that are allocated on demand and never move. Segment s has 32 · 2<sup>s</sup>.

use alloc::boxed::Box;
use core::{array, num::NonZero};

use renaming_core::SizeError;
use renaming_core::memory::{Memory, Native};

use crate::SlabKey;
use crate::lazy::Lazy;
use crate::slot::Slot;

const FIRST_LEN: usize = 32;
pub(crate) const SEGMENTS: usize = 26;
/// The slots in all segments, which is just under 2<sup>31</sup>.
pub(crate) const MOST_SLOTS: usize = start(SEGMENTS);

/// The index of a segment's first slot.
#[inline(always)]
pub(crate) const fn start(segment: usize) -> usize {
    (FIRST_LEN << segment) - FIRST_LEN
}

/// The segment of an index below [`MOST_SLOTS`], and its offset there.
#[inline(always)]
pub(crate) fn locate(index: usize) -> (usize, usize) {
    let biased = (index & (u32::MAX as usize >> 1)) as u32 + FIRST_LEN as u32;
    let top = NonZero::new(biased).map_or(0, NonZero::<u32>::ilog2) as usize;
    (top.wrapping_sub(FIRST_LEN.ilog2() as usize), (biased ^ (1 << top)) as usize)
}

/// A slab's slots.
pub(crate) struct Segments<T, M: Memory> {
    /// No slot lies at or past this index. It is at most [`MOST_SLOTS`], and never changes.
    limit: usize,
    pub(crate) slots: [Lazy<Slot<T, M>, M>; SEGMENTS],
    /// The generation that each segment's slots start from. It is past those of the segment's last life.
    pub(crate) first_generation: [u32; SEGMENTS],
}

/// Not 0, so that no small integer is a key.
const FIRST_GENERATION: [u32; SEGMENTS] = [1; SEGMENTS];

impl<T> Segments<T, Native> {
    pub(crate) const fn empty() -> Self {
        let slots = [const { Lazy::empty() }; SEGMENTS];
        Self { limit: MOST_SLOTS, slots, first_generation: FIRST_GENERATION }
    }
}

impl<T, M: Memory> Segments<T, M> {
    pub(crate) fn new(limit: usize) -> Self {
        let slots = array::from_fn(|_| Lazy::new());
        Self { limit: limit.min(MOST_SLOTS), slots, first_generation: FIRST_GENERATION }
    }

    #[inline(always)]
    pub(crate) fn slot(&self, index: usize) -> Option<&Slot<T, M>> {
        if index >= self.limit {
            return None;
        }
        let (segment, offset) = locate(index);
        // SAFETY: an index below the limit has a segment, and lies within its length.
        unsafe {
            let first = self.slots.get_unchecked(segment).first();
            (!first.is_null()).then(|| &*first.add(offset))
        }
    }

    /// The slots from the index `first`, which is allocated, to the end of its segment.
    #[inline]
    pub(crate) fn block(&self, first: usize) -> &[Slot<T, M>] {
        let (segment, offset) = locate(first);
        &self.get(segment).expect("the room has only allocated slots")[offset..]
    }

    #[inline]
    fn len(&self, segment: usize) -> usize {
        self.limit.min(start(segment + 1)).saturating_sub(start(segment))
    }

    #[inline]
    pub(crate) fn get(&self, segment: usize) -> Option<&[Slot<T, M>]> {
        // SAFETY: `fill` is the only place that sets it.
        unsafe { self.slots[segment].get(self.len(segment)) }
    }

    pub(crate) fn fill(&self, segment: usize) -> Result<(), SizeError> {
        self.slots[segment].fill(self.len(segment), |_| Slot::free(self.first_generation[segment]))
    }

    pub(crate) fn take(&mut self, segment: usize) -> Option<Box<[Slot<T, M>]>> {
        let len = self.len(segment);
        // SAFETY: as in `get`.
        unsafe { self.slots[segment].take(len) }
    }

    /// The lowest segment that is not allocated, if there is one.
    pub(crate) fn first_missing(&self) -> Option<usize> {
        (0..SEGMENTS).take_while(|&at| self.len(at) > 0).find(|&at| self.get(at).is_none())
    }

    pub(crate) fn capacity(&self) -> usize {
        (0..SEGMENTS).filter_map(|segment| self.get(segment)).map(<[_]>::len).sum()
    }

    /// Every allocated slot, with its index.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (usize, &Slot<T, M>)> {
        (0..SEGMENTS).flat_map(|segment| (start(segment)..).zip(self.get(segment).unwrap_or(&[])))
    }

    /// The first value from the index `*next` on. It leaves `*next` just past that.
    #[inline]
    pub(crate) fn next_live(&self, next: &mut usize) -> Option<(SlabKey, &Slot<T, M>)> {
        while *next < self.limit {
            let (segment, offset) = locate(*next);
            for slot in self.get(segment).map_or(&[][..], |slots| &slots[offset..]) {
                *next += 1;
                if let Some(key) = slot.key(*next - 1) {
                    return Some((key, slot));
                }
            }
            *next = start(segment + 1);
        }
        None
    }
}

impl<T, M: Memory> Drop for Segments<T, M> {
    fn drop(&mut self) {
        // As one array, so that the rest are dropped even if a value's destructor panics.
        drop(array::from_fn::<_, SEGMENTS, _>(|segment| self.take(segment)));
    }
}
