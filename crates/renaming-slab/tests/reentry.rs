//! An allocator that uses the slab for which it is allocating.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::OnceLock;
use std::thread;

use renaming_slab::Slab;

const CASES: usize = 8;

static SLABS: OnceLock<[Slab<u8>; CASES]> = OnceLock::new();

thread_local! {
    /// Which slab to use, and how many allocations to let pass first.
    static PLAN: Cell<Option<(usize, usize)>> = const { Cell::new(None) };
}

struct Reentering;

#[global_allocator]
static ALLOCATOR: Reentering = Reentering;

// SAFETY: the memory is the system's.
unsafe impl GlobalAlloc for Reentering {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match (PLAN.take(), SLABS.get()) {
            (Some((case, 0)), Some(slabs)) => _ = slabs[case].remove(slabs[case].insert(0)),
            (plan, _) => PLAN.set(plan.map(|(case, left)| (case, left - 1))),
        }
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, place: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(place, layout) }
    }
}

#[test]
fn no_slot_is_lost_whichever_allocation_uses_the_slab() {
    let slabs = SLABS.get_or_init(Default::default);
    let reentered = slabs.iter().enumerate().filter(|&(case, slab)| {
        let fill = move || {
            // Only the first thread of all allocates for its number.
            PLAN.set(Some((case, case.saturating_sub(1))));
            (0..32).for_each(|value| _ = slab.insert(value));
            PLAN.take().is_none()
        };
        let reentered = thread::spawn(fill).join().unwrap();
        assert_eq!((slab.len(), slab.capacity()), (32, 32), "at allocation {case}");
        reentered
    });
    assert!((5..CASES).contains(&reentered.count()), "every allocation has its turn");
}
