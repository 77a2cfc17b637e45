//! The family of one-time renaming: threads use up one fresh object after another.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_utils::CachePadded;
use moir_anderson::{OneTimeCompact, OneTimeGrid, OneTimeRenaming};
use renaming_core::{Full, SizeError};

use super::theorems::{self, Theorem};
use super::{splitters, subjects};
use crate::timing::join;
use crate::verify::Subject;
use crate::{Error, Family, Heat, Listing, Meter, Role, Sample, Settings, Turn};

const WORKLOAD: Listing =
    Listing::new("one-time", "the threads take all k names of one fresh object after another");
const THEOREMS: [Theorem; 2] = [Theorem::OneTimeGrid, Theorem::OneTimeCompact];
const DEFAULT_CAPACITY: usize = 16;
/// A lap is over this many names, or over fewer if their objects would exceed `LAP_BYTES`.
const LAP_NAMES: usize = 1 << 16;
const LAP_BYTES: usize = 4 << 20;

/// What programs use where they may read-modify-write.
struct Tickets {
    next: CachePadded<AtomicUsize>,
    capacity: usize,
}

impl Tickets {
    const LISTING: Listing =
        Listing::algorithm("fetch-add", Role::Peer, "one counter: k names, by read-modify-write");

    fn try_new(capacity: usize) -> Result<Self, SizeError> {
        Ok(Self { next: CachePadded::default(), capacity })
    }
}

// SAFETY: no two increments return the same value, and no run is long enough for it to wrap.
unsafe impl OneTimeRenaming for Tickets {
    fn capacity(&self) -> usize {
        self.capacity
    }

    fn namespace(&self) -> usize {
        self.capacity
    }

    fn acquire(&self) -> Result<usize, Full> {
        Some(self.next.fetch_add(1, Relaxed)).filter(|&name| name < self.capacity).ok_or(Full)
    }
}

pub(super) struct OneTime;

impl Family for OneTime {
    fn listing(&self) -> Listing {
        Listing::new("one-time", "one-time renaming: take a small unique integer for good")
    }

    fn algorithms(&self) -> Vec<Listing> {
        THEOREMS.map(Theorem::listing).into_iter().chain([Tickets::LISTING]).collect()
    }

    fn workloads(&self) -> Vec<Listing> {
        vec![WORKLOAD]
    }

    fn runs_by_default(&self) -> bool {
        true
    }

    fn heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        let mut heats = Vec::new();
        for threads in settings.threads_or_cores() {
            let capacities = settings.capacities_or(&[DEFAULT_CAPACITY.max(threads)]);
            heats.extend(capacities.into_iter().map(|k| heat(threads, k)));
        }
        Ok(heats)
    }

    fn simulated_heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        let counts = settings.threads_or(&[1, 8, 80]).into_iter();
        Ok(counts.map(|k| theorems::heat(WORKLOAD.name, &THEOREMS, k)).collect())
    }

    fn subjects(&self) -> Vec<Subject> {
        vec![
            splitters::splitter(),
            subjects::one_time_grid(),
            subjects::one_time_compact(),
            splitters::broken_splitter(),
            subjects::broken_grid(),
        ]
    }
}

fn heat(threads: usize, k: usize) -> Heat {
    let mut heat = Heat::new(WORKLOAD.name, "names", threads).capacity(k);
    if threads > k {
        heat.skip(format!("it needs {threads} names, and the capacity is {k}"));
        return heat;
    }
    if k > OneTimeGrid::MAX_CAPACITY {
        heat.skip(format!("its grid has a capacity of {} at most", OneTimeGrid::MAX_CAPACITY));
        return heat;
    }
    let [grid, compact] = THEOREMS.map(|theorem| theorem.listing().name);
    heat.enter(grid, move |turn| measure(OneTimeGrid::try_new, k, 8 * k * k, threads, turn));
    if k <= OneTimeCompact::MAX_CAPACITY {
        let bytes = k.pow(4) / 2 + 8 * k * k;
        heat.enter(compact, move |turn| measure(OneTimeCompact::try_new, k, bytes, threads, turn));
    } else {
        heat.leave_out(compact, format!("above a capacity of {}", OneTimeCompact::MAX_CAPACITY));
    }
    heat.enter(Tickets::LISTING.name, move |turn| {
        measure(Tickets::try_new, k, size_of::<Tickets>(), threads, turn)
    });
    heat
}

/// Runs laps for the length of the turn. Building the objects, of roughly `bytes` each, is not timed.
fn measure<R: OneTimeRenaming>(
    build: fn(usize) -> Result<R, SizeError>,
    k: usize,
    bytes: usize,
    threads: usize,
    turn: &Turn,
) -> Result<Sample, Error> {
    let (first, usage) = Meter::measure(|| build(k));
    let namespace = first?.namespace();
    let count = (LAP_BYTES / bytes).min(LAP_NAMES / k).max(1);
    let (began, mut timed, mut names) = (Instant::now(), Duration::ZERO, 0);
    while names == 0 || began.elapsed() < turn.duration {
        let objects = (0..count).map(|_| build(k)).collect::<Result<Vec<_>, _>>()?;
        timed += lap(&objects, threads)?;
        names += count * k;
    }
    Ok(Sample::throughput(names as f64 / timed.as_secs_f64().max(1e-9))
        .metric("namespace", namespace as f64)
        .metric("bytes", usage.map(|usage| (size_of::<R>() + usage.kept) as f64)))
}

/// How long the threads take to use up all of `objects`, each taking its share of every one.
fn lap<R: OneTimeRenaming>(objects: &[R], threads: usize) -> Result<Duration, Error> {
    let (k, namespace) = (objects[0].capacity(), objects[0].namespace());
    let absent = AtomicUsize::new(threads);
    let work = |thread: usize| {
        let share = (k - thread).div_ceil(threads);
        let mut names = vec![Err(Full); share * objects.len()];
        let _ = absent.try_update(Relaxed, Relaxed, |absent| absent.checked_sub(1));
        while absent.load(Relaxed) > 0 {
            thread::yield_now();
        }
        let start = Instant::now();
        for (object, names) in objects.iter().zip(names.chunks_mut(share)) {
            names.fill_with(|| object.acquire());
        }
        (start, Instant::now(), names)
    };
    let laps = thread::scope(|scope| {
        let spawn = |thread| thread::Builder::new().spawn_scoped(scope, move || work(thread));
        let handles: Result<Vec<_>, _> = (0..threads).map(spawn).collect();
        // Those that did start must not wait for one that could not.
        let handles = handles.inspect_err(|_| absent.store(0, Relaxed)).map_err(Error::Thread)?;
        handles.into_iter().map(join).collect::<Result<Vec<_>, _>>()
    })?;
    for object in 0..objects.len() {
        let shares = laps.iter().flat_map(|(.., names)| {
            let share = names.len() / objects.len();
            &names[object * share..][..share]
        });
        let mut names: Vec<_> = shares.flatten().filter(|&&name| name < namespace).collect();
        names.sort_unstable();
        names.dedup();
        if names.len() != k {
            let distinct = names.len();
            return Err(Error::Wrong(format!("{k} calls got {distinct} different valid names")));
        }
    }
    let (start, end) = (laps.iter().map(|lap| lap.0).min(), laps.iter().map(|lap| lap.1).max());
    Ok(end.zip(start).map_or(Duration::ZERO, |(end, start)| end - start))
}
