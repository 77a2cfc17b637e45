//! Waiting for a name: the k-exclusion that Moir and Anderson assume around their algorithms.
//!
//! A fair gate with k places stands before the algorithm. A holder takes a place and then a
//! name, and gives them back in the opposite order. So at most k threads are ever inside, and by rule
//! 2 of the contract none of them is refused.

mod block_on;
mod gate;
mod name;

use std::time::{Duration, Instant};
use std::{fmt, sync::Arc};

use levelarray::LevelArray;
use renaming_core::{Full, Held, Renaming, SizeError};

use block_on::block_on;
use gate::{Gate, MAX_PLACES, Pass};
pub use name::{OwnedPoolName, PoolName};

/// Names for exactly [`capacity`](Self::capacity) holders at a time. The others are refused, or wait.
///
/// ```
/// use moir_anderson::Bitmap;
/// use renaming_registry::NamePool;
/// use std::sync::Mutex;
///
/// let pool = NamePool::new(Bitmap::new(2));
/// let printers = [Mutex::new(0), Mutex::new(0)];
/// std::thread::scope(|scope| {
///     for _ in 0..8 {
///         scope.spawn(|| {
///             let name = pool.acquire_blocking();
///             *printers[name.index()].try_lock().expect("nobody else has this name") += 1;
///         });
///     }
/// });
/// assert_eq!(pool.available(), 2);
/// ```
///
/// Threads and tasks wait in one line, first come first served. A freed name goes straight to the
/// first of them, so no newcomer can overtake and nobody starves. The line is tokio's semaphore, which
/// needs no runtime and works on any executor. While nobody waits, the pool adds one
/// read-modify-write to each acquire and each release, and takes no lock.
///
/// Indices are below [`namespace`](Self::namespace). For indices below the capacity, choose a dense
/// algorithm such as `Bitmap`.
///
/// # Panics
///
/// The pool must be the only user of its algorithm. If names are held behind its back, and the
/// algorithm refuses a caller whose turn has come, the two calls that cannot return an error panic.
pub struct NamePool<R = LevelArray> {
    names: R,
    gate: Gate,
}

impl<R: Renaming> NamePool<R> {
    /// A pool of the names of `names`.
    ///
    /// # Panics
    ///
    /// Where [`try_new`](Self::try_new) returns an error.
    #[track_caller]
    pub fn new(names: R) -> Self {
        match Self::try_new(names) {
            Ok(pool) => pool,
            Err(error) => panic!("cannot make a NamePool: {error}"),
        }
    }

    /// As [`new`](Self::new), without the panic.
    ///
    /// # Errors
    ///
    /// If the capacity of `names` is 0 or above `usize::MAX / 8`.
    pub fn try_new(names: R) -> Result<Self, SizeError> {
        let capacity = SizeError::check("capacity", names.capacity(), 1..=MAX_PLACES)?;
        Ok(Self { names, gate: Gate::new(capacity) })
    }

    /// Takes a name without waiting.
    ///
    /// # Errors
    ///
    /// [`Full`], if every name is held or promised to a waiter.
    #[inline]
    pub fn try_acquire(&self) -> Result<PoolName<'_, R>, Full> {
        self.name_for(self.gate.try_enter().ok_or(Full)?)
    }

    /// Waits for a name. The future joins the line when it is first polled.
    ///
    /// Dropping it loses only its place: a name that was already promised to it goes to the next in
    /// line. So for a time limit, wrap it in your executor's timeout.
    pub async fn acquire(&self) -> PoolName<'_, R> {
        self.name_for(self.gate.enter().await).expect(SHARED)
    }

    /// Blocks this thread until it has a name.
    #[inline]
    pub fn acquire_blocking(&self) -> PoolName<'_, R> {
        self.try_acquire().or_else(|_| self.wait_until(None)).expect(SHARED)
    }

    /// Blocks this thread until it has a name, for `timeout` at most.
    ///
    /// # Errors
    ///
    /// [`Full`], if the time ran out.
    #[inline]
    pub fn acquire_timeout(&self, timeout: Duration) -> Result<PoolName<'_, R>, Full> {
        self.try_acquire().or_else(|_| self.wait_until(Instant::now().checked_add(timeout)))
    }

    /// As [`try_acquire`](Self::try_acquire), with a guard that keeps the pool alive.
    ///
    /// # Errors
    ///
    /// As [`try_acquire`](Self::try_acquire).
    pub fn try_acquire_owned(self: &Arc<Self>) -> Result<OwnedPoolName<R>, Full> {
        Ok(self.own(self.try_acquire()?))
    }

    /// As [`acquire`](Self::acquire), with a guard that keeps the pool alive. The future does too,
    /// so it can be spawned.
    pub fn acquire_owned(self: &Arc<Self>) -> impl Future<Output = OwnedPoolName<R>> + use<R> {
        let pool = Arc::clone(self);
        async move { pool.own(pool.acquire().await) }
    }

    /// As [`acquire_blocking`](Self::acquire_blocking), with a guard that keeps the pool alive.
    pub fn acquire_owned_blocking(self: &Arc<Self>) -> OwnedPoolName<R> {
        self.own(self.acquire_blocking())
    }

    /// As [`acquire_timeout`](Self::acquire_timeout), with a guard that keeps the pool alive.
    ///
    /// # Errors
    ///
    /// [`Full`], if the time ran out.
    pub fn acquire_owned_timeout(
        self: &Arc<Self>,
        timeout: Duration,
    ) -> Result<OwnedPoolName<R>, Full> {
        Ok(self.own(self.acquire_timeout(timeout)?))
    }

    /// How many names can be held at a time.
    pub fn capacity(&self) -> usize {
        self.names.capacity()
    }

    /// One more than the greatest index that can be handed out. Size per-name arrays with this.
    pub fn namespace(&self) -> usize {
        self.names.namespace()
    }

    /// How many names were neither held nor promised to a waiter, a moment ago.
    pub fn available(&self) -> usize {
        self.gate.available()
    }

    /// The indices in use, as [`Renaming::held`] gives them.
    pub fn held(&self) -> Held<'_, R> {
        self.names.held()
    }

    #[cold]
    fn wait_until(&self, deadline: Option<Instant>) -> Result<PoolName<'_, R>, Full> {
        self.name_for(block_on(self.gate.enter(), deadline).ok_or(Full)?)
    }

    #[inline]
    fn name_for<'a>(&'a self, pass: Pass<'a>) -> Result<PoolName<'a, R>, Full> {
        Ok(PoolName { name: self.names.acquire()?, pass })
    }
}

const SHARED: &str = "a NamePool's algorithm refused a name: some are held outside the pool";

impl<R: Renaming> fmt::Debug for NamePool<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NamePool")
            .field("capacity", &self.capacity())
            .field("available", &self.available())
            .finish_non_exhaustive()
    }
}
