//! Small plain values never reach the allocator.

use std::alloc::{GlobalAlloc, Layout, System};
use std::{cell::Cell, fmt::Debug};

use relaxed_stm::{TVar, atomically, read_only};

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call is passed to `System`.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promise is passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise is passed on.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The allocations that it takes to make a variable, change it and read it back.
fn allocations<T: Copy + Debug + PartialEq + Send + Sync>(
    make: fn(T) -> TVar<T>,
    [old, new]: [T; 2],
) -> usize {
    let round = || {
        let var = make(old);
        atomically(|tx| {
            assert_eq!(tx.read(&var)?, old);
            tx.write(&var, new)
        });
        assert_eq!(read_only(|tx| tx.read(&var)), new);
    };
    round();
    let before = ALLOCATIONS.get();
    round();
    ALLOCATIONS.get() - before
}

#[test]
fn only_values_that_may_have_padding_or_pointers_are_boxed() {
    assert_eq!(size_of::<TVar<u64>>(), 24);
    assert_eq!(allocations(TVar::new, [0, u64::MAX]), 0);
    assert_eq!(allocations(TVar::new, [-1_i8, i8::MIN]), 0);
    assert_eq!(allocations(TVar::new, [0.5_f32, f32::INFINITY]), 0);
    assert_eq!(allocations(TVar::new, ['a', char::MAX]), 0);
    assert_eq!(allocations(TVar::new, [false, true]), 0);
    assert_eq!(allocations(TVar::new, [(), ()]), 0);
    assert_eq!(allocations(TVar::plain, [[1_u8, 2, 3], [4, 5, 6]]), 0);
    assert!(allocations(TVar::new, [(1_u8, 2_u32), (3, 4)]) >= 2);
    assert!(allocations(TVar::new, [&1_u8, &2]) >= 2);
}
