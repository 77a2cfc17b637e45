//! One shared word.

use core::{fmt, slice};

use super::backend::RawAtomic;
#[cfg(target_has_atomic = "ptr")]
use super::{Integer, backend::Rmw};
use super::{Memory, Native, Ordering, Word};

/// One shared word in the memory `M`. Its methods mean what those of `core`'s atomics mean, and
/// each is one step in the simulator. On the hardware some are retry loops: `fetch_max` on x86-64, `fetch_and`
/// and `fetch_or` there if more than one bit of the result is used, and every read-modify-write on a
/// processor that builds them from load-linked and store-conditional.
///
/// ```
/// use renaming_core::memory::{Atomic, Ordering::{Acquire, Relaxed}};
///
/// static TAKEN: Atomic<bool> = Atomic::zero();
/// assert_eq!(TAKEN.compare_exchange(false, true, Acquire, Relaxed), Ok(false));
/// assert_eq!(TAKEN.compare_exchange(false, true, Acquire, Relaxed), Err(true));
/// ```
#[repr(transparent)]
pub struct Atomic<T: Word, M: Memory = Native>(pub(super) M::Atomic<T>);

impl<T: Word> Atomic<T> {
    /// Zero, `false` or null, for a `static`.
    pub const fn zero() -> Self {
        Self(T::ZERO)
    }
}

impl<T: Word, M: Memory> Atomic<T, M> {
    /// A word that holds `value`.
    #[inline(always)]
    #[track_caller]
    pub fn new(value: T) -> Self {
        Self(RawAtomic::new(value))
    }

    /// Reads the word.
    #[inline(always)]
    #[track_caller]
    pub fn load(&self, order: Ordering) -> T {
        self.0.load(order)
    }

    /// Writes the word.
    #[inline(always)]
    #[track_caller]
    pub fn store(&self, value: T, order: Ordering) {
        self.0.store(value, order);
    }
}

#[cfg(target_has_atomic = "ptr")]
impl<T: Word, M: Memory> Atomic<T, M> {
    /// Applies `op`, for a memory that wraps this word. It panics if `op` is arithmetic and `T` is no integer.
    #[doc(hidden)]
    #[inline]
    pub fn rmw(&self, op: Rmw, operand: T, order: Ordering) -> T {
        self.0.rmw(op, operand, order)
    }

    /// Writes the word, and returns the old value.
    #[inline(always)]
    #[track_caller]
    pub fn swap(&self, value: T, order: Ordering) -> T {
        self.0.rmw(Rmw::Swap, value, order)
    }

    /// Writes `new` if the word is `current`. It never fails spuriously.
    ///
    /// # Errors
    ///
    /// The value found instead of `current`.
    #[inline(always)]
    #[track_caller]
    pub fn compare_exchange(
        &self,
        current: T,
        new: T,
        success: Ordering,
        failure: Ordering,
    ) -> Result<T, T> {
        self.0.compare_exchange(current, new, success, failure)
    }
}

#[cfg(target_has_atomic = "ptr")]
impl<T: Integer, M: Memory> Atomic<T, M> {
    /// Adds, wrapping around, and returns the old value.
    #[inline(always)]
    #[track_caller]
    pub fn fetch_add(&self, operand: T, order: Ordering) -> T {
        self.0.rmw(Rmw::Add, operand, order)
    }

    /// Subtracts, wrapping around, and returns the old value.
    #[inline(always)]
    #[track_caller]
    pub fn fetch_sub(&self, operand: T, order: Ordering) -> T {
        self.0.rmw(Rmw::Sub, operand, order)
    }

    /// Keeps only the given bits, and returns the old value.
    #[inline(always)]
    #[track_caller]
    pub fn fetch_and(&self, operand: T, order: Ordering) -> T {
        self.0.rmw(Rmw::And, operand, order)
    }

    /// Sets the given bits, and returns the old value.
    #[inline(always)]
    #[track_caller]
    pub fn fetch_or(&self, operand: T, order: Ordering) -> T {
        self.0.rmw(Rmw::Or, operand, order)
    }

    /// Keeps the greater value, and returns the old value.
    #[inline(always)]
    #[track_caller]
    pub fn fetch_max(&self, operand: T, order: Ordering) -> T {
        self.0.rmw(Rmw::Max, operand, order)
    }
}

/// Many flags at once. Each is as the function of [`Memory`] with its name.
#[doc(hidden)] // For the workspace's own crates, and no part of the stable API.
impl<M: Memory> Atomic<u8, M> {
    #[inline(always)]
    #[track_caller]
    pub fn low_bits(bytes: &[Self]) -> u64 {
        M::low_bits(Self::raw(bytes))
    }

    #[inline(always)]
    pub fn spaced_flags(bytes: &[Self]) -> Option<u64> {
        M::spaced_flags(Self::raw(bytes))
    }

    #[inline(always)]
    pub fn leading_zero_flags(bytes: &[Self], spacing: usize) -> usize {
        M::leading_zero_flags(Self::raw(bytes), spacing)
    }

    #[inline(always)]
    fn raw(bytes: &[Self]) -> &[M::Atomic<u8>] {
        // SAFETY: the type is `repr(transparent)`.
        unsafe { slice::from_raw_parts(bytes.as_ptr().cast(), bytes.len()) }
    }
}

/// Shows no value, since reading one would be a step of the algorithm.
impl<T: Word, M: Memory> fmt::Debug for Atomic<T, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Atomic").finish_non_exhaustive()
    }
}
