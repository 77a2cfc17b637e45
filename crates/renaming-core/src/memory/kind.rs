//! What the kinds of memory have in common.

use core::fmt::Debug;

use super::backend::{RawAtomic, RawPlain};
use super::{Ordering, Word};
use crate::Caller;

/// A kind of shared memory: the hardware's, a model checker's or a simulator's.
///
/// Use it as a bound. What it takes to implement it is no part of the stable API.
///
/// ```
/// use renaming_core::memory::{Atomic, Memory, Native, Ordering::{Relaxed, SeqCst}};
///
/// /// Of two threads that call this with the flags swapped, at most one gets `true`.
/// fn alone<M: Memory>(mine: &Atomic<bool, M>, theirs: &Atomic<bool, M>) -> bool {
///     mine.store(true, Relaxed);
///     M::fence(SeqCst);
///     !theirs.load(Relaxed)
/// }
/// let (a, b) = (Atomic::new(false), Atomic::new(false));
/// assert!(alone::<Native>(&a, &b) && !alone(&b, &a));
/// ```
///
/// # Safety
///
/// The algorithms' soundness rests on it. Its atomics and fences must be at least as strong as
/// those of `core` with the same orderings, and its cells must hold the values put in them. If it
/// numbers its threads, no two may have one number at once.
pub unsafe trait Memory: Copy + Debug + Default + Send + Sync + 'static {
    /// What stands behind an [`Atomic`](super::Atomic).
    #[doc(hidden)]
    type Atomic<T: Word>: RawAtomic<T>;

    /// What stands behind a [`Plain`](super::Plain).
    #[doc(hidden)]
    type Plain<T>: RawPlain<T>;

    /// As [`core::sync::atomic::fence`].
    ///
    /// To order a store before a later load, write `fence(SeqCst)` between them. loom models that,
    /// but treats `SeqCst` on the accesses themselves as `AcqRel`.
    #[track_caller]
    fn fence(order: Ordering);

    /// `fence(SeqCst)`, for a thread whose last write to shared memory was a read-modify-write. Some
    /// processors have made a full fence of that already, and are spared a second.
    #[doc(hidden)]
    #[inline(always)]
    #[track_caller]
    fn fence_after_update() {
        Self::fence(Ordering::SeqCst);
    }

    /// Lets other threads run, in a loop that cannot end until one of them acts. `attempt` counts
    /// the loop's rounds from 0, and later rounds wait longer.
    #[track_caller]
    fn pause(attempt: u32);

    /// Runs `f` with the current thread's [`Caller`]. Calls may nest.
    fn with_caller<R>(f: impl FnOnce(&Caller) -> R) -> R;

    /// A small number that no other thread has meanwhile, if this memory's threads can have one. All that
    /// its last holder did happened before. `of_real_thread` gives such a number for a thread of the system.
    #[doc(hidden)]
    #[inline(always)]
    fn thread_number(_of_real_thread: impl FnOnce() -> Option<usize>) -> Option<usize> {
        None
    }

    /// Bit i is the lowest bit of `bytes[i]`, of which there are at most 64. Each is read by an `Acquire`
    /// load, in no set order.
    #[doc(hidden)]
    #[inline]
    #[track_caller]
    fn low_bits(bytes: &[Self::Atomic<u8>]) -> u64 {
        low_bits_one_by_one(bytes)
    }

    /// `low_bits` of 64 flags that lie at equal distances in `bytes`, from the first byte on, with only
    /// zeros between them. `None` says that nothing was read, since this memory has no quicker way than a
    /// load for each.
    #[doc(hidden)]
    #[inline(always)]
    fn spaced_flags(_bytes: &[Self::Atomic<u8>]) -> Option<u64> {
        None
    }

    /// Of the flags that lie `spacing` apart in `bytes`, with only zeros between them, how many from the
    /// first on were read as zero by `Acquire` loads. It may stop short of the first that is set, and a
    /// memory in which loads count as steps reads none. `spacing` is a power of two.
    #[doc(hidden)]
    #[inline(always)]
    fn leading_zero_flags(_bytes: &[Self::Atomic<u8>], _spacing: usize) -> usize {
        0
    }

    /// How many threads can run at the same instant, where that is known. Only speed may depend on it.
    #[doc(hidden)]
    fn cores() -> Option<usize> {
        None
    }
}

/// [`Memory::low_bits`], from the lowest index up.
#[inline]
#[track_caller]
pub(super) fn low_bits_one_by_one(bytes: &[impl RawAtomic<u8>]) -> u64 {
    debug_assert!(bytes.len() <= 64);
    let mut bits = 0;
    for (i, byte) in bytes.iter().enumerate() {
        bits |= u64::from(byte.load(Ordering::Acquire) & 1) << i;
    }
    bits
}
