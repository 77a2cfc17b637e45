//! The queues that people use today.

use std::cell::Cell;
use std::collections::{BinaryHeap, VecDeque};
use std::sync::{Mutex, MutexGuard};

use crossbeam_queue::{ArrayQueue, SegQueue};
use crossbeam_skiplist::SkipSet;
use graph_files::search::Least;
use kasino::components::PushPopCollection;
use kasino::{InlineBandit, InlineBanditHandle, WithCapacity, strategy::DCBO};

use crate::queue::workloads::{Contestant, Ends, Shape, quality::Item};

/// An exact queue that all threads use through a shared reference.
pub(crate) trait Peer: Default + Sync + 'static {
    fn push(&self, item: Item);

    fn pop(&self) -> Option<Item>;

    fn push_all(&self, items: &mut [Item]) {
        items.iter().for_each(|&item| self.push(item));
    }

    fn pop_all(&self, take: &mut dyn FnMut(Item)) {
        std::iter::from_fn(|| self.pop()).for_each(take);
    }
}

impl<P: Peer> Contestant for P {
    fn is_exact(&self) -> bool {
        true
    }

    fn enter(&self, _: usize) -> Box<dyn Ends + '_> {
        Box::new(self)
    }

    fn fill(&self, items: &mut [Item]) {
        self.push_all(items);
    }

    fn drain(&self, take: &mut dyn FnMut(Item)) {
        self.pop_all(take);
    }
}

impl<P: Peer> Ends for &P {
    #[inline]
    fn put(&mut self, item: Item) {
        self.push(item);
    }

    #[inline]
    fn take(&mut self) -> Option<Item> {
        self.pop()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("nothing panics under this lock")
}

pub(super) type LockedHeap = Mutex<BinaryHeap<Least<u64>>>;

impl Peer for LockedHeap {
    #[inline]
    fn push(&self, (key, id): Item) {
        lock(self).push(Least(key, id));
    }

    #[inline]
    fn pop(&self) -> Option<Item> {
        lock(self).pop().map(|Least(key, id)| (key, id))
    }

    fn pop_all(&self, take: &mut dyn FnMut(Item)) {
        lock(self).drain().map(|Least(key, id)| (key, id)).for_each(take);
    }
}

/// A plain `BinaryHeap`, for one thread: that locks it once, for the whole run.
#[derive(Default)]
pub(super) struct BareHeap(LockedHeap);

impl Contestant for BareHeap {
    fn is_exact(&self) -> bool {
        true
    }

    fn enter(&self, _: usize) -> Box<dyn Ends + '_> {
        Box::new(lock(&self.0))
    }

    fn drain(&self, take: &mut dyn FnMut(Item)) {
        self.0.pop_all(take);
    }
}

impl Ends for MutexGuard<'_, BinaryHeap<Least<u64>>> {
    #[inline]
    fn put(&mut self, (key, id): Item) {
        self.push(Least(key, id));
    }

    #[inline]
    fn take(&mut self) -> Option<Item> {
        self.pop().map(|Least(key, id)| (key, id))
    }
}

pub(super) type ParkingHeap = parking_lot::Mutex<BinaryHeap<Least<u64>>>;

impl Peer for ParkingHeap {
    #[inline]
    fn push(&self, (key, id): Item) {
        self.lock().push(Least(key, id));
    }

    #[inline]
    fn pop(&self) -> Option<Item> {
        self.lock().pop().map(|Least(key, id)| (key, id))
    }

    fn pop_all(&self, take: &mut dyn FnMut(Item)) {
        self.lock().drain().map(|Least(key, id)| (key, id)).for_each(take);
    }
}

/// The number is part of the key, since a set keeps one of each.
impl Peer for SkipSet<Item> {
    #[inline]
    fn push(&self, item: Item) {
        self.insert(item);
    }

    #[inline]
    fn pop(&self) -> Option<Item> {
        self.pop_front().map(|entry| *entry)
    }

    /// In order, which is far quicker and lays the nodes out as well as can be.
    fn push_all(&self, items: &mut [Item]) {
        items.sort_unstable();
        items.iter().for_each(|&item| self.push(item));
    }
}

impl Peer for SegQueue<u64> {
    #[inline]
    fn push(&self, (_, id): Item) {
        self.push(id);
    }

    #[inline]
    fn pop(&self) -> Option<Item> {
        self.pop().map(|id| (0, id))
    }
}

pub(super) type LockedDeque = Mutex<VecDeque<u64>>;

impl Peer for LockedDeque {
    #[inline]
    fn push(&self, (_, id): Item) {
        lock(self).push_back(id);
    }

    #[inline]
    fn pop(&self) -> Option<Item> {
        lock(self).pop_front().map(|id| (0, id))
    }
}

thread_local! {
    /// kasino takes the size of its internal queues as a constant, and ours is known only at run time.
    static ARM_CAPACITY: Cell<usize> = const { Cell::new(1) };
}

struct Arm(ArrayQueue<u64>);

impl WithCapacity<1> for Arm {
    fn with_capacity() -> Self {
        Self(ArrayQueue::new(ARM_CAPACITY.get()))
    }
}

impl PushPopCollection for Arm {
    type Item = u64;

    #[inline]
    fn push(&self, id: u64) -> Result<(), u64> {
        self.0.push(id)
    }

    #[inline]
    fn pop(&self) -> Option<u64> {
        self.0.pop()
    }

    fn len(&self) -> usize {
        self.0.len()
    }

    fn capacity(&self) -> usize {
        self.0.capacity()
    }
}

/// kasino's relaxed FIFO: its two-choice strategy over crossbeam's `ArrayQueue`s.
struct Kasino<const ARMS: usize>(InlineBandit<Arm, DCBO, ARMS, 1>);

impl<const ARMS: usize> Kasino<ARMS> {
    /// With room for `items`, and plenty to spare.
    fn boxed(items: usize) -> Box<dyn Contestant> {
        ARM_CAPACITY.set(items / ARMS * 9 / 8 + 1024);
        Box::new(Self(InlineBandit::new()))
    }
}

/// With as many internal queues as ours has, rounded up to one of the counts compiled in.
pub(super) fn kasino(Shape { threads, items, .. }: Shape) -> Box<dyn Contestant> {
    match threads {
        1 => Kasino::<4>::boxed(items),
        2 => Kasino::<8>::boxed(items),
        3..=4 => Kasino::<16>::boxed(items),
        5..=8 => Kasino::<32>::boxed(items),
        _ => Kasino::<64>::boxed(items),
    }
}

impl<const ARMS: usize> Contestant for Kasino<ARMS> {
    /// Each fork of a handle draws differently, and all new handles draw alike.
    fn enter(&self, thread: usize) -> Box<dyn Ends + '_> {
        let root = self.0.buy_in();
        Box::new((0..thread).fold(root.fork(), |_, _| root.fork()))
    }
}

/// A refusal is tried again, since kasino promises no exact "full" or "empty" in this form.
impl<const ARMS: usize> Ends for InlineBanditHandle<'_, Arm, DCBO, ARMS, 1> {
    #[inline]
    fn put(&mut self, (_, id): Item) {
        while self.offer(id).is_err() {}
    }

    #[inline]
    fn take(&mut self) -> Option<Item> {
        (0..1000).find_map(|_| self.poll(()).ok()).map(|id| (0, id))
    }
}
