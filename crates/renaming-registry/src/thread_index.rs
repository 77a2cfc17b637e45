//! A small dense number for the current thread.
//!
//! Nothing can make one thread-local's destructor run after all the others. So the number is counted:
//! the thread has one share in it until it exits, each handle has another, and whichever goes last
//! gives the number back.

use std::{cell::Cell, fmt, marker::PhantomData, sync::LazyLock};

use renaming_core::memory::Native;

use crate::growing::{Growing, WIDTH};
use crate::slot::Slot;

static NUMBERS: LazyLock<Growing<(), Native>> =
    LazyLock::new(|| Growing::new(WIDTH).expect("no memory for thread indices"));

struct Lease {
    /// The rest means something only while this is above 0. It is too wide to overflow.
    shares: Cell<u64>,
    index: Cell<usize>,
    slot: Cell<Option<&'static Slot<(), Native>>>,
}

thread_local! {
    /// Constant and without a destructor, so it is usable for the whole life of the thread.
    static LEASE: Lease =
        const { Lease { shares: Cell::new(0), index: Cell::new(0), slot: Cell::new(None) } };
    /// The thread's own share.
    static UNTIL_EXIT: Cell<Option<ThreadIndex>> = const { Cell::new(None) };
}

/// The current thread's number: the lowest that was free when the thread first asked for it.
///
/// ```
/// use renaming_registry::ThreadIndex;
///
/// let mine = ThreadIndex::current().get();
/// let other = std::thread::spawn(|| ThreadIndex::current().get()).join().unwrap();
/// assert_ne!(mine, other);
/// assert_eq!(mine, ThreadIndex::current().get());
/// ```
///
/// **No other thread has the number while a handle to it exists**, and it stays the same until the
/// thread's thread-locals are destroyed. All that the thread did happens before the next one gets it.
///
/// # In thread-local destructors
///
/// A thread-local that needs the number in its destructor keeps the handle, and not the bare `usize`.
/// The number then stays the thread's, in whatever order the destructors run.
///
/// [`current`](Self::current) works in a destructor too. If the number has gone back by then, it takes
/// one, perhaps another, until the new handle is dropped. A forgotten handle keeps its number for ever.
///
/// A handle stays on its thread:
///
/// ```compile_fail,E0277
/// let mine = renaming_registry::ThreadIndex::current();
/// std::thread::spawn(move || mine.get());
/// ```
pub struct ThreadIndex {
    index: usize,
    on_this_thread: PhantomData<*const ()>,
}

impl ThreadIndex {
    /// A handle to this thread's number. After the first call it touches only thread-local memory.
    ///
    /// The first call may allocate and registers a destructor, so it is not for a global allocator or
    /// a signal handler. A `StaticLevelArray` works there.
    ///
    /// # Panics
    ///
    /// If the memory for a new number is refused.
    #[inline]
    #[must_use]
    pub fn current() -> Self {
        let (shares, index) = LEASE.with(|lease| (lease.shares.get(), lease.index.get()));
        if shares == 0 {
            return Self::take();
        }
        LEASE.with(|lease| lease.shares.set(shares + 1));
        Self { index, on_this_thread: PhantomData }
    }

    /// The number.
    #[inline]
    pub fn get(&self) -> usize {
        self.index
    }

    #[cold]
    fn take() -> Self {
        let (index, slot) =
            NUMBERS.acquire_lowest(&mut false).expect("no memory for a thread index");
        LEASE.with(|lease| {
            lease.shares.set(1);
            lease.index.set(index);
            lease.slot.set(Some(slot));
        });
        let handle = Self { index, on_this_thread: PhantomData };
        // This fails once the thread is past that destructor, and then the handle is the only share.
        let _ = UNTIL_EXIT.try_with(|share| share.set(Some(handle.clone())));
        handle
    }

    #[cold]
    fn give_back(index: usize) {
        let slot = LEASE.with(|lease| lease.slot.take()).expect("a lease has a slot");
        // SAFETY: this thread held the name, whose value is never made, and the last share is gone.
        unsafe {
            slot.vacate(false);
            NUMBERS.release(index);
        }
    }
}

impl Clone for ThreadIndex {
    #[inline]
    fn clone(&self) -> Self {
        Self::current()
    }
}

impl Drop for ThreadIndex {
    #[inline]
    fn drop(&mut self) {
        let left = LEASE.with(|lease| lease.shares.get()) - 1;
        LEASE.with(|lease| lease.shares.set(left));
        if left == 0 {
            Self::give_back(self.index);
        }
    }
}

impl fmt::Debug for ThreadIndex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ThreadIndex").field(&self.index).finish()
    }
}
