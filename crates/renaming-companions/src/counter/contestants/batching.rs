//! Two simpler designs that batch as a MultiCounter's handles do, in any memory.

use crossbeam_utils::CachePadded;
use multicounter::{CounterConfig, MultiCounter};
use renaming_core::memory::{Atomic, Memory, Ordering::Relaxed};
use renaming_core::{SizeError, try_boxed_slice};

use crate::counter::workloads::Counter;

/// The batch of a MultiCounter's handles.
fn batch() -> u64 {
    MultiCounter::with_config(1, CounterConfig::tuned()).batch()
}

/// One atomic word, to which each thread adds a batch at a time.
pub(crate) struct Batched<M: Memory> {
    word: CachePadded<Atomic<u64, M>>,
    batch: u64,
}

struct BatchedHandle<'a, M: Memory> {
    counter: &'a Batched<M>,
    /// What is missing to a full batch.
    room: u64,
}

impl<M: Memory> Batched<M> {
    pub(crate) fn new() -> Self {
        Self { word: CachePadded::new(Atomic::new(0)), batch: batch() }
    }
}

impl<M: Memory> Counter for Batched<M> {
    fn incrementer(&self, _: usize) -> impl FnMut() {
        let mut handle = BatchedHandle { counter: self, room: self.batch };
        move || handle.increment()
    }

    #[inline]
    fn total(&self) -> u64 {
        self.word.load(Relaxed)
    }
}

impl<M: Memory> BatchedHandle<'_, M> {
    #[inline]
    fn increment(&mut self) {
        self.room -= 1;
        if self.room == 0 {
            std::hint::cold_path();
            self.room = self.counter.batch;
            self.counter.word.fetch_add(self.room, Relaxed);
        }
    }
}

impl<M: Memory> Drop for BatchedHandle<'_, M> {
    fn drop(&mut self) {
        self.counter.word.fetch_add(self.counter.batch - self.room, Relaxed);
    }
}

/// The design of folly's `ThreadCachedInt` and Linux's `percpu_counter`: each thread gathers its batch in
/// a cell that others can read. A quick read loads the shared word, and a full one adds the cells.
///
/// Linux takes a lock for a flush and for a full read. This has none, so it is as quick as the design can
/// be, and a full read beside a flush can be off by a batch.
pub(crate) struct ThreadCached<M: Memory> {
    shared: Batched<M>,
    cells: Box<[CachePadded<Atomic<u64, M>>]>,
}

impl<M: Memory> ThreadCached<M> {
    pub(crate) fn new(threads: usize) -> Result<Self, SizeError> {
        let cells = try_boxed_slice(threads, |_| CachePadded::new(Atomic::new(0)))?;
        Ok(Self { shared: Batched::new(), cells })
    }
}

impl<M: Memory> Counter for ThreadCached<M> {
    fn incrementer(&self, thread: usize) -> impl FnMut() {
        let (word, cell, batch) = (&self.shared.word, &self.cells[thread], self.shared.batch);
        move || {
            let held = cell.load(Relaxed) + 1;
            if held < batch {
                cell.store(held, Relaxed);
            } else {
                std::hint::cold_path();
                cell.store(0, Relaxed);
                word.fetch_add(held, Relaxed);
            }
        }
    }

    #[inline]
    fn estimate(&self) -> u64 {
        self.shared.estimate()
    }

    #[inline]
    fn total(&self) -> u64 {
        self.estimate() + self.cells.iter().map(|cell| cell.load(Relaxed)).sum::<u64>()
    }
}
