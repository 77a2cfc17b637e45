//! The trait of one-time renaming.

use renaming_core::Full;

/// One-time renaming: each call takes a name for good. There is no release.
///
/// 1. **Uniqueness.** No two calls get the same name, and every name is below
///    [`namespace`](Self::namespace). This holds for any number of calls.
/// 2. **Service.** A call is refused only if more than [`capacity`](Self::capacity) calls have begun.
///    Past that point any call still in progress may be refused, the earliest too.
///
/// ```
/// use moir_anderson::{OneTimeCompact, OneTimeRenaming};
///
/// let names = OneTimeCompact::new(4);
/// let mut taken: Vec<usize> = std::thread::scope(|scope| {
///     let threads = [(); 4].map(|()| scope.spawn(|| names.acquire().unwrap()));
///     threads.map(|thread| thread.join().unwrap()).into()
/// });
/// taken.sort();
/// taken.dedup();
/// assert!(taken.len() == 4 && taken[3] < 7);
/// ```
///
/// Safe code cannot choose a process id, so it cannot use one twice:
///
/// ```compile_fail,E0133
/// use moir_anderson::{OneTimeGrid, OneTimeRenaming};
///
/// OneTimeGrid::new(2).acquire_as(7);
/// ```
///
/// # Safety
///
/// Unsafe code may rely on uniqueness, and on `namespace` never changing.
pub unsafe trait OneTimeRenaming: Sync {
    /// How many calls are sure to get a name.
    fn capacity(&self) -> usize;

    /// One more than the greatest name.
    fn namespace(&self) -> usize;

    /// Takes a name. The call makes up its own process id, with no shared-memory step.
    ///
    /// # Errors
    ///
    /// [`Full`], and only when the capacity is exceeded.
    fn acquire(&self) -> Result<usize, Full>;

    /// As [`acquire`](Self::acquire), with an id that is easy to read in a trace. Any id will do.
    ///
    /// # Errors
    ///
    /// [`Full`], and only when the capacity is exceeded.
    ///
    /// # Safety
    ///
    /// Calls on this object with the same `process` do not overlap.
    #[doc(hidden)]
    unsafe fn acquire_as(&self, _process: u32) -> Result<usize, Full> {
        self.acquire()
    }
}
