//! The queues that are compared.

pub(super) mod peers;

use crossbeam_queue::SegQueue;
use crossbeam_skiplist::SkipSet;
use peers::{BareHeap, LockedDeque, LockedHeap, ParkingHeap, kasino};
use relaxed_queue::{FifoHandle, MultiQueue, QueueConfig, QueueHandle, RelaxedFifo};
use renaming_core::memory::Memory;
use renaming_harness::{Error, Listing};

use super::workloads::quality::{Item, Order};
use super::workloads::{Contestant, Ends, Shape};

/// How a contestant is built.
#[derive(Clone, Copy)]
pub(super) enum Build {
    /// By [`ours`].
    Ours(QueueConfig),
    Peer(fn(Shape) -> Box<dyn Contestant>),
}

pub(super) const BARE_HEAP: Listing =
    Listing::peer("binary-heap", "std's BinaryHeap with no lock, on one thread only");

const TUNED: QueueConfig = QueueConfig::tuned();

const fn our(name: &'static str, config: QueueConfig, summary: &'static str) -> (Listing, Build) {
    (Listing::ours(name, summary), Build::Ours(config))
}

const fn peer<P: Contestant + Default + 'static>(listing: Listing) -> (Listing, Build) {
    (listing, Build::Peer(|_| Box::<P>::default()))
}

pub(super) const PRIORITY_QUEUES: &[(Listing, Build)] = &[
    our("multiqueue", TUNED, "MultiQueue handles: 4 queues a thread, stickiness 16"),
    our("multiqueue-paper", QueueConfig::paper(), "2 queues a thread, no stickiness"),
    our("multiqueue-s4", TUNED.stickiness(4), "as multiqueue, with stickiness 4"),
    our("multiqueue-s64", TUNED.stickiness(64), "as multiqueue, with stickiness 64"),
    peer::<BareHeap>(BARE_HEAP),
    peer::<LockedHeap>(Listing::peer("mutex-binary-heap", "std's Mutex around a BinaryHeap")),
    peer::<ParkingHeap>(Listing::peer("parking-lot-heap", "parking_lot's Mutex around the same")),
    peer::<SkipSet<Item>>(Listing::peer("crossbeam-skiplist", "a SkipSet and its pop_front")),
];

pub(super) const FIFOS: &[(Listing, Build)] = &[
    our("relaxed-fifo", TUNED, "RelaxedFifo handles: 4 queues a thread, stickiness 256"),
    our("relaxed-fifo-paper", QueueConfig::paper(), "2 queues a thread, no stickiness"),
    our("relaxed-fifo-s16", TUNED.stickiness(16), "as relaxed-fifo, with stickiness 16"),
    our("relaxed-fifo-s64", TUNED.stickiness(64), "as relaxed-fifo, with stickiness 64"),
    peer::<SegQueue<u64>>(Listing::peer("seg-queue", "crossbeam's SegQueue")),
    peer::<LockedDeque>(Listing::peer("mutex-vec-deque", "std's Mutex around a VecDeque")),
    (
        Listing::peer("kasino", "its DCBO strategy over 4 ArrayQueues a thread, up to 64"),
        Build::Peer(kasino),
    ),
];

/// The one of our queues that suits `shape`, and its number of internal queues times its stickiness.
pub(super) fn ours<M: Memory>(
    shape: Shape,
    config: QueueConfig,
    memory: M,
) -> Result<(Box<dyn Contestant>, usize), Error> {
    if shape.workload.order() == Order::Key {
        let queue = MultiQueue::try_with_config_in(shape.threads, config, memory)?;
        let span = queue.queues() * queue.stickiness();
        Ok((Box::new(queue), span))
    } else {
        let fifo = RelaxedFifo::try_with_config_in(shape.threads, config, memory)?;
        let span = fifo.queues() * fifo.stickiness();
        Ok((Box::new(fifo), span))
    }
}

impl<M: Memory> Contestant for MultiQueue<u64, u64, M> {
    fn enter(&self, _: usize) -> Box<dyn Ends + '_> {
        Box::new(self.handle())
    }
}

impl<M: Memory> Ends for QueueHandle<'_, u64, u64, M> {
    #[inline]
    fn put(&mut self, (key, id): Item) {
        self.push(key, id);
    }

    #[inline]
    fn take(&mut self) -> Option<Item> {
        self.pop()
    }
}

impl<M: Memory> Contestant for RelaxedFifo<u64, M> {
    fn enter(&self, _: usize) -> Box<dyn Ends + '_> {
        Box::new(self.handle())
    }
}

impl<M: Memory> Ends for FifoHandle<'_, u64, M> {
    #[inline]
    fn put(&mut self, (_, id): Item) {
        self.push(id);
    }

    #[inline]
    fn take(&mut self) -> Option<Item> {
        self.pop().map(|id| (0, id))
    }
}
