//! Measures memory by counting what the allocator hands out.

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed};

use parking_lot::Mutex;

static COUNTING: AtomicBool = AtomicBool::new(false);
static LIVE: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

/// The system allocator, able to count. Results have a `bytes` figure only in a program that uses it:
///
/// ```
/// #[global_allocator]
/// static METER: renaming_harness::Meter = renaming_harness::Meter;
///
/// # fn main() -> Result<(), renaming_harness::Error> {
/// # let mut settings = renaming_harness::Settings::quick();
/// # settings.algorithms = vec!["levelarray".into(), "bitmap".into()];
/// # (settings.workloads, settings.threads) = (vec!["single".into()], vec![1]);
/// let results = renaming_harness::Renamings::new().compare(&settings)?;
/// assert!(results.rows[0].metrics["bytes"] > 0.0);
/// # Ok(())
/// # }
/// ```
///
/// It counts only while memory is being measured, which is never during a timed run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Meter;

/// Heap bytes, over all threads, relative to the start of a measurement.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Usage {
    /// At its end.
    pub kept: usize,
    /// At the highest point.
    pub peak: usize,
}

impl Meter {
    /// Runs `build`, and gives the bytes that its result takes, inline and on the heap.
    pub fn bytes<T, E>(build: impl FnOnce() -> Result<T, E>) -> Result<(T, Option<f64>), E> {
        let (built, usage) = Self::measure(build);
        Ok((built?, usage.map(|usage| (size_of::<T>() + usage.kept) as f64)))
    }

    /// Runs `build` and says what it allocated, if `Meter` is the global allocator.
    pub fn measure<T>(build: impl FnOnce() -> T) -> (T, Option<Usage>) {
        let (mut build, mut built) = (Some(build), None);
        let usage = usage_of(&mut || built = build.take().map(|build| build()));
        (built.expect("it was called"), usage)
    }
}

/// It is not generic, so that it is compiled once.
fn usage_of(work: &mut dyn FnMut()) -> Option<Usage> {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock();
    PEAK.store(0, Relaxed);
    LIVE.store(0, Relaxed);
    COUNTING.store(true, Relaxed);
    drop(black_box(Box::new(0_u8)));
    let installed = PEAK.swap(0, Relaxed) > 0;
    work();
    COUNTING.store(false, Relaxed);
    let bytes = |count: &AtomicIsize| count.load(Relaxed).try_into().unwrap_or(0);
    installed.then(|| Usage { kept: bytes(&LIVE), peak: bytes(&PEAK) })
}

#[inline]
fn count(change: isize) {
    if COUNTING.load(Relaxed) {
        PEAK.fetch_max(LIVE.fetch_add(change, Relaxed).wrapping_add(change), Relaxed);
    }
}

// SAFETY: every call is passed to `System` unchanged, and counting neither allocates nor panics.
unsafe impl GlobalAlloc for Meter {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller's promise is passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller's promise is passed on.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: the caller's promise is passed on.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        count(new_size as isize - layout.size() as isize);
        // SAFETY: the caller's promise is passed on.
        unsafe { System.realloc(block, layout, new_size) }
    }
}
