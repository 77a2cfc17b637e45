//! The family for what dense names are good at: batches, collects of large sets, and large sets
//! that are nearly full.

use std::collections::VecDeque;
use std::hint::black_box;
use std::iter;

use levelarray::LevelArray;
use moir_anderson::{Bitmap, BitmapTree, CounterTree};
use renaming_core::{Caller, Name, Renaming, SizeError};
use sbitmap::Sbitmap;

use super::theorems::{self, Theorem};
use super::{batches, splitters, subjects};
use crate::timing::race;
use crate::verify::Subject;
use crate::{Error, Family, Heat, Listing, Meter, Role, Sample, Settings, Turn};

const BATCH: Listing = Listing::new("batch", "acquire 32 names, and release them");
const SPARSE: Listing = Listing::new("sparse-collect", "list 64 scattered names of a large set");
const NEARLY_FULL: Listing = Listing::new(
    "nearly-full",
    "most names of a large set are held; release them in a random order, and acquire after each",
);
const THEOREMS: Listing =
    Listing::new("theorems", "simulated only: k threads each acquire a name, and then release it");

const LEVELARRAY: Listing =
    Listing::algorithm("levelarray", Role::Ours, "LevelArray, tuned: the default");
const SBITMAP: Listing = Listing::algorithm(
    "sbitmap-batch",
    Role::Peer,
    "the sbitmap crate's get_batch: a run of neighbouring bits in one word",
);
const BITMAP: &str = Theorem::Bitmap.listing().name;
const COUNTER_TREE: &str = Theorem::CounterTree.listing().name;
const BITMAP_TREE: &str = Theorem::BitmapTree.listing().name;

const BATCH_SIZE: usize = 32;
const SPARSE_NAMES: usize = 64;
/// Batches or pairs between two looks at the clock.
const ROUND: usize = 64;
/// Every name that is held at some point needs a guard.
const MAX_CAPACITY: usize = 1 << 24;

pub(super) struct Dense;

impl Family for Dense {
    fn listing(&self) -> Listing {
        Listing::new("moir-anderson", "dense names: batches, sparse collects and nearly full sets")
    }

    fn algorithms(&self) -> Vec<Listing> {
        let others = [batches::LISTING, LEVELARRAY, SBITMAP];
        Theorem::ALL.map(Theorem::listing).into_iter().chain(others).collect()
    }

    fn workloads(&self) -> Vec<Listing> {
        vec![BATCH, SPARSE, NEARLY_FULL, THEOREMS]
    }

    fn heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        let mut heats = Vec::new();
        for threads in settings.threads_or_cores() {
            let capacities = settings.capacities_or(&[1024.max(2 * BATCH_SIZE * threads)]);
            for capacity in capacities {
                heats.push(batch_heat::<false>(threads, capacity));
                heats.push(batch_heat::<true>(threads, capacity).variant("reading each index"));
            }
        }
        for threads in settings.threads_or(&[1]) {
            let capacities = settings.capacities_or(&[65_536]);
            heats.extend(capacities.into_iter().map(|capacity| sparse_heat(threads, capacity)));
            for capacity in
                settings.capacities_or(&[if settings.quick { 50_000 } else { 1_000_000 }])
            {
                let prefills = settings.prefills_or(&[90]).into_iter();
                heats.extend(prefills.map(|prefill| nearly_full_heat(threads, capacity, prefill)));
            }
        }
        Ok(heats)
    }

    fn simulated_heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        let counts = settings.threads_or(if settings.quick { &[2, 8] } else { &[2, 8, 32, 128] });
        Ok(counts.into_iter().map(|k| theorems::heat(THEOREMS.name, &Theorem::ALL, k)).collect())
    }

    fn subjects(&self) -> Vec<Subject> {
        vec![
            splitters::resettable_splitter(),
            subjects::read_write_grid(),
            subjects::narrow_bitmap(),
            subjects::narrow_bitmap_tree(),
            batches::subject(),
            subjects::broken_tree(),
        ]
    }
}

