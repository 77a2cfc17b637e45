//! A small dense number for the current thread.
//!
//! Nothing can make one thread-local's destructor run after all the others. So the number is counted:
//! the thread has one share in it until it exits, each handle has another, and whichever goes last
//! gives the number back.

#[cfg(target_os = "linux")]
mod exit_key;

use std::{cell::Cell, fmt, marker::PhantomData};

use renaming_registry_core::internal::Slots;

static NUMBERS: Slots<()> = Slots::new();

/// Whether the thread has its own share.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Life {
    Unnumbered,
    Running,
    Exiting,
}

struct Lease {
    /// The index means something only while this is above 0. It is too wide to overflow.
    shares: Cell<u64>,
    index: Cell<usize>,
    life: Cell<Life>,
}

/// Gives up the thread's own share when it is dropped.
struct AtExit;

thread_local! {
    /// Constant and without a destructor, so it is usable for the whole life of the thread.
    static LEASE: Lease = const {
        Lease { shares: Cell::new(0), index: Cell::new(0), life: Cell::new(Life::Unnumbered) }
    };
    /// The index while the thread is `Running`, and else `usize::MAX`.
    static SETTLED: Cell<usize> = const { Cell::new(usize::MAX) };
    static AT_EXIT: AtExit = const { AtExit };
}

#[cfg(target_os = "linux")]
static EXIT_KEY: exit_key::ExitKey = {
    extern "C" fn at_exit(_: *mut std::ffi::c_void) {
        drop(AtExit);
    }
    exit_key::ExitKey::new(at_exit)
};

impl AtExit {
    /// Sees to it that one is dropped when this thread exits, unless it is too late for that.
    fn register() -> bool {
        let in_time = AT_EXIT.try_with(|_| ()).is_ok();
        #[cfg(target_os = "linux")]
        if in_time {
            EXIT_KEY.arm();
        }
        in_time
    }
}

impl Drop for AtExit {
    fn drop(&mut self) {
        #[cfg(target_os = "linux")]
        EXIT_KEY.disarm();
        SETTLED.set(usize::MAX);
        let (life, index) =
            LEASE.with(|lease| (lease.life.replace(Life::Exiting), lease.index.get()));
        if life == Life::Running {
            drop(ThreadIndex { index, on_this_thread: PhantomData });
        }
    }
}

/// The current thread's number: the lowest that was free when the thread first asked for it.
///
/// ```
/// use renaming_registry::ThreadIndex;
/// use std::sync::Mutex;
///
/// static CELLS: [Mutex<u32>; 64] = [const { Mutex::new(0) }; 64];
///
/// fn count() {
///     let me = ThreadIndex::current(); // keep the handle for as long as the number is in use
///     *CELLS[me.get()].try_lock().expect("no other thread has this number") += 1;
/// }
/// std::thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(count))));
/// ```
///
/// **No other thread has the number while a handle to it exists**, and it stays the same until the
/// thread's thread-locals are destroyed. All that the thread did happens before the next one gets it.
///
/// # In thread-local destructors
///
/// Any code may be called from a thread-local's destructor, after the thread has given its number
/// back. [`current`](Self::current) then takes a number, perhaps another, for the life of the new
/// handle alone. So **`ThreadIndex::current().get()` may be a number that another thread has by the
/// next statement**. Bind the handle, as above, or use [`try_current`](Self::try_current).
///
/// A thread-local that keeps a handle keeps the number the thread's, in whatever order the destructors
/// run. A forgotten handle keeps its number for ever.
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
        Self::share().unwrap_or_else(|| Self::take().expect("no memory for a thread index"))
    }

    /// As [`current`](Self::current), or `None` if the exiting thread has given its number up, or
    /// the memory for a number is refused.
    ///
    /// After a `Some` the number stays this thread's even without the handle: until the thread starts
    /// to exit or, in a destructor, until that destructor returns.
    ///
    /// ```
    /// use renaming_registry::ThreadIndex;
    ///
    /// match ThreadIndex::try_current() {
    ///     Some(me) => println!("use the cache of thread {}", me.get()),
    ///     None => println!("use the shared cache"),
    /// }
    /// ```
    #[inline]
    #[must_use]
    pub fn try_current() -> Option<Self> {
        let life = || LEASE.with(|lease| lease.life.get());
        match life() {
            Life::Running => Self::share(),
            Life::Unnumbered => Self::take().filter(|_| life() == Life::Running),
            Life::Exiting => None,
        }
    }

    /// The number of [`try_current`](Self::try_current) if the thread has one already, or else `usize::MAX`,
    /// in one load.
    #[doc(hidden)] // For the workspace's own crates, and no part of the stable API.
    #[inline(always)]
    pub fn settled() -> usize {
        SETTLED.with(Cell::get)
    }

    /// The number. It is this thread's for as long as the handle lives.
    #[inline]
    pub fn get(&self) -> usize {
        self.index
    }

    /// Another share, if the thread has a number.
    #[inline]
    fn share() -> Option<Self> {
        let (shares, index) = LEASE.with(|lease| (lease.shares.get(), lease.index.get()));
        (shares > 0).then(|| {
            LEASE.with(|lease| lease.shares.set(shares + 1));
            Self { index, on_this_thread: PhantomData }
        })
    }

    #[cold]
    fn take() -> Option<Self> {
        let (index, ()) = NUMBERS.acquire_lowest(()).ok()?;
        // That may have allocated, and the allocator may have asked for a number.
        if let Some(share) = Self::share() {
            Self::give_back(index);
            return Some(share);
        }
        LEASE.with(|lease| {
            lease.shares.set(1);
            lease.index.set(index);
            if lease.life.replace(Life::Exiting) == Life::Unnumbered && AtExit::register() {
                lease.life.set(Life::Running);
                SETTLED.set(index);
                lease.shares.set(lease.shares.get() + 1);
            }
        });
        Some(Self { index, on_this_thread: PhantomData })
    }

    #[cold]
    fn give_back(index: usize) {
        // SAFETY: this thread held the name, and the last share is gone.
        unsafe { NUMBERS.release(index) }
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
