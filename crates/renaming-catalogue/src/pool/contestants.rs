//! Our pools and their peer, behind one trait.

use std::{hint::black_box, sync::Mutex};

use levelarray::LevelArray;
use moir_anderson::Bitmap;
use renaming_core::Renaming;
use renaming_harness::Listing;
use renaming_harness::plan::Contestant;
use renaming_registry::NamePool;
use tokio::sync::{Semaphore, SemaphorePermit};

use super::workloads::{Pool, time};

pub(super) const CONTESTANTS: &[Contestant<Listing>] = &[
    (Listing::ours("pool-bitmap", "NamePool over a Bitmap"), |case, trial| {
        time(&NamePool::try_new(Bitmap::try_new(case.size)?)?, case, trial)
    }),
    (Listing::ours("pool-levelarray", "NamePool over a LevelArray"), |case, trial| {
        time(&NamePool::try_new(LevelArray::try_new(case.size)?)?, case, trial)
    }),
    (
        Listing::peer("tokio-semaphore", "tokio's Semaphore with a Mutex<Vec<usize>>"),
        |case, trial| time(&FreeList::new(case.size), case, trial),
    ),
];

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
