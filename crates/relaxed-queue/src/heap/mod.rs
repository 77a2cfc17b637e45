//! The sequential priority queue in each lane: a quicksort that is put off until items are needed.
//!
//! The smallest items are kept sorted in `front`, the deletion buffer. The others lie unsorted in
//! buckets between pivots. A push appends to the bucket for its key. When the front runs out, the
//! lowest bucket is split around a new pivot until it is small, and is then sorted. This is known
//! as a quickheap, here with a separate list for each bucket.
//!
//! ```text
//! front (sorted) <= pivot <= bucket <= pivot <= bucket <= pivot <= bucket
//!   about 16               about 32            about 64           and so on
//! ```
//!
//! An operation makes O(log n) comparisons, amortised and expected, as in a heap. But it goes through
//! memory in order, where a heap jumps about, and it touches few lines that another core wrote last.
//! In exchange, a rare pop splits a large bucket in linear time.
//!
//! Every step keeps equal keys in their order of arrival. Every step also compares first and moves
//! afterwards, so a comparison that panics loses nothing.

mod bucket;

use crate::key::as_word;
use crate::lane::{NO_TOP, Ordered, Sequential};
use bucket::{Bucket, CHUNK, Spares};

/// A bucket of up to this many items is sorted, and a larger one is split.
const SORT: usize = 32;
/// A front of this many items hands a chunk of them to a new bucket.
const FRONT: usize = CHUNK + 16;

#[repr(C)]
pub(crate) struct QuickHeap<K, V> {
    len: usize,
    /// In descending order. It is empty only if the whole heap is.
    front: Vec<(K, V)>,
    /// In descending order. Pivots are items like any other, so keys need not be cloned.
    pivots: Vec<(K, V)>,
    /// `buckets[i]` has the items that come after `pivots[i]` and before `pivots[i - 1]`.
    buckets: Vec<Bucket<(K, V)>>,
    spares: Spares<(K, V)>,
    /// How many splits there have been, which seeds the choice of the next pivot.
    splits: u64,
}

impl<K, V> Default for QuickHeap<K, V> {
    fn default() -> Self {
        let (front, pivots, buckets) = Default::default();
        Self { len: 0, front, pivots, buckets, spares: Spares::new(), splits: 0 }
    }
}

impl<K, V> Sequential for QuickHeap<K, V> {
    type Item = (K, V);

    const STICKINESS: usize = 16;

    /// Going around a long split at full speed would pass over thousands of its items.
    const PATIENCE: u32 = 128;

    #[inline(always)]
    fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn has_top() -> bool {
        as_word::<K>().is_some()
    }

    #[inline(always)]
    fn top(&self) -> u64 {
        as_word().zip(self.front.last()).map_or(NO_TOP, |(word, (key, _))| word(key))
    }
}

impl<K: Ord, V> Ordered for QuickHeap<K, V> {
    #[inline]
    fn push(&mut self, offered: &mut Option<(K, V)>) {
        let Some((key, _)) = &*offered else { return };
        let comes_later = |other: &(K, V)| *key < other.0;
        match self.pivots.split_last() {
            Some((lowest, others)) if !comes_later(lowest) => {
                let at = others.partition_point(comes_later);
                let Some(item) = offered.take() else { return };
                self.buckets[at].push(item, &mut self.spares);
            }
            _ => {
                let is_first = self.front.last().is_none_or(comes_later);
                let at = (!is_first).then(|| self.front.partition_point(comes_later));
                let Some(item) = offered.take() else { return };
                self.push_to_front(at, item);
            }
        }
        self.len += 1;
    }

    #[inline]
    fn pop(&mut self) -> Option<(K, V)> {
        if self.front.len() == 1 && self.len > 1 {
            self.refill();
        }
        let item = self.front.pop()?;
        self.len -= 1;
        Some(item)
    }

    fn precedes(&self, other: &Self) -> bool {
        match (self.front.last(), other.front.last()) {
            (Some(mine), Some(theirs)) => mine.0 < theirs.0,
            (mine, _) => mine.is_some(),
        }
    }
}

impl<K: Ord, V> QuickHeap<K, V> {
    /// With no position, the item becomes the first.
    #[inline]
    fn push_to_front(&mut self, at: Option<usize>, item: (K, V)) {
        match at {
            None => self.front.push(item),
            Some(at) => self.front.insert(at, item),
        }
        if self.front.len() >= FRONT {
            self.spill();
        }
    }

    /// Makes the greatest items of the front a new lowest bucket.
    #[cold]
    fn spill(&mut self) {
        let mut bucket = Bucket::new(&mut self.spares);
        let mut ascending = self.front.drain(..CHUNK).rev();
        self.pivots.extend(ascending.next());
        ascending.for_each(|item| bucket.push(item, &mut self.spares));
        self.buckets.push(bucket);
    }

    /// Moves the lowest pivot and the start of its bucket in behind the front's last item.
    #[inline(never)]
    fn refill(&mut self) {
        while self.buckets.last().is_some_and(|lowest| lowest.len() > SORT) {
            self.split_lowest();
        }
        let Some(lowest) = self.buckets.last_mut() else { return };
        let items = lowest.only_chunk();
        items.sort_by(|one, other| one.0.cmp(&other.0));

        let first = self.front.pop();
        self.front.extend(items.drain(..).rev());
        self.front.extend(self.pivots.pop());
        self.front.extend(first);
        if let Some(emptied) = self.buckets.pop() {
            emptied.recycle(&mut self.spares);
        }
    }

    /// Turns `pivot, bucket` into `pivot, low, new pivot, high`.
    fn split_lowest(&mut self) {
        self.splits += 1;
        let lowest = self.buckets.len() - 1;
        let bucket = &mut self.buckets[lowest];
        let at = median_of_three(bucket, self.splits);
        let (low, pivot) = bucket.split(at, |one, other| one.0 < other.0, &mut self.spares);
        self.pivots.insert(lowest, pivot);
        self.buckets.push(low);
    }
}

/// The position of the median of three items, one from a scattered place in each third of `bucket`.
fn median_of_three<K: Ord, V>(bucket: &Bucket<(K, V)>, seed: u64) -> usize {
    let third = bucket.len() / 3;
    let [a, b, c] = [0, 1, 2].map(|part| {
        let fraction = (3 * seed + part as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        part * third + ((u128::from(fraction) * third as u128) >> 64) as usize
    });
    let in_order = |early, late| bucket.get(early).0 <= bucket.get(late).0;
    let (ab, bc, ac) = (in_order(a, b), in_order(b, c), in_order(a, c));
    let outer = if ab == ac { c } else { a };
    if ab == bc { b } else { outer }
}
