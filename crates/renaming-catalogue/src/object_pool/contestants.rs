//! Our pools and their peers, behind one trait.

use std::ops::{Deref, DerefMut};
use std::sync::Mutex;

use lockfree_object_pool::{LinearObjectPool, SpinLockObjectPool};
use regex_automata::util::pool::Pool as RegexPool;
use renaming_harness::Listing;
use renaming_harness::plan::Contestant;
use renaming_object_pool::{BoundedObjectPool, ObjectPool};
use tokio::sync::{Semaphore, SemaphorePermit};

use super::workloads::{Buffer, Pool, borrow, make};

pub(super) const OURS: Listing =
    Listing::ours("object-pool", "ObjectPool: each thread goes back to the object that it had");
pub(super) const REGEX_OWNED: Listing = Listing::peer(
    "regex-pool-owned",
    "regex-automata's Pool, whose first user is timed: that thread owns one object for good",
);
pub(super) const REGEX: Listing = Listing::peer(
    "regex-pool",
    "the same, first used by a thread that is not timed: eight locked stacks",
);
pub(super) const LOCKED: Listing =
    Listing::peer("object-pool-crate", "the object-pool crate: one locked stack");
pub(super) const LINEAR: Listing =
    Listing::peer("lockfree-linear", "lockfree-object-pool's LinearObjectPool: shared bitmaps");
pub(super) const SPIN: Listing =
    Listing::peer("lockfree-spin", "lockfree-object-pool's SpinLockObjectPool");

pub(super) const UNBOUNDED: &[Contestant] = &[
    (OURS, |case, trial| borrow(case, trial, || ObjectPool::<Buffer>::new(make))),
    (REGEX_OWNED, |case, trial| borrow(case, trial, || RegexPool::<Buffer>::new(make))),
    (REGEX, |case, trial| borrow(case, trial, owned_by_this_thread)),
    (LOCKED, |case, trial| borrow(case, trial, || object_pool::Pool::new(0, make))),
    (LINEAR, |case, trial| borrow(case, trial, || LinearObjectPool::new(make, |_| ()))),
    (SPIN, |case, trial| borrow(case, trial, || SpinLockObjectPool::new(make, |_| ()))),
];

pub(super) const BOUNDED: &[Contestant] = &[
    (
        Listing::ours("object-pool-bounded", "BoundedObjectPool: the same behind a fair gate"),
        |case, trial| borrow(case, trial, || BoundedObjectPool::<Buffer>::new(case.threads, make)),
    ),
    (Listing::peer("semaphore-stack", "tokio's Semaphore with a Mutex<Vec<_>>"), |case, trial| {
        let permits = Semaphore::new(case.threads);
        borrow(case, trial, || SemaphoreStack { permits, idle: Mutex::default() })
    }),
];

fn owned_by_this_thread() -> RegexPool<Buffer> {
    let pool = RegexPool::<Buffer>::new(make);
    drop(pool.get());
    pool
}

impl Pool for ObjectPool<Buffer> {
    #[inline(always)]
    fn lend(&self) -> impl DerefMut<Target = Buffer> {
        self.get()
    }
}

impl Pool for RegexPool<Buffer> {
    #[inline(always)]
    fn lend(&self) -> impl DerefMut<Target = Buffer> {
        self.get()
    }
}

impl Pool for object_pool::Pool<Buffer> {
    #[inline(always)]
    fn lend(&self) -> impl DerefMut<Target = Buffer> {
        self.pull(make)
    }
}

impl Pool for LinearObjectPool<Buffer> {
    #[inline(always)]
    fn lend(&self) -> impl DerefMut<Target = Buffer> {
        self.pull()
    }
}

impl Pool for SpinLockObjectPool<Buffer> {
    #[inline(always)]
    fn lend(&self) -> impl DerefMut<Target = Buffer> {
        self.pull()
    }
}

impl Pool for BoundedObjectPool<Buffer> {
    #[inline(always)]
    fn lend(&self) -> impl DerefMut<Target = Buffer> {
        self.try_get().expect("there is an object for each thread")
    }
}

/// A bounded pool as programs write it by hand.
struct SemaphoreStack {
    permits: Semaphore,
    idle: Mutex<Vec<Buffer>>,
}

struct Borrowed<'a> {
    pool: &'a SemaphoreStack,
    buffer: Buffer,
    _permit: SemaphorePermit<'a>,
}

impl Pool for SemaphoreStack {
    #[inline(always)]
    fn lend(&self) -> impl DerefMut<Target = Buffer> {
        let _permit = self.permits.try_acquire().expect("there is an object for each thread");
        let idle = self.idle.lock().expect("no holder of the lock panics").pop();
        Borrowed { pool: self, buffer: idle.unwrap_or_else(make), _permit }
    }
}

impl Deref for Borrowed<'_> {
    type Target = Buffer;

    fn deref(&self) -> &Buffer {
        &self.buffer
    }
}

impl DerefMut for Borrowed<'_> {
    fn deref_mut(&mut self) -> &mut Buffer {
        &mut self.buffer
    }
}

impl Drop for Borrowed<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        let buffer = std::mem::take(&mut self.buffer);
        self.pool.idle.lock().expect("no holder of the lock panics").push(buffer);
    }
}
