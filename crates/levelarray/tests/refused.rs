//! A refusal of memory is an error, from the very first array on. This is alone in its process.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use levelarray::{LevelArray, SizeError};

thread_local!(static REFUSE: Cell<bool> = const { Cell::new(false) });

struct Stingy;

// SAFETY: it is the system's allocator, or a null pointer.
unsafe impl GlobalAlloc for Stingy {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is passed on.
        if REFUSE.get() { std::ptr::null_mut() } else { unsafe { System.alloc(layout) } }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: every block came from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static STINGY: Stingy = Stingy;

#[test]
fn the_first_array_is_refused_without_an_abort() {
    REFUSE.set(true);
    let refused = LevelArray::try_new(64);
    REFUSE.set(false);
    assert!(matches!(refused, Err(SizeError::OutOfMemory { .. })));
    assert!(LevelArray::try_new(64).is_ok());
}