/// Skips `heat` and says so, unless `needed` names fit in a `capacity` that is not too great.
fn fits(heat: &mut Heat, needed: usize, capacity: usize) -> bool {
    if needed > capacity {
        heat.skip(format!("it needs {needed} names, and the capacity is {capacity}"));
    } else if capacity > MAX_CAPACITY {
        heat.skip(format!("it takes a capacity of {MAX_CAPACITY} at most"));
    }
    (needed..=MAX_CAPACITY).contains(&capacity)
}

fn require(holds: bool, otherwise: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Wrong(otherwise.to_owned())) }
}

#[inline(always)]
fn take<R: Renaming>(names: &R) -> Name<'_, R> {
    names.acquire().expect("an acquire within the capacity was refused")
}

/// With `READ`, each name's index is also used, one at a time.
fn batch_heat<const READ: bool>(threads: usize, capacity: usize) -> Heat {
    let mut heat = Heat::new(BATCH.name, "names", threads).capacity(capacity);
    if !fits(&mut heat, threads * BATCH_SIZE, capacity) {
        return heat;
    }
    heat.enter(batches::LISTING.name, move |turn| {
        let names = Bitmap::try_new(capacity)?;
        let batch = || {
            let batch = names.acquire_batch(BATCH_SIZE).expect("a batch that fits was refused");
            if READ {
                batch.iter().for_each(|index| _ = black_box(index));
            }
        };
        let sample = race_batches(threads, turn, |_| batch)?;
        require(names.held().next().is_none(), "a name was leaked").map(|()| sample)
    });
    heat.enter(BITMAP, move |turn| one_by_one::<READ>(&Bitmap::try_new(capacity)?, threads, turn));
    heat.enter(LEVELARRAY.name, move |turn| {
        one_by_one::<READ>(&LevelArray::try_new(capacity)?, threads, turn)
    });
    // It needs 32 neighbouring bits, and can fail to find them while they are taken and given back.
    if capacity >= 2 * threads * BATCH_SIZE {
        heat.enter(SBITMAP.name, move |turn| sbitmap_batches::<READ>(capacity, threads, turn));
    } else {
        heat.leave_out(SBITMAP.name, "unless there is a whole word for each thread");
    }
    heat
}

fn race_batches<B: FnMut()>(
    threads: usize,
    turn: &Turn,
    set_up: impl Fn(usize) -> B + Sync,
) -> Result<Sample, Error> {
    let worker = |thread| {
        let mut batch = set_up(thread);
        move || {
            (0..ROUND).for_each(|_| batch());
            (ROUND * BATCH_SIZE) as u64
        }
    };
    race(threads, turn, worker).map(Sample::throughput)
}

fn one_by_one<const READ: bool>(
    names: &impl Renaming,
    threads: usize,
    turn: &Turn,
) -> Result<Sample, Error> {
    let sample = race_batches(threads, turn, |_| {
        let mut held = Vec::with_capacity(BATCH_SIZE);
        move || {
            held.extend((0..BATCH_SIZE).map(|_| take(names)));
            for name in held.drain(..) {
                if READ {
                    black_box(name.index());
                }
            }
        }
    })?;
    require(names.held().next().is_none(), "a name was leaked").map(|()| sample)
}

fn sbitmap_batches<const READ: bool>(
    capacity: usize,
    threads: usize,
    turn: &Turn,
) -> Result<Sample, Error> {
    let names = &Sbitmap::new(capacity, Some(usize::BITS.ilog2()), false);
    let sample = race_batches(threads, turn, |thread| {
        let mut hint = thread * (capacity / 64 / threads) * 64;
        move || {
            let first = names.get_batch(BATCH_SIZE, &mut hint).expect("a batch was refused");
            if READ {
                (first..first + BATCH_SIZE).for_each(|index| _ = black_box(index));
            }
            names.put_batch(first, BATCH_SIZE, &mut hint);
        }
    })?;
    Ok(sample.metric("leaked_names", Some(names.weight() as f64).filter(|&left| left > 0.0)))
}

/// Takes `count` names. A bitmap needs a batch for that, since one by one takes quadratic time.
trait Fill: Renaming + Sized {
    fn fill(&self, count: usize) -> Vec<Name<'_, Self>> {
        iter::repeat_with(|| take(self)).take(count).collect()
    }
}

