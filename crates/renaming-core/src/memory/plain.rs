//! Unsynchronised data that an algorithm guards with its atomics.

use core::fmt;

use super::backend::RawPlain;
use super::{Memory, Native};

/// An `UnsafeCell` in the memory `M`. loom checks its accesses for races; the simulator does not
/// count them as steps.
///
/// It is not `Sync`: the type that holds it says why sharing is sound.
///
/// ```
/// use renaming_core::memory::Plain;
///
/// let cell: Plain<u32> = Plain::new(1);
/// // SAFETY: no other thread has the cell, and there is no reference into it.
/// cell.with_mut(|value| unsafe { *value += 1 });
/// assert_eq!(cell.into_inner(), 2);
/// ```
#[repr(transparent)]
pub struct Plain<T, M: Memory = Native>(M::Plain<T>);

// SAFETY: the cell owns its value and nothing else that is tied to a thread.
unsafe impl<T: Send, M: Memory> Send for Plain<T, M> {}

impl<T, M: Memory> Plain<T, M> {
    /// A cell that holds `value`.
    #[inline(always)]
    #[track_caller]
    pub fn new(value: T) -> Self {
        Self(RawPlain::new(value))
    }

    /// Runs `f`, which only reads, with a pointer to the value.
    #[inline(always)]
    #[track_caller]
    pub fn with<R>(&self, f: impl FnOnce(*const T) -> R) -> R {
        self.0.with(f)
    }

    /// Runs `f`, which may write, with a pointer to the value.
    #[inline(always)]
    #[track_caller]
    pub fn with_mut<R>(&self, f: impl FnOnce(*mut T) -> R) -> R {
        self.0.with_mut(f)
    }

    /// Takes the value out.
    #[inline]
    pub fn into_inner(self) -> T {
        self.0.into_inner()
    }
}

impl<T, M: Memory> fmt::Debug for Plain<T, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plain").finish_non_exhaustive()
    }
}
