//! Scans of a registry, and of a `ThreadLocal` with as many values.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{borrow::Borrow, sync::mpsc, thread};

use crossbeam_utils::CachePadded;
use parking_lot::RwLock;
use renaming_harness::{Benchmark, Error, Listing, Meter, Sample, Trial, check, timing::repeat};
use renaming_registry::{Entry, Registry};
use thread_local::ThreadLocal;

/// How many entries outlast a burst.
pub(crate) const SURVIVORS: usize = 4;

/// A `ThreadLocal` needs a live thread for each value.
const MAX_THREAD_LOCALS: usize = 4096;

pub(crate) type Counters = Registry<AtomicUsize>;

/// `count` entries, each with the value 1.
pub(crate) fn fill(
    registry: &Counters,
    count: usize,
) -> Result<Vec<Entry<'_, AtomicUsize>>, Error> {
    let entries = (0..count).map(|_| registry.register_with(|value| value.store(1, Relaxed)));
    entries.collect::<Result<_, _>>().map_err(|full| Error::Wrong(full.to_string()))
}

/// One copy for each kind of iterator, so that each is inlined as in a program that scans in one place.
#[inline(never)]
fn sum<'a, I: Iterator<Item = &'a AtomicUsize>>(values: impl Fn() -> I) -> usize {
    values().map(|value| value.load(Relaxed)).sum()
}

/// Times `values`, which must give `expected` ones.
fn time<'a, I: Iterator<Item = &'a AtomicUsize>>(
    values: impl Fn() -> I + Sync + Copy,
    expected: usize,
    threads: usize,
    trial: &Trial,
) -> Result<Sample, Error> {
    check::equal("the sum of a scan", sum(values), expected)?;
    let sample = repeat(threads, trial, 4, |_| move || sum(values))?;
    let time = sample.per_second().map(|rate| 1e9 * threads as f64 / rate);
    Ok(sample.metric("scan_ns", time))
}

/// Scans a fresh `build()` in which `peak` entries registered, and the first `left` remain.
pub(crate) fn ours(
    build: impl FnOnce() -> Counters,
    peak: usize,
    left: usize,
    threads: usize,
    trial: &Trial,
) -> Result<Sample, Error> {
    let (registry, built) = Meter::measure(build);
    let (entries, grown) = Meter::measure(|| fill(&registry, peak));
    let mut entries = entries?;
    let in_entries = entries.capacity() * size_of::<Entry<'_, AtomicUsize>>();
    let bytes =
        built.zip(grown).map(|(one, other)| (one.kept + other.kept).saturating_sub(in_entries));
    entries.truncate(left);
    let registry = &registry;
    let sample = time(move || registry.iter(), left, threads, trial)?;
    Ok(sample.metric("bytes", bytes.map(|bytes| bytes as f64)))
}

pub(crate) type Bare = AtomicUsize;

#[derive(Default)]
pub(crate) struct Padded(CachePadded<AtomicUsize>);

impl Borrow<AtomicUsize> for Padded {
    fn borrow(&self) -> &AtomicUsize {
        &self.0
    }
}

/// Enters a `ThreadLocal<V>` of `entries` values, which is filled at its first trial.
pub(crate) fn enter_thread_local<V: Borrow<AtomicUsize> + Default + Send + Sync + 'static>(
    benchmark: &mut Benchmark,
    name: Listing,
    entries: usize,
) {
    if entries > MAX_THREAD_LOCALS {
        let why = format!("above {MAX_THREAD_LOCALS} entries, since it needs a thread for each");
        return benchmark.leave_out(name, why);
    }
    let (threads, local) = (benchmark.threads(), ThreadLocal::<V>::new());
    benchmark.add(name, move |trial| {
        let local = &local;
        if trial.repetition == 0 {
            populate(local, entries)?;
        }
        time(move || local.iter().map(V::borrow), entries, threads, trial)
    });
}

/// Each thread stays until all have come, or the next would inherit its value.
fn populate<V: Borrow<AtomicUsize> + Default + Send>(
    local: &ThreadLocal<V>,
    entries: usize,
) -> Result<(), Error> {
    let (exit, (arrive, arrivals)) = (RwLock::new(()), mpsc::channel());
    let visit = || {
        local.get_or_default().borrow().store(1, Relaxed);
        let _ = arrive.send(());
        drop(exit.read());
    };
    thread::scope(|scope| {
        let _closed = exit.write();
        for _ in 0..entries {
            let builder = thread::Builder::new().stack_size(64 * 1024);
            builder.spawn_scoped(scope, visit).map_err(Error::Thread)?;
        }
        arrivals.iter().take(entries).for_each(drop);
        Ok(())
    })
}
