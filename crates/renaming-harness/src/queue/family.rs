//! The families `queue` and `fifo`.

use std::rc::Rc;

use crossbeam_queue::SegQueue;
use crossbeam_skiplist::SkipSet;
use relaxed_queue::{MultiQueue, QueueConfig, RelaxedFifo};
use renaming_core::memory::Memory;
use renaming_core::{SizeError, memory::Native};
use renaming_sim::Sim;

use super::checks;
use super::contestant::{Contestant, Item};
use super::measure::{Filled, quality};
use super::peers::{Kasino, LockedDeque, LockedHeap, ParkingHeap, Peer};
use super::simulate::simulate;
use super::workload::{Shape, Workload};
use crate::verify::Subject;
use crate::{Error, Family, Heat, Listing, Role, Sample, Settings, Turn};

/// A bound on the memory that all entrants of a heat hold at once.
const MAX_ITEMS: usize = 1 << 25;

type Run = Box<dyn FnMut(&Turn) -> Result<Sample, Error>>;
/// Takes whether to be quick, and the seed.
type Simulate = Rc<dyn Fn(Shape, bool, u64) -> Result<Sample, Error>>;

struct Entry {
    listing: Listing,
    /// Takes the number of repetitions.
    measure: Box<dyn Fn(Shape, usize) -> Run>,
    simulate: Option<Simulate>,
}

impl Entry {
    fn new<C: Contestant>(
        listing: Listing,
        build: impl Fn(Shape) -> Result<C, SizeError> + Copy + 'static,
    ) -> Self {
        let measure = move |shape: Shape, repetitions: usize| -> Run {
            let build = move || Ok(build(shape)?);
            let mut kept = None;
            Box::new(move |turn| {
                let filled = kept.take().map_or_else(|| Filled::new(build, shape, turn), Ok)?;
                let sample = Sample::throughput(filled.race(turn)?)
                    .metric("memory_ratio", filled.memory_ratio);
                if turn.repetition + 1 == repetitions {
                    filled.finish()?;
                } else {
                    kept = Some(filled);
                }
                if C::EXACT {
                    return Ok(sample);
                }
                Ok(quality(&build()?, shape, turn.seed)?.add_to(sample))
            })
        };
        Self { listing, measure: Box::new(measure), simulate: None }
    }

    fn peer<P: Peer>(name: &'static str, summary: &'static str) -> Self {
        Self::new(Listing::algorithm(name, Role::Peer, summary), |_| Ok(P::default()))
    }

    fn ours<K: Kind>(name: &'static str, config: QueueConfig, summary: &'static str) -> Self {
        let simulate = move |shape: Shape, quick: bool, seed| {
            let (queue, span) = K::build(shape.threads, config, Sim)?;
            // The rank error takes some multiples of its own size to settle.
            let pairs = if quick { 2_000 } else { (16 * span).clamp(100_000, 2_000_000) };
            Ok(simulate(queue, shape, pairs, seed)?.sample())
        };
        let listing = Listing::algorithm(name, Role::Ours, summary);
        let build = move |shape: Shape| Ok(K::build(shape.threads, config, Native)?.0);
        Self { simulate: Some(Rc::new(simulate)), ..Self::new(listing, build) }
    }
}

/// One of our two structures, in any memory.
trait Kind: 'static {
    type In<M: Memory>: Contestant;

    /// The queue, and its number of internal queues times its stickiness.
    fn build<M: Memory>(
        threads: usize,
        config: QueueConfig,
        memory: M,
    ) -> Result<(Self::In<M>, usize), SizeError>;
}

struct ByKey;

impl Kind for ByKey {
    type In<M: Memory> = MultiQueue<u64, u64, M>;

    fn build<M: Memory>(
        threads: usize,
        config: QueueConfig,
        memory: M,
    ) -> Result<(Self::In<M>, usize), SizeError> {
        let queue = MultiQueue::try_with_config_in(threads, config, memory)?;
        let span = queue.queues() * queue.stickiness();
        Ok((queue, span))
    }
}

struct ByAge;

impl Kind for ByAge {
    type In<M: Memory> = RelaxedFifo<u64, M>;

    fn build<M: Memory>(
        threads: usize,
        config: QueueConfig,
        memory: M,
    ) -> Result<(Self::In<M>, usize), SizeError> {
        let fifo = RelaxedFifo::try_with_config_in(threads, config, memory)?;
        let span = fifo.queues() * fifo.stickiness();
        Ok((fifo, span))
    }
}

