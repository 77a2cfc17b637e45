//! The `pool` family: names for a bounded number of holders, who wait when there is none.

use std::sync::Mutex;
use std::task::{Context, Poll, Wake, Waker};
use std::{hint::black_box, pin::pin, sync::Arc, thread};

use levelarray::LevelArray;
use moir_anderson::Bitmap;
use renaming_core::{Renaming, SizeError};
use renaming_registry::NamePool;
use tokio::sync::{Semaphore, SemaphorePermit};

use super::{expect, if_all_fit, repeat};
use crate::{Error, Family, Heat, Listing, Role, Sample, Settings, Turn};

const OVER_BITMAP: Listing =
    Listing::algorithm("pool-bitmap", Role::Ours, "NamePool over a Bitmap");
const OVER_LEVEL_ARRAY: Listing =
    Listing::algorithm("pool-levelarray", Role::Ours, "NamePool over a LevelArray");
const TOKIO: Listing =
    Listing::algorithm("tokio-semaphore", Role::Peer, "tokio's Semaphore with a Mutex<Vec<usize>>");

const TRY: Listing = Listing::new("pool-try", "try to acquire, and release; nobody waits");
const AWAIT: Listing = Listing::new("pool-await", "await a name, and release; nobody waits");
const WAIT: Listing =
    Listing::new("pool-wait", "the same with one name for all threads, so that they wait");

const MAX_NAMES: usize = 1 << 20;

pub(super) struct Pools;

/// Each use takes a name, and gives it back.
trait Pool: Sync + 'static {
    fn try_use(&self) -> Option<usize>;
    async fn wait_and_use(&self) -> usize;
    fn available(&self) -> usize;
}

impl<R: Renaming + 'static> Pool for NamePool<R> {
    #[inline]
    fn try_use(&self) -> Option<usize> {
        self.try_acquire().ok().map(|name| black_box(name.index()))
    }

    async fn wait_and_use(&self) -> usize {
        black_box(self.acquire().await.index())
    }

    fn available(&self) -> usize {
        self.available() - self.held().count()
    }
}

struct FreeList {
    permits: Semaphore,
    free: Mutex<Vec<usize>>,
}

impl FreeList {
    fn new(capacity: usize) -> Self {
        Self { permits: Semaphore::new(capacity), free: Mutex::new((0..capacity).collect()) }
    }

    #[inline]
    fn use_with(&self, _permit: SemaphorePermit<'_>) -> usize {
        let free = || self.free.lock().expect("no holder of the lock panics");
        let name = black_box(free().pop().expect("there is a name for each permit"));
        free().push(name);
        name
    }
}

impl Pool for FreeList {
    #[inline]
    fn try_use(&self) -> Option<usize> {
        self.permits.try_acquire().ok().map(|permit| self.use_with(permit))
    }

    async fn wait_and_use(&self) -> usize {
        self.use_with(self.permits.acquire().await.expect("the semaphore is never closed"))
    }

    fn available(&self) -> usize {
        self.permits.available_permits()
    }
}

struct Unpark(thread::Thread);

impl Wake for Unpark {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}

/// Each thread is an executor of one task, the same for every pool.
fn await_names(pool: &impl Pool, threads: usize, turn: &Turn) -> Result<f64, Error> {
    const ROUND: u64 = 64;
    crate::timing::race(threads, turn, |_| {
        let waker = Waker::from(Arc::new(Unpark(thread::current())));
        move || {
            let mut round = pin!(async {
                for _ in 0..ROUND {
                    pool.wait_and_use().await;
                }
            });
            // Whoever it waits for is inside a round, and so will release before it stops.
            while round.as_mut().poll(&mut Context::from_waker(&waker)) == Poll::Pending {
                thread::park();
            }
            ROUND
        }
    })
}

fn enter<P: Pool>(heat: &mut Heat, name: &'static str, build: fn(usize) -> Result<P, SizeError>) {
    let (workload, threads, capacity) = (heat.workload, heat.threads, heat.capacity.unwrap_or(1));
    heat.enter(name, move |turn| {
        let pool = &build(capacity)?;
        let rate = if workload == TRY.name {
            repeat::<256, _>(threads, turn, move || pool.try_use().expect("a name is free"))?
        } else {
            await_names(pool, threads, turn)?
        };
        expect("the number of free names", pool.available(), capacity)?;
        Ok(Sample::throughput(rate))
    });
}

fn heat(workload: Listing, threads: usize, capacity: usize) -> Heat {
    Heat::new(workload.name, "acquire-release pairs", threads).capacity(capacity)
}

fn enter_all(mut heat: Heat) -> Heat {
    enter(&mut heat, OVER_BITMAP.name, |size| NamePool::try_new(Bitmap::try_new(size)?));
    enter(&mut heat, OVER_LEVEL_ARRAY.name, |size| NamePool::try_new(LevelArray::try_new(size)?));
    enter(&mut heat, TOKIO.name, |size| Ok(FreeList::new(size)));
    heat
}

impl Family for Pools {
    fn listing(&self) -> Listing {
        Listing::new("pool", "names for a bounded number of holders, with waiting")
    }

    fn algorithms(&self) -> Vec<Listing> {
        vec![OVER_BITMAP, OVER_LEVEL_ARRAY, TOKIO]
    }

    fn workloads(&self) -> Vec<Listing> {
        vec![TRY, AWAIT, WAIT]
    }

    fn heats(&self, settings: &Settings) -> Result<Vec<Heat>, Error> {
        let mut heats = Vec::new();
        for workload in [TRY, AWAIT] {
            for threads in settings.threads_or_cores() {
                for capacity in settings.capacities_or(&[threads.max(64)]) {
                    SizeError::check("capacity", capacity, 1..=MAX_NAMES)?;
                    heats.push(if_all_fit(heat(workload, threads, capacity), enter_all));
                }
            }
        }
        heats.extend(
            settings.threads_or(&[4]).into_iter().map(|threads| enter_all(heat(WAIT, threads, 1))),
        );
        Ok(heats)
    }
}
