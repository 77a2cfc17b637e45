//! A boxed slice that is installed by one compare-and-swap. A thread that loses that race frees its own copy.

use alloc::boxed::Box;
use core::{marker::PhantomData, ptr, slice};

use renaming_core::memory::Ordering::{AcqRel, Acquire, Relaxed};
use renaming_core::memory::{Atomic, Memory, Native, Peek};
use renaming_core::{SizeError, try_boxed_slice};

/// A boxed slice that can be set once through a shared reference. Its owner knows its length, and frees
/// it with [`take`](Self::take).
pub(crate) struct Lazy<X, M: Memory>(Atomic<*mut X, M>, PhantomData<Box<[X]>>);

impl<X> Lazy<X, Native> {
    pub(crate) const fn empty() -> Self {
        Self(Atomic::zero(), PhantomData)
    }
}

impl<X, M: Memory> Lazy<X, M> {
    pub(crate) fn new() -> Self {
        Self(Atomic::new(ptr::null_mut()), PhantomData)
    }

    /// The first element, or null. Acquire pairs with `fill`.
    #[inline(always)]
    pub(crate) fn first(&self) -> *const X {
        self.0.load(Acquire)
    }

    /// Makes sure that it is set.
    pub(crate) fn fill(&self, len: usize, make: impl FnMut(usize) -> X) -> Result<(), SizeError> {
        if self.first().is_null() {
            let new = match try_boxed_slice(len, make) {
                Ok(new) => Box::into_raw(new),
                // The memory may have gone to another thread that has set it meanwhile.
                Err(error) => return if self.first().is_null() { Err(error) } else { Ok(()) },
            };
            if self.0.compare_exchange(ptr::null_mut(), new.cast(), AcqRel, Acquire).is_err() {
                // SAFETY: the pointer came from a box just now, and was never shared.
                drop(unsafe { Box::from_raw(new) });
            }
        }
        Ok(())
    }

    /// # Safety
    ///
    /// Every call of `fill` had this `len`.
    #[inline(always)]
    pub(crate) unsafe fn get(&self, len: usize) -> Option<&[X]> {
        let first = self.first();
        // SAFETY: the slice stays until `take`, which needs `&mut self`.
        (!first.is_null()).then(|| unsafe { slice::from_raw_parts(first, len) })
    }

    /// # Safety
    ///
    /// As [`get`](Self::get).
    pub(crate) unsafe fn take(&mut self, len: usize) -> Option<Box<[X]>> {
        let first = self.0.load(Relaxed);
        (!first.is_null()).then(|| {
            self.0.store(ptr::null_mut(), Relaxed);
            // SAFETY: `fill` took the pointer from such a box, and no borrow of it is left.
            unsafe { Box::from_raw(ptr::slice_from_raw_parts_mut(first, len)) }
        })
    }

    pub(crate) fn word(&self) -> &dyn Peek {
        &self.0
    }
}
