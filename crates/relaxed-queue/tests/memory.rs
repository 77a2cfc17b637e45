//! Memory against the items' own size. It is alone in its file, since it counts every allocation.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use relaxed_queue::{MultiQueue, RelaxedFifo};
use renaming_core::Caller;

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every call is passed to `System` unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(LIVE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller's promise is passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the caller's promise is passed on.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static COUNTING: Counting = Counting;

const ITEMS: u64 = 100_000;

/// Fills a queue, turns it over and empties it. At the peak it may take `most` times the size of its
/// items, and at the end half of that size.
fn check(what: &str, item_bytes: u64, most: f64, mut push: impl FnMut(u64), mut pop: impl FnMut()) {
    let before = LIVE.load(Relaxed);
    PEAK.store(before, Relaxed);
    (0..ITEMS).for_each(&mut push);
    for turn in ITEMS..2 * ITEMS {
        push(turn);
        pop();
    }
    (0..ITEMS).for_each(|_| pop());
    let [peak, end] = [&PEAK, &LIVE].map(|bytes| {
        bytes.load(Relaxed).saturating_sub(before) as f64 / (ITEMS * item_bytes) as f64
    });
    assert!(peak <= most && end <= 0.5, "{what}: {peak} at the peak and {end} at the end");
}

#[test]
fn memory_follows_the_number_of_items() {
    let random = Caller::seeded(1);
    let patterns: [(_, &dyn Fn(u64) -> u64); 4] = [
        ("rising", &|i| i),
        ("falling", &|i| !i),
        ("equal", &|_| 0),
        ("random", &|_| random.random()),
    ];
    for (name, key) in patterns {
        let queue = MultiQueue::new(2);
        check(name, 16, 1.5, |i| queue.push(key(i), i), || assert!(queue.pop().is_some()));
    }
    let fifo = RelaxedFifo::new(2);
    check("FIFO", 8, 1.9, |i| fifo.push(i), || assert!(fifo.pop().is_some()));
    let fifo = RelaxedFifo::new(2);
    check("FIFO of u32", 4, 2.5, |i| fifo.push(i as u32), || assert!(fifo.pop().is_some()));
    let fifo = RelaxedFifo::new(2);
    let (mut producer, mut consumer) = (fifo.handle(), fifo.handle());
    check("handles", 8, 1.6, |i| producer.push(i), || assert!(consumer.pop().is_some()));
}
