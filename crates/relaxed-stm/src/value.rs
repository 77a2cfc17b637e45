//! Values as single words, and what becomes of those that are replaced.
//!
//! A variable's value is always one atomic word: a small value's own bytes, or the address of a box
//! that never changes. A load therefore gives some value that was really written, whole, whatever the
//! locks and the clock say. That is why a broken clock cannot break memory safety.

use std::any::TypeId;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{mem, ptr};

use parking_lot::Mutex;
use renaming_core::memory::{Memory, Plain};

use crate::{epoch, host};

/// Whether `T` is known to be `Copy`, to fit in a word, and to have neither padding nor pointers.
/// The compiler folds this to a constant.
#[inline(always)]
pub(crate) fn is_primitive<T: 'static>() -> bool {
    macro_rules! is_one_of {
        ($($primitive:ty),*) => { $(TypeId::of::<T>() == TypeId::of::<$primitive>())||* };
    }
    is_one_of!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize, f32, f64, bool, char, ())
}

/// # Safety
///
/// `T` is `Copy`, at most 8 bytes long, and has neither padding nor pointers.
#[inline(always)]
pub(crate) unsafe fn to_word<T>(value: T) -> u64 {
    let mut word = 0_u64;
    // SAFETY: the value fits, and leaves every byte of the word initialised.
    unsafe { (&raw mut word).cast::<T>().write_unaligned(value) };
    word
}

/// # Safety
///
/// `word` came from `to_word::<T>`.
#[inline(always)]
pub(crate) unsafe fn from_word<T>(word: u64) -> T {
    // SAFETY: these are the bytes of a valid `T`, which is `Copy`.
    unsafe { (&raw const word).cast::<T>().read_unaligned() }
}

/// Boxes `value`. The cell lets loom check that every reader comes after this.
pub(crate) fn to_box<T, M: Memory>(value: T) -> u64 {
    Box::into_raw(Box::new(Plain::<T, M>::new(value))).expose_provenance() as u64
}

/// # Safety
///
/// `word` came from `to_box::<T, M>`, and the box is not freed during `'a`.
#[inline]
pub(crate) unsafe fn in_box<'a, T: 'a, M: Memory>(word: u64) -> &'a T {
    // SAFETY: the box is alive, and nothing writes to a box before it is freed.
    unsafe { (*ptr::with_exposed_provenance::<Plain<T, M>>(word as usize)).with(|value| &*value) }
}

/// # Safety
///
/// `word` came from `to_box::<T, M>`, and nobody uses the box again.
pub(crate) unsafe fn from_box<T, M: Memory>(word: u64) -> T {
    // SAFETY: the caller owns the box.
    unsafe { Box::<Plain<T, M>>::from_raw(ptr::with_exposed_provenance_mut(word as usize)) }
        .into_inner()
}

/// Frees a box of the type that it was made for. Its contract is that of `from_box`.
pub(crate) type Free = unsafe fn(u64);

/// A value as a word, and how to free that word if it is a box.
pub(crate) type Encoded = (u64, Option<Free>);

pub(crate) fn free_for<T: Send + 'static, M: Memory>() -> Free {
    // SAFETY: the caller of a `Free` makes the promise that `from_box` needs.
    |word| drop(unsafe { from_box::<T, M>(word) })
}

/// A box that no variable holds, and that is freed when this is dropped.
pub(crate) struct Garbage {
    word: u64,
    free: Free,
}

impl Garbage {
    /// # Safety
    ///
    /// `free` fits the box, nothing else frees it, and nobody uses it once the result is dropped.
    pub(crate) unsafe fn new(word: u64, free: Free) -> Self {
        Self { word, free }
    }
}

impl Drop for Garbage {
    fn drop(&mut self) {
        // This may run on any thread that runs transactions, or among other garbage. Neither has
        // anything to do with a destructor's panic, which the panic hook has reported already.
        // SAFETY: promised in `new`.
        let outcome = catch_unwind(AssertUnwindSafe(|| unsafe { (self.free)(self.word) }));
        if let Err(payload) = outcome {
            // Even the payload's destructor may panic.
            catch_unwind(AssertUnwindSafe(|| drop(payload))).unwrap_or_else(mem::forget);
        }
    }
}

/// Keeps replaced boxes for as long as a transaction may be reading them.
///
/// On real threads crossbeam-epoch does that. Its collector belongs to the OS thread and outlives a
/// model or a simulation, so in those memories the boxes stay here until the `Stm` is dropped.
#[derive(Default)]
pub(crate) struct Graveyard(Mutex<Vec<Garbage>>);

impl Graveyard {
    /// `guard` is what [`protect`] gave.
    pub(crate) fn retire(&self, garbage: Garbage, guard: Option<&crossbeam_epoch::Guard>) {
        match guard {
            Some(guard) => epoch::retire(garbage, guard),
            None => self.0.lock().push(garbage),
        }
    }
}

/// Keeps every box that is loaded from now on alive, until the result is dropped.
pub(crate) fn protect<M: Memory>() -> Option<crossbeam_epoch::Guard> {
    host::is_native::<M>().then(epoch::pin)
}
