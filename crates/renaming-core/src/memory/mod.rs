//! The shared memory that every algorithm is written against.
//!
//! An algorithm takes a type parameter `M: Memory = Native`, keeps its shared words in
//! [`Atomic<T, M>`](Atomic) and the data that they guard in [`Plain<T, M>`](Plain). With [`Native`]
//! these are the atomics and the `UnsafeCell` of `core`, with the same size and the same machine
//! code. With `Loom` (feature `loom`) or the simulator's memory, the same source is model checked
//! or run step by step.
//!
//! ```
//! use renaming_core::memory::{Atomic, Memory, Native, Ordering::Relaxed};
//!
//! struct Tickets<M: Memory = Native>(Atomic<u32, M>);
//!
//! impl<M: Memory> Tickets<M> {
//!     fn take(&self) -> u32 {
//!         self.0.fetch_add(1, Relaxed)
//!     }
//! }
//!
//! let tickets: Tickets = Tickets(Atomic::new(0));
//! assert_eq!((tickets.take(), tickets.take()), (0, 1));
//! ```

mod atomic;
#[doc(hidden)]
pub mod backend;
#[cfg(feature = "std")]
mod cores;
#[cfg(feature = "loom")]
mod execution;
mod inspect;
#[cfg(feature = "loom")]
mod interleaved;
#[cfg(feature = "loom")]
mod loom;
mod native;
mod plain;
#[cfg(renaming_wide_loads)]
mod wide;
mod word;

use core::fmt::Debug;
#[doc(no_inline)]
pub use core::sync::atomic::Ordering;

#[cfg(feature = "loom")]
pub use self::loom::Loom;
use crate::Caller;
pub use atomic::Atomic;
pub use inspect::{Inspect, Peek, Visit};
#[cfg(feature = "loom")]
#[doc(hidden)] // For the workspace's own models, and no part of the stable API.
pub use interleaved::Interleaved;
pub use native::Native;
pub use plain::Plain;
#[doc(hidden)] // For the workspace's own crates, and no part of the stable API.
pub use word::Bits;
pub use word::{Integer, Word};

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
/// those of `core` with the same orderings, and its cells must hold the values put in them.
pub unsafe trait Memory: Copy + Debug + Default + Send + Sync + 'static {
    /// What stands behind an [`Atomic`].
    #[doc(hidden)]
    type Atomic<T: Word>: backend::RawAtomic<T>;

    /// What stands behind a [`Plain`].
    #[doc(hidden)]
    type Plain<T>: backend::RawPlain<T>;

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
    fn low_bits(bytes: &[Atomic<u8, Self>]) -> u64 {
        atomic::low_bits_one_by_one(bytes)
    }

    /// `low_bits` of 64 flags that lie at equal distances in `bytes`, from the first byte on, with only
    /// zeros between them. `None` says that nothing was read, since this memory has no quicker way than a
    /// load for each.
    #[doc(hidden)]
    #[inline(always)]
    fn spaced_flags(_bytes: &[Atomic<u8, Self>]) -> Option<u64> {
        None
    }

    /// Of the flags that lie `spacing` apart in `bytes`, with only zeros between them, how many from the
    /// first on were read as zero by `Acquire` loads. It may stop short of the first that is set, and a
    /// memory in which loads count as steps reads none. `spacing` is a power of two.
    #[doc(hidden)]
    #[inline(always)]
    fn leading_zero_flags(_bytes: &[Atomic<u8, Self>], _spacing: usize) -> usize {
        0
    }

    /// How many threads can run at the same instant, where that is known. Only speed may depend on it.
    #[doc(hidden)]
    fn cores() -> Option<usize> {
        None
    }
}
