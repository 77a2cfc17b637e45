//! Registering and scanning, on a registry and on its peers.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{hint::black_box, thread};

use parking_lot::RwLock;
use renaming_harness::plan::{Case, Outcome};
use renaming_harness::{Error, Meter, Trial, check, timing::repeat};
use renaming_registry::{Entry, Registry};
use thread_local::ThreadLocal;

pub(super) type Counters = Registry<AtomicUsize>;

/// `count` entries, each with the value 1.
fn fill(registry: &Counters, count: usize) -> Result<Vec<Entry<'_, AtomicUsize>>, Error> {
    let entries = (0..count).map(|_| registry.register_with(|value| value.store(1, Relaxed)));
    entries.collect::<Result<_, _>>().map_err(|full| Error::Wrong(full.to_string()))
}

pub(super) fn register(registry: &Counters, case: Case<usize>, trial: &Trial) -> Outcome {
    let _residents = fill(registry, case.work)?;
    let sample = repeat(case.threads, trial, 512, |_| {
        move || registry.register().expect("the load is within the capacity").index()
    })?;
    check::equal("the number of entries left", registry.iter().count(), case.work).map(|()| sample)
}

pub(super) fn seize(case: Case<usize>, trial: &Trial) -> Outcome {
    let collector = &seize::Collector::new();
    let _residents: Vec<_> = (0..case.work).map(|_| collector.enter_owned()).collect();
    repeat(case.threads, trial, 128, |_| move || drop(black_box(collector.enter_owned())))
}

/// The residents are registered but not pinned, so that they keep no garbage from being freed.
pub(super) fn epoch(case: Case<usize>, trial: &Trial) -> Outcome {
    let collector = &crossbeam_epoch::Collector::new();
    let _residents: Vec<_> = (0..case.work).map(|_| collector.register()).collect();
    repeat(case.threads, trial, 16, |_| move || drop(black_box(collector.register().pin())))
}

/// One copy for each kind of iterator, so that each is inlined as in a program that scans in one place.
#[inline(never)]
fn sum<'a, I: Iterator<Item = &'a AtomicUsize>>(values: impl Fn() -> I) -> usize {
    values().map(|value| value.load(Relaxed)).sum()
}

/// Times `values`, which must give a 1 for each entry that is left.
fn time_scans<'a, I: Iterator<Item = &'a AtomicUsize>>(
    values: impl Fn() -> I + Sync + Copy,
    Case { work: left, threads, .. }: Case<usize>,
    trial: &Trial,
) -> Outcome {
    check::equal("the sum of a scan", sum(values), left)?;
    let sample = repeat(threads, trial, 4, |_| move || sum(values))?;
    let time = sample.per_second().map(|rate| 1e9 * threads as f64 / rate);
    Ok(sample.metric("scan_ns", time))
}

/// Scans a fresh registry that has had the case's peak of entries, of which the first are left.
pub(super) fn scan(build: fn(usize) -> Counters, case: Case<usize>, trial: &Trial) -> Outcome {
    let (registry, built) = Meter::measure(|| build(case.size));
    let (entries, grown) = Meter::measure(|| fill(&registry, case.size));
    let mut entries = entries?;
    let in_entries = entries.capacity() * size_of::<Entry<'_, AtomicUsize>>();
    let bytes =
        built.zip(grown).map(|(one, other)| (one.kept + other.kept).saturating_sub(in_entries));
    entries.truncate(case.work);
    let registry = &registry;
    let sample = time_scans(move || registry.iter(), case, trial)?;
    Ok(sample.metric("bytes", bytes.map(|bytes| bytes as f64)))
}

/// The runs of a `ThreadLocal<V>`, which is filled at the first.
pub(super) fn thread_local<V: Default + Send + Sync>(
    case: Case<usize>,
    word: impl Fn(&V) -> &AtomicUsize + Sync + Copy,
) -> impl Fn(&Trial) -> Outcome {
    let local = ThreadLocal::<V>::new();
    move |trial| {
        let local = &local;
        if trial.repetition == 0 {
            on_live_threads(case.size, &|| word(local.get_or_default()).store(1, Relaxed))?;
        }
        time_scans(move || local.iter().map(word), case, trial)
    }
}

/// Each of `threads` threads stays until all have called `visit`, or the next would inherit its value.
fn on_live_threads(threads: usize, visit: &(dyn Fn() + Sync)) -> Result<(), Error> {
    let (exit, arrived) = (RwLock::new(()), AtomicUsize::new(0));
    let stay = || {
        visit();
        arrived.fetch_add(1, Relaxed);
        drop(exit.read());
    };
    thread::scope(|scope| {
        let _closed = exit.write();
        for _ in 0..threads {
            let builder = thread::Builder::new().stack_size(64 * 1024);
            builder.spawn_scoped(scope, stay).map_err(Error::Thread)?;
        }
        while arrived.load(Relaxed) < threads {
            thread::yield_now();
        }
        Ok(())
    })
}