pub(super) struct Queues {
    listing: Listing,
    workloads: &'static [Workload],
    entries: Vec<Entry>,
    subjects: fn() -> Vec<Subject>,
}

pub(super) fn priority_queues() -> Queues {
    let (ours, tuned) = (Entry::ours::<ByKey>, QueueConfig::tuned());
    Queues {
        listing: Listing::new("queue", "priority queues; the capacity is the items kept queued"),
        workloads: &[Workload::Monotonic, Workload::Uniform],
        entries: vec![
            ours("multiqueue", tuned, "MultiQueue handles: 4 queues a thread, stickiness 16"),
            ours("multiqueue-paper", QueueConfig::paper(), "2 queues a thread, no stickiness"),
            ours("multiqueue-s4", tuned.stickiness(4), "as multiqueue, with stickiness 4"),
            ours("multiqueue-s64", tuned.stickiness(64), "as multiqueue, with stickiness 64"),
            Entry::peer::<LockedHeap>("mutex-binary-heap", "std's Mutex around a BinaryHeap"),
            Entry::peer::<ParkingHeap>("parking-lot-heap", "parking_lot's Mutex around the same"),
            Entry::peer::<SkipSet<Item>>("crossbeam-skiplist", "a SkipSet and its pop_front"),
        ],
        subjects: checks::priority_subjects,
    }
}

pub(super) fn fifos() -> Queues {
    let (ours, tuned) = (Entry::ours::<ByAge>, QueueConfig::tuned());
    let kasino = Listing::algorithm("kasino", Role::Peer, "its DCBO strategy over 32 ArrayQueues");
    Queues {
        listing: Listing::new("fifo", "FIFO queues; the capacity is the items kept queued"),
        workloads: &[Workload::InTurn],
        entries: vec![
            ours("relaxed-fifo", tuned, "RelaxedFifo handles: 4 queues a thread, stickiness 256"),
            ours("relaxed-fifo-paper", QueueConfig::paper(), "2 queues a thread, no stickiness"),
            ours("relaxed-fifo-s16", tuned.stickiness(16), "as relaxed-fifo, with stickiness 16"),
            ours("relaxed-fifo-s64", tuned.stickiness(64), "as relaxed-fifo, with stickiness 64"),
            Entry::peer::<SegQueue<u64>>("seg-queue", "crossbeam's SegQueue"),
            Entry::peer::<LockedDeque>("mutex-vec-deque", "std's Mutex around a VecDeque"),
            Entry::new(kasino, |shape| Ok(Kasino::new(shape.items))),
        ],
        subjects: checks::fifo_subjects,
    }
}

impl Queues {
    /// A heat for each shape, with whoever `enter` puts in.
    fn plan(
        &self,
        settings: &Settings,
        threads: &[usize],
        enter: impl Fn(&mut Heat, &Entry, Shape),
    ) -> Result<Vec<Heat>, Error> {
        let mut heats = Vec::new();
        for &workload in self.workloads {
            for items in settings.capacities_or(&[if settings.quick { 10_000 } else { 1_000_000 }])
            {
                SizeError::check("the number of items", items, 1..=MAX_ITEMS)?;
                for &threads in threads {
                    let name = workload.listing().name;
                    let mut heat = Heat::new(name, "push-pop pairs", threads).capacity(items);
                    let shape = Shape { workload, threads, items };
                    self.entries.iter().for_each(|entry| enter(&mut heat, entry, shape));
                    heats.push(heat);
                }
            }
        }
        Ok(heats)
    }
}

impl Family for Queues {
    fn listing(&self) -> Listing {
        self.listing
    }

    fn algorithms(&self) -> Vec<Listing> {
        self.entries.iter().map(|entry| entry.listing).collect()
    }

    fn workloads(&self) -> Vec<Listing> {
        self.workloads.iter().map(|workload| workload.listing()).collect()
    }

    fn heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        self.plan(settings, &settings.threads_or_cores(), |heat, entry, shape| {
            heat.enter(entry.listing.name, (entry.measure)(shape, settings.repetitions));
        })
    }

    fn simulated_heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        let quick = settings.quick;
        self.plan(settings, &settings.threads_or(&[8, 80]), |heat, entry, shape| {
            if let Some(simulate) = entry.simulate.clone() {
                heat.enter(entry.listing.name, move |turn| simulate(shape, quick, turn.seed));
            }
        })
    }

    fn subjects(&self) -> Vec<Subject> {
        (self.subjects)()
    }
}
