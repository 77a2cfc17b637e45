//! What the crate allocates, and what it does when the allocator refuses.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use waitfree_union_find::{GrowingUnionFind, SizeError, UnionFind, try_connected_components};

thread_local! {
    static ALLOCATED: Cell<usize> = const { Cell::new(0) };
    static FREED: Cell<usize> = const { Cell::new(0) };
}

/// Counts each thread's bytes, and refuses any block above [`LIMIT`].
struct Frugal;

const LIMIT: usize = 1 << 20;

#[global_allocator]
static ALLOCATOR: Frugal = Frugal;

// SAFETY: it passes calls on to `System`, or reports failure.
unsafe impl GlobalAlloc for Frugal {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() > LIMIT && !std::thread::panicking() {
            return std::ptr::null_mut();
        }
        ALLOCATED.set(ALLOCATED.get() + layout.size());
        // SAFETY: the caller's promise is passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        FREED.set(FREED.get() + layout.size());
        // SAFETY: the caller's promise is passed on.
        unsafe { System.dealloc(block, layout) }
    }
}

/// The bytes that `work` allocates, all of which it must free.
fn bytes(work: impl FnOnce()) -> usize {
    let before = (ALLOCATED.get(), FREED.get());
    work();
    assert_eq!(ALLOCATED.get() - before.0, FREED.get() - before.1);
    ALLOCATED.get() - before.0
}

#[test]
fn an_element_takes_four_bytes_and_operations_none() {
    let used = bytes(|| {
        let sets = UnionFind::new(1000);
        assert!(sets.union(1, 2) && sets.same_set(1, sets.find(2)));
    });
    assert_eq!(used, 4000);
    assert_eq!(bytes(|| drop(try_connected_components(1000, &[(1, 2)]))), 4000);
}

#[test]
fn four_bytes_serve_up_to_two_to_the_27() {
    let asked = |len| match UnionFind::try_new(len) {
        Err(SizeError::OutOfMemory { bytes, .. }) => bytes,
        other => panic!("{other:?}"),
    };
    assert_eq!((asked(1 << 27), asked((1 << 27) + 1)), (4 << 27, (8 << 27) + 8));
    assert!(try_connected_components(LIMIT, &[]).is_err());
}

#[test]
fn refused_growth_adds_nothing_and_leaks_nothing() {
    let used = bytes(|| {
        let sets = GrowingUnionFind::new();
        assert!(sets.try_grow_to(LIMIT).is_err() && sets.is_empty());
        sets.grow_to(LIMIT / 4);
        assert!(sets.try_add().is_err() && sets.len() == LIMIT / 4);
        assert!(sets.union(0, LIMIT as u32 / 4 - 1));
    });
    assert_eq!(used, 8 * (LIMIT / 4));
}
