//! The FIFO's clock, and its internal queue of items with their times.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use renaming_core::memory::Memory;

use crate::is_native;
use crate::lane::{Ordered, Sequential};

/// A clock that never runs backwards, even from one thread to another.
pub(super) enum Clock {
    /// Nanoseconds since this instant. Reading it writes to no shared memory.
    Monotonic(Instant),
    /// The number of readings, which makes a modelled run repeatable. It stands for the hardware's
    /// clock, so it lies outside the modelled memory and reading it is no step.
    Modelled(AtomicU64),
}

impl Clock {
    pub(super) fn new<M: Memory>() -> Self {
        if is_native::<M>() { Self::Monotonic(Instant::now()) } else { Self::Modelled(0.into()) }
    }

    pub(super) fn read(&self) -> u64 {
        match self {
            Self::Monotonic(start) => start.elapsed().as_nanos() as u64,
            Self::Modelled(readings) => readings.fetch_add(1, Relaxed),
        }
    }
}

/// The least room that a queue grows by, or keeps when it shrinks.
const SLACK: usize = 64;

/// Items in their order of arrival.
///
/// The paper has a priority queue here. Times arrive in order, but for pushes that overlap or share a
/// reading, and the lock puts those in an order that is as good. So a ring is enough.
pub(super) struct Stamped<T>(VecDeque<(u64, T)>);

impl<T> Default for Stamped<T> {
    fn default() -> Self {
        Self(VecDeque::new())
    }
}

impl<T> Stamped<T> {
    /// Leaves an eighth to spare. Doubling would waste too much, on top of the times.
    #[cold]
    fn resize(&mut self) {
        let room = self.0.len() / 8 + SLACK;
        self.0.shrink_to(self.0.len() + room);
        self.0.reserve_exact(room);
    }
}

impl<T> Sequential for Stamped<T> {
    type Item = (u64, T);

    #[inline(always)]
    fn len(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    fn has_top() -> bool {
        true
    }

    #[inline(always)]
    fn top(&self) -> u64 {
        self.0.front().map_or(u64::MAX, |&(time, _)| time)
    }
}

impl<T> Ordered for Stamped<T> {
    #[inline]
    fn push(&mut self, item: (u64, T)) {
        if self.0.len() == self.0.capacity() {
            self.resize();
        }
        self.0.push_back(item);
    }

    #[inline]
    fn pop(&mut self) -> Option<(u64, T)> {
        if self.0.len() + 4 * SLACK < self.0.capacity() / 4 {
            self.resize();
        }
        self.0.pop_front()
    }
}
