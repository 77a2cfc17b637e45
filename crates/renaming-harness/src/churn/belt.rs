//! Hands names from the thread that takes them to the thread that gives them back.

use crossbeam_queue::ArrayQueue;
use crossbeam_utils::Backoff;

use super::contestant::Contestant;
use super::loops::{ROUND, refill};

/// How many boxes of names circulate between a producer and its consumer.
const BOXES: usize = 4;

/// Carries boxes of names from a producer to a consumer, and the empty boxes back.
///
/// Both sides work in a buffer of their own and copy it whole, so that the cache misses of the box
/// overlap with each other and do not stall every atomic operation.
pub(crate) struct Belt<N> {
    full: ArrayQueue<Vec<N>>,
    empty: ArrayQueue<Vec<N>>,
    box_size: usize,
}

impl<N> Belt<N> {
    /// `count` belts, each with room for at most `names` names.
    #[inline(never)]
    pub(crate) fn several(count: usize, names: usize) -> Vec<Self> {
        let belt = |_| {
            let (boxes, empty) = (BOXES.min(names), ArrayQueue::new(BOXES));
            let box_size = (names / boxes).min(ROUND);
            (0..boxes).for_each(|_| drop(empty.push(Vec::with_capacity(box_size))));
            Self { full: ArrayQueue::new(BOXES), empty, box_size }
        };
        (0..count).map(belt).collect()
    }

    /// Fills a box. `buffer` has room for a round.
    #[inline(never)]
    pub(crate) fn produce<'a, C: Contestant<Name<'a> = N>>(
        &self,
        names: &'a C,
        local: &mut C::Local<'a>,
        buffer: &mut Vec<N>,
    ) -> u64 {
        let Some(mut held) = next_box(&self.empty) else { return 0 };
        refill(names, local, buffer, self.box_size);
        held.append(buffer);
        _ = self.full.push(held);
        0
    }

    /// Empties a box, and counts the operations of both sides.
    #[inline(never)]
    pub(crate) fn consume<'a, C: Contestant<Name<'a> = N>>(
        &self,
        names: &'a C,
        local: &mut C::Local<'a>,
        buffer: &mut Vec<N>,
    ) -> u64 {
        let Some(mut held) = next_box(&self.full) else { return 0 };
        buffer.append(&mut held);
        names.give_all(buffer, local);
        _ = self.empty.push(held);
        self.box_size as u64
    }
}

/// Waits only briefly, since the other side may have stopped.
fn next_box<T>(boxes: &ArrayQueue<T>) -> Option<T> {
    let backoff = Backoff::new();
    loop {
        match boxes.pop() {
            None if !backoff.is_completed() => backoff.snooze(),
            next => return next,
        }
    }
}
