//! The workloads. In each, every thread pushes an item and then pops one, again and again.

pub(super) mod measure;
pub(super) mod quality;

use quality::{Event, Item, Order};
use renaming_core::Caller;
use renaming_harness::Listing;

/// Pairs between two looks at the clock.
const ROUND: u64 = 256;
const NEVER_EMPTY: &str = "a pop found nothing, though each follows a push";

/// A queue, as the workloads use it.
pub(super) trait Contestant: Sync {
    /// Whether its order is exact, so that there is no rank error to measure.
    fn is_exact(&self) -> bool {
        false
    }

    /// One thread's way in. No two threads of a run have the same `thread`.
    fn enter(&self, thread: usize) -> Box<dyn Ends + '_>;

    /// Pushes the first items, which it may reorder.
    fn fill(&self, items: &mut [Item]) {
        let mut handle = self.enter(0);
        items.iter().for_each(|&item| handle.put(item));
    }

    /// Takes all items out, in any order.
    fn drain(&self, take: &mut dyn FnMut(Item)) {
        let mut handle = self.enter(0);
        std::iter::from_fn(|| handle.take()).for_each(take);
    }
}

pub(super) trait Ends {
    fn put(&mut self, item: Item);

    fn take(&mut self) -> Option<Item>;

    /// The timed loop, which is compiled for each queue. It returns the sum of the numbers that it
    /// pushed, less those that it popped.
    fn round(&mut self, runner: &mut Runner) -> u64 {
        let mut balance = 0_u64;
        for id in runner.next_id..runner.next_id + ROUND {
            self.put((runner.workload.next_key(runner.last_popped, &runner.random), id));
            let (key, popped) = self.take().expect(NEVER_EMPTY);
            (runner.last_popped, balance) = (key, balance.wrapping_add(id.wrapping_sub(popped)));
        }
        runner.next_id += ROUND;
        balance
    }
}

/// What a timed thread keeps between its rounds.
pub(super) struct Runner {
    workload: Workload,
    random: Caller,
    next_id: u64,
    last_popped: u64,
}

/// How the keys are chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Workload {
    Monotonic,
    Uniform,
    InTurn,
}

/// What a run is made of.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) workload: Workload,
    pub(super) threads: usize,
    /// How many items stay queued.
    pub(super) items: usize,
}

const KEY_BITS: u32 = 32;

impl Workload {
    pub(super) fn listing(self) -> Listing {
        match self {
            Self::Monotonic => Listing::new(
                "monotonic",
                "push a random distance past the key last popped, as a search or a simulation does",
            ),
            Self::Uniform => Listing::new(
                "uniform",
                "push random keys, long after the small ones have left; a heap's best case",
            ),
            Self::InTurn => Listing::new("push-pop", "push an item and pop one"),
        }
    }

    pub(super) fn order(self) -> Order {
        if self == Self::InTurn { Order::Arrival } else { Order::Key }
    }

    fn item_bytes(self) -> usize {
        if self == Self::InTurn { size_of::<u64>() } else { size_of::<Item>() }
    }

    #[inline(always)]
    fn next_key(self, last_popped: u64, random: &Caller) -> u64 {
        match self {
            Self::Monotonic => last_popped.wrapping_add(random.random() >> KEY_BITS),
            Self::Uniform => random.random() >> KEY_BITS,
            Self::InTurn => 0,
        }
    }
}

impl Shape {
    /// The items to start with, numbered from 0.
    ///
    /// Uniform keys leave ever greater ones behind, and a fast queue would get further in that than a
    /// slow one. So all start with the greatest 64th of the range, where little changes any more.
    pub(super) fn first_items(self, seed: u64) -> Vec<Item> {
        let random = Caller::seeded(!seed);
        let key = || match self.workload.next_key(0, &random) {
            key if self.workload == Workload::Uniform => (1 << KEY_BITS) - 1 - key / 64,
            key => key,
        };
        (0..self.items as u64).map(|id| (key(), id)).collect()
    }

    /// Does `pairs` pushes and pops as `thread`, and tells `log` of each once it has returned. The
    /// items' numbers go on from those of the first items and of the lower threads, without gaps.
    pub(super) fn work_logged(
        self,
        handle: &mut dyn Ends,
        (thread, pairs): (usize, usize),
        seed: u64,
        log: &mut dyn FnMut(Event),
    ) {
        let random = Caller::seeded(seed.rotate_left(24) ^ thread as u64);
        let mut last = 0;
        for id in (self.items + thread * pairs..).take(pairs) {
            let key = self.workload.next_key(last, &random);
            handle.put((key, id as u64));
            log(Event::Push { key, id });
            let (key, id) = handle.take().expect(NEVER_EMPTY);
            log(Event::Pop { id: id as usize });
            last = key;
        }
    }
}
