//! The `thread-id` family: finding out which thread this is.

use std::{hint::black_box, ptr::NonNull, sync::atomic::AtomicUsize, thread};

use renaming_registry::ThreadIndex;
use thread_local::ThreadLocal;

use crate::timing::race;
use crate::{Error, Family, Heat, Listing, Role, Sample, Settings, Turn};

const OURS: Listing =
    Listing::algorithm("thread-index", Role::Ours, "ThreadIndex::current: a small dense number");
const THREAD_LOCAL: Listing = Listing::algorithm(
    "thread-local-get",
    Role::Peer,
    "ThreadLocal::get: reads a dense id, and also looks up this thread's value",
);
const STD: Listing = Listing::algorithm(
    "std-thread-id",
    Role::Peer,
    "thread::current().id(): unique, but not dense",
);
const READ: Listing = Listing::new("read-id", "each thread reads its own id, which it already has");

const ROUND: u64 = 2048;

pub(super) struct ThreadIds;

/// Each thread calls `first` once, and then `read` again and again.
fn time<T: PartialEq>(
    threads: usize,
    turn: &Turn,
    first: impl Fn() -> T + Sync,
    read: impl Fn() -> T + Sync + Copy,
) -> Result<Sample, Error> {
    let rate = race(threads, turn, |_| {
        assert!(first() == read(), "a thread's id changed");
        move || {
            for _ in 0..ROUND {
                black_box(read());
            }
            ROUND
        }
    });
    rate.map(Sample::throughput)
}

impl Family for ThreadIds {
    fn listing(&self) -> Listing {
        Listing::new("thread-id", "the current thread's id")
    }

    fn algorithms(&self) -> Vec<Listing> {
        vec![OURS, THREAD_LOCAL, STD]
    }

    fn workloads(&self) -> Vec<Listing> {
        vec![READ]
    }

    fn heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        let heat = |threads| {
            let mut heat = Heat::new(READ.name, "reads", threads);
            let index = || ThreadIndex::current().get();
            heat.enter(OURS.name, move |turn| time(threads, turn, index, index));
            heat.enter(THREAD_LOCAL.name, move |turn| {
                let local = &ThreadLocal::<AtomicUsize>::new();
                let first = || Some(NonNull::from(local.get_or_default()));
                time(threads, turn, first, move || local.get().map(NonNull::from))
            });
            let id = || thread::current().id();
            heat.enter(STD.name, move |turn| time(threads, turn, id, id));
            heat
        };
        Ok(settings.threads_or_cores().into_iter().map(heat).collect())
    }
}
