//! How Rust programs hand out small integers today, and two measuring sticks whose names are not unique.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU8, Ordering};

use crossbeam_queue::ArrayQueue;
use crossbeam_utils::CachePadded;
use sbitmap::Sbitmap;
use slab::Slab;

use super::entry::Entry;
use super::shape::Shape;
use crate::churn::{Contestant, Keyed, LockedSlab, Store};
use crate::{Listing, Role};

pub(super) fn entries() -> [Entry; 7] {
    fn peer<S: Store + 'static>(
        name: &'static str,
        summary: &'static str,
        new: fn(usize) -> S,
    ) -> Entry {
        Entry::new(Listing::peer(name, summary), move |shape| Ok(Keyed(new(shape.capacity))))
    }
    let limit = |name, summary| Listing::algorithm(name, Role::Limit, summary);
    [
        peer("sbitmap", "the sbitmap crate, with a hint for each thread", |capacity| {
            Sbitmap::new(capacity, None, false)
        }),
        peer("array-queue", "crossbeam's ArrayQueue as a free list", |capacity| {
            let free = ArrayQueue::new(capacity);
            (0..capacity).for_each(|index| free.give(index, &mut 0));
            free
        }),
        peer("sharded-slab", "the sharded-slab crate; its keys are not small", |_| {
            sharded_slab::Slab::new()
        }),
        peer("mutex-slab", "parking_lot's Mutex around a Slab", |capacity| {
            LockedSlab::new(Slab::with_capacity(capacity))
        }),
        peer(
            "mutex-heap",
            "std's Mutex around a min-heap, as thread_local and seize hand out ids",
            |capacity| LockedHeap(Mutex::new((BinaryHeap::with_capacity(capacity), 0))),
        ),
        Entry::new(
            limit(
                "limit",
                "no algorithm: the cost of one swap and one store on a private cache line",
            ),
            |shape| Ok(Keyed(Limit((0..shape.threads).map(|_| CachePadded::default()).collect()))),
        ),
        Entry::new(
            limit(
                "private-vec",
                "no algorithm: each thread pops and pushes a Vec of its own, and nothing is shared",
            ),
            |shape| Ok(PrivateVec(shape)),
        ),
    ]
}

impl Store for ArrayQueue<usize> {
    type Key = usize;

    #[inline]
    fn take(&self, _: &mut usize) -> Option<usize> {
        self.pop()
    }

    #[inline]
    fn give(&self, index: usize, _: &mut usize) {
        self.push(index).expect("the queue has room for every index");
    }
}

impl Store for sharded_slab::Slab<()> {
    type Key = usize;

    #[inline]
    fn take(&self, _: &mut usize) -> Option<usize> {
        self.insert(())
    }

    #[inline]
    fn give(&self, index: usize, _: &mut usize) {
        self.remove(index);
    }
}

/// The freed ids, and the first that was never used.
struct LockedHeap(Mutex<(BinaryHeap<Reverse<usize>>, usize)>);

impl Store for LockedHeap {
    type Key = usize;

    #[inline]
    fn take(&self, _: &mut usize) -> Option<usize> {
        let (freed, unused) = &mut *self.0.lock().ok()?;
        Some(freed.pop().map_or_else(|| std::mem::replace(unused, *unused + 1), |Reverse(id)| id))
    }

    #[inline]
    fn give(&self, index: usize, _: &mut usize) {
        self.0.lock().expect("no holder of the lock panics").0.push(Reverse(index));
    }
}

/// The least for an algorithm that races for each name: one swap and one store, on a line that nobody shares.
struct Limit(Vec<CachePadded<AtomicU8>>);

impl Store for Limit {
    const UNIQUE: bool = false;
    type Key = usize;

    #[inline(always)]
    fn take(&self, thread: &mut usize) -> Option<usize> {
        Some(self.0[*thread].swap(1, Ordering::Acquire).into())
    }

    #[inline(always)]
    fn give(&self, _: usize, thread: &mut usize) {
        self.0[*thread].store(0, Ordering::Release);
    }
}

/// The least for any allocator: each thread pops and pushes a list of its own.
struct PrivateVec(Shape);

impl Contestant for PrivateVec {
    const SCANS: bool = false;
    const UNIQUE: bool = false;
    const HANDS_OVER: bool = false;
    type Local<'a> = Vec<usize>;
    type Name<'a> = usize;

    fn local(&self, _: usize) -> Vec<usize> {
        (0..self.0.share()).collect()
    }

    #[inline(always)]
    fn try_take(&self, free: &mut Vec<usize>) -> Option<usize> {
        free.pop()
    }

    #[inline(always)]
    fn give(&self, index: usize, free: &mut Vec<usize>) {
        free.push(index);
    }

    fn index(&self, name: &usize) -> usize {
        *name
    }
}
