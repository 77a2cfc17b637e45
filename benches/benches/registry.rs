//! The registry, the current thread's id and the pool, each beside its peers.
//!
//! These follow a change closely. `renaming-lab compare --family registry,thread-id,pool` has pinned
//! threads, alternating runs and more workloads.

use std::hint::black_box;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Barrier, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use criterion::{Bencher, Criterion};
use renaming::{Bitmap, Entry, LevelArray, NamePool, Registry, Renaming, ThreadIndex};
use thread_local::ThreadLocal;
use tokio::sync::Semaphore;

type Counters = Registry<AtomicU64>;

const ENTRIES: usize = 4096;
const BURST: usize = 40_000;

/// The time of one `operation` while `threads` threads run it at once.
fn together<T>(bencher: &mut Bencher<'_>, threads: usize, operation: impl Fn() -> T + Sync) {
    bencher.iter_custom(|iterations| {
        let barrier = Barrier::new(threads);
        let work = || {
            barrier.wait();
            let start = Instant::now();
            (0..iterations).for_each(|_| drop(black_box(operation())));
            start.elapsed()
        };
        thread::scope(|scope| {
            let handles: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
            let times = handles.into_iter().map(|handle| handle.join().expect("no worker panics"));
            times.sum::<Duration>() / threads as u32
        })
    });
}

fn register(criterion: &mut Criterion, threads: usize) {
    let mut group = criterion.benchmark_group(format!("register and drop/{threads} threads"));
    for (name, registry) in [("growing", Counters::growing()), ("fixed", Counters::new(256))] {
        let operation = || registry.register().expect("there is room").index();
        group.bench_function(name, |bencher| together(bencher, threads, operation));
    }
    // This also starts and ends a protected section.
    let collector = seize::Collector::new();
    group.bench_function("seize", |bencher| together(bencher, threads, || collector.enter_owned()));
    // This also allocates, pins and collects garbage.
    let collector = crossbeam_epoch::Collector::new();
    group.bench_function("crossbeam-epoch", |bencher| {
        together(bencher, threads, || drop(collector.register().pin()));
    });
}

fn thread_id(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("thread id");
    group.bench_function("ThreadIndex", |bencher| bencher.iter(|| ThreadIndex::current().get()));
    let local = ThreadLocal::<AtomicU64>::new();
    local.get_or_default();
    group.bench_function("ThreadLocal::get", |bencher| bencher.iter(|| local.get()));
}

fn fill(registry: &Counters, count: usize) -> Vec<Entry<'_, AtomicU64>> {
    (0..count).map(|_| registry.register().expect("there is room")).collect()
}

fn sum<'a>(values: impl Iterator<Item = &'a AtomicU64>) -> u64 {
    values.map(|value| value.load(Relaxed)).sum()
}

fn scan(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group(format!("scan {ENTRIES}"));
    for (name, registry) in [("growing", Counters::growing()), ("fixed", Counters::new(ENTRIES))] {
        let _entries = fill(&registry, ENTRIES);
        group.bench_function(name, |bencher| bencher.iter(|| sum(registry.iter())));
    }
    // It has a value for each thread that was alive at once.
    let (local, all_alive) = (ThreadLocal::<AtomicU64>::new(), Barrier::new(ENTRIES));
    thread::scope(|scope| {
        for _ in 0..ENTRIES {
            let visit = || (local.get_or_default(), all_alive.wait());
            let builder = thread::Builder::new().stack_size(64 * 1024);
            if let Err(error) = builder.spawn_scoped(scope, visit) {
                // A panic would wait for ever for the threads at the barrier.
                eprintln!("cannot start {ENTRIES} threads: {error}");
                std::process::exit(1);
            }
        }
    });
    group.bench_function("ThreadLocal::iter", |bencher| bencher.iter(|| sum(local.iter())));
}

fn burst(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group(format!("scan a burst of {BURST}"));
    let registry = Counters::growing();
    let mut entries = fill(&registry, BURST);
    group.bench_function("at the peak", |bencher| bencher.iter(|| sum(registry.iter())));
    entries.truncate(4);
    group.bench_function("first 4 left", |bencher| bencher.iter(|| sum(registry.iter())));
}

fn pool(criterion: &mut Criterion) {
    fn ours(bencher: &mut Bencher<'_>, names: impl Renaming) {
        let pool = NamePool::new(names);
        bencher.iter(|| pool.try_acquire().expect("a name is free").index());
    }
    let mut group = criterion.benchmark_group("pool");
    group.bench_function("Bitmap", |bencher| ours(bencher, Bitmap::new(64)));
    group.bench_function("LevelArray", |bencher| ours(bencher, LevelArray::new(64)));
    let (permits, names) = (Semaphore::new(64), Mutex::new((0..64).collect::<Vec<usize>>()));
    let free = || names.lock().expect("no holder of the lock panics");
    group.bench_function("tokio Semaphore and Mutex<Vec>", |bencher| {
        bencher.iter(|| {
            let _permit = permits.try_acquire().expect("a name is free");
            let name = black_box(free().pop().expect("there is a name for each permit"));
            free().push(name);
        });
    });
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    register(&mut criterion, 1);
    register(&mut criterion, 2);
    thread_id(&mut criterion);
    scan(&mut criterion);
    burst(&mut criterion);
    pool(&mut criterion);
    criterion.final_summary();
}
