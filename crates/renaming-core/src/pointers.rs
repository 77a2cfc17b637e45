//! Pointers to an algorithm are algorithms too.

use alloc::boxed::Box;

use crate::{Full, Renaming, Seen};

/// Lets a pointer stand for the algorithm behind it, so that `&STATIC` and `Box<dyn Renaming>` have
/// the guards and fit wherever a `Renaming` is wanted.
macro_rules! forward_through {
    ($pointer:ty) => {
        // SAFETY: every call goes to the one object pointed at, which upholds the contract.
        unsafe impl<R: Renaming + ?Sized> Renaming for $pointer {
            #[inline]
            fn capacity(&self) -> usize {
                R::capacity(self)
            }

            #[inline]
            fn namespace(&self) -> usize {
                R::namespace(self)
            }

            #[inline]
            fn acquire_index(&self) -> Result<usize, Full> {
                R::acquire_index(self)
            }

            #[inline]
            unsafe fn release_index(&self, index: usize) {
                // SAFETY: the caller's promise is passed on as it is.
                unsafe { R::release_index(self, index) }
            }

            #[inline]
            fn scan(&self, from: usize) -> Option<Seen> {
                R::scan(self, from)
            }
        }
    };
}

forward_through!(&R);
forward_through!(Box<R>);
