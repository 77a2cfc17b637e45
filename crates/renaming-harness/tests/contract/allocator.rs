//! Rule 5 in a global allocator: operations run inside it, and allocate nothing themselves.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;
use std::thread;

use renaming_core::Renaming;

use crate::{for_every_algorithm, for_good, native};

thread_local! {
    static NAMES: Cell<Option<&'static dyn Renaming>> = const { Cell::new(None) };
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
    static SERVED: Cell<usize> = const { Cell::new(0) };
}

struct UsesNames;

#[global_allocator]
static ALLOCATOR: UsesNames = UsesNames;

// SAFETY: the memory is `System`'s, and nothing here unwinds.
unsafe impl GlobalAlloc for UsesNames {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        if let Some(names) = NAMES.take() {
            // More than the namespace, so that every slow path runs.
            let held: [_; 40] = std::array::from_fn(|_| Renaming::acquire(&names));
            let granted = held.iter().flatten().count();
            SERVED.set(
                SERVED.get()
                    + usize::from(granted >= 4 && Renaming::held(&names).count() == granted),
            );
            drop(held);
            NAMES.set(Some(names));
        }
        // SAFETY: the caller's promise is passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise is passed on.
        unsafe { System.dealloc(block, layout) }
    }
}

for_every_algorithm! {
    fn works_inside_a_global_allocator<A>() {
        let names: &'static dyn Renaming = for_good(native::<A>(4));
        // A new thread, so that its first acquire is in the allocator too.
        let counts = thread::spawn(move || {
            let before = ALLOCATIONS.get();
            NAMES.set(Some(names));
            (0..10_u64).for_each(|value| drop(black_box(Box::new(value))));
            NAMES.set(None);
            (ALLOCATIONS.get() - before, SERVED.get())
        });
        assert_eq!(counts.join().unwrap(), (10, 10));
    }
}