impl Fill for LevelArray {}
impl Fill for CounterTree {}
impl Fill for BitmapTree {}
impl Fill for Bitmap {
    fn fill(&self, count: usize) -> Vec<Name<'_, Self>> {
        let mut batch = self.acquire_batch(count).expect("a batch that fits was refused");
        iter::from_fn(|| batch.pop()).collect()
    }
}

fn sparse_heat(threads: usize, capacity: usize) -> Heat {
    let mut heat = Heat::new(SPARSE.name, "collects", threads).capacity(capacity);
    if fits(&mut heat, SPARSE_NAMES, capacity) {
        heat.enter(BITMAP, move |turn| sparse(&Bitmap::try_new(capacity)?, threads, turn));
        heat.enter(COUNTER_TREE, move |turn| {
            sparse(&CounterTree::try_new(capacity)?, threads, turn)
        });
        heat.enter(LEVELARRAY.name, move |turn| {
            sparse(&LevelArray::try_new(capacity)?, threads, turn)
        });
    }
    heat
}

/// The names that stay are a random few of a set that was once half full, so that those of a dense
/// algorithm are scattered too.
fn sparse(names: &impl Fill, threads: usize, turn: &Turn) -> Result<Sample, Error> {
    let random = Caller::seeded(turn.seed);
    let mut all = names.fill(SPARSE_NAMES.max(names.capacity() / 2));
    let mut kept: Vec<_> =
        (0..SPARSE_NAMES).map(|_| all.swap_remove(random.below(all.len()))).collect();
    drop(all);
    kept.sort_by_key(Name::index);
    require(names.held().eq(kept.iter().map(Name::index)), "a collect gave the wrong names")?;
    let collect = || {
        black_box(names.held().fold(0, usize::wrapping_add));
        1
    };
    race(threads, turn, |_| collect).map(Sample::throughput)
}

fn nearly_full_heat(threads: usize, capacity: usize, prefill: u8) -> Heat {
    let mut heat = Heat::new(NEARLY_FULL.name, "acquire-release pairs", threads)
        .capacity(capacity)
        .prefill(prefill);
    let each = (capacity as u64 * u64::from(prefill) / 100 / threads as u64).max(1) as usize;
    if fits(&mut heat, each * threads, capacity) {
        let load = Load { capacity, threads, each };
        heat.enter(BITMAP_TREE, move |turn| load.churn(BitmapTree::try_new, turn));
        heat.enter(COUNTER_TREE, move |turn| load.churn(CounterTree::try_new, turn));
        heat.enter(BITMAP, move |turn| load.churn(Bitmap::try_new, turn));
        heat.enter(LEVELARRAY.name, move |turn| load.churn(LevelArray::try_new, turn));
    }
    heat
}

/// `threads` threads that hold `each` names each.
#[derive(Clone, Copy)]
struct Load {
    capacity: usize,
    threads: usize,
    each: usize,
}

impl Load {
    fn churn<R: Fill>(
        self,
        build: fn(usize) -> Result<R, SizeError>,
        turn: &Turn,
    ) -> Result<Sample, Error> {
        let (names, usage) = Meter::measure(|| build(self.capacity));
        let names = &names?;
        let throughput = race(self.threads, turn, |thread| {
            let random = Caller::seeded(turn.seed.rotate_left(32) ^ thread as u64);
            // Shuffled beforehand, so that finding a guard is no cache miss of its own.
            let mut held = VecDeque::from(names.fill(self.each));
            (1..self.each).for_each(|at| held.swap(at, random.below(at + 1)));
            move || {
                for _ in 0..ROUND {
                    drop(held.pop_front());
                    held.push_back(take(names));
                }
                ROUND as u64
            }
        })?;
        require(names.held().next().is_none(), "a name was leaked")?;
        let bytes = usage.map(|usage| (size_of::<R>() + usage.kept) as f64);
        Ok(Sample::throughput(throughput)
            .metric("bytes", bytes)
            .metric("bits_per_name", bytes.map(|bytes| 8.0 * bytes / self.capacity as f64)))
    }
}
