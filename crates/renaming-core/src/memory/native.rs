//! The hardware's shared memory.

use core::cell::UnsafeCell;
use core::sync::atomic::AtomicU8;

use super::backend::RawPlain;
use super::{Memory, Ordering, Word};
use crate::Caller;

/// The hardware's shared memory: the default of every algorithm.
///
/// Without `std` there are no thread-locals, so threads share a small static table of [`Caller`]s,
/// chosen by stack address. Two threads that land on one entry are slower, and still correct.
///
/// ```
/// use renaming_core::memory::{Memory, Native};
///
/// let die = Native::with_caller(|caller| 1 + caller.below(6));
/// assert!((1..=6).contains(&die));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Native;

/// After this many rounds of doubling, a waiter gives up its core instead of spinning.
const SPIN_ROUNDS: u32 = 6;

// SAFETY: these are the atomics, the fence and the cell of `core`.
unsafe impl Memory for Native {
    type Atomic<T: Word> = T::Hardware;
    type Plain<T> = UnsafeCell<T>;

    #[inline(always)]
    fn fence(order: Ordering) {
        core::sync::atomic::fence(order);
    }

    /// A locked instruction is the very fence that `fence(SeqCst)` compiles to, so only the compiler
    /// is left to restrain.
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    #[inline(always)]
    fn fence_after_update() {
        core::sync::atomic::compiler_fence(Ordering::SeqCst);
    }

    #[cfg(renaming_wide_loads)]
    #[inline(always)]
    fn low_bits(bytes: &[AtomicU8]) -> u64 {
        match bytes.try_into() {
            Ok(line) => super::wide::low_bits(line),
            Err(_) => super::kind::low_bits_one_by_one(bytes),
        }
    }

    #[cfg(renaming_wide_loads)]
    #[inline(always)]
    fn spaced_flags(bytes: &[AtomicU8]) -> Option<u64> {
        super::wide::spaced_flags(bytes)
    }

    #[inline]
    fn leading_zero_flags(bytes: &[AtomicU8], spacing: usize) -> usize {
        #[cfg(renaming_wide_loads)]
        if spacing <= 8 {
            return super::wide::leading_zero_bytes(bytes) >> spacing.trailing_zeros();
        }
        // Each arm has its addresses as constants.
        match spacing {
            1 => zero_groups::<1>(bytes),
            2 => zero_groups::<2>(bytes),
            4 => zero_groups::<4>(bytes),
            8 => zero_groups::<8>(bytes),
            16 => zero_groups::<16>(bytes),
            32 => zero_groups::<32>(bytes),
            64 => zero_groups::<64>(bytes),
            128 => zero_groups::<128>(bytes),
            _ => 0,
        }
    }

    #[inline]
    fn pause(attempt: u32) {
        #[cfg(feature = "std")]
        if attempt > SPIN_ROUNDS {
            return std::thread::yield_now();
        }
        for _ in 0..1 << attempt.min(SPIN_ROUNDS) {
            core::hint::spin_loop();
        }
    }

    #[cfg(feature = "std")]
    #[inline(always)]
    fn with_caller<R>(f: impl FnOnce(&Caller) -> R) -> R {
        // Constant and without a destructor, so it is usable for the whole life of the thread.
        std::thread_local!(static CALLER: Caller = const { Caller::new() });
        // Taking the address out keeps `f` away from `LocalKey::with`, which is not always inlined.
        let caller = CALLER.with(core::ptr::from_ref);
        // SAFETY: a thread-local that is never destroyed outlives every call on its thread.
        f(unsafe { &*caller })
    }

    #[inline(always)]
    fn thread_number(of_real_thread: impl FnOnce() -> Option<usize>) -> Option<usize> {
        of_real_thread()
    }

    #[cfg(feature = "std")]
    fn cores() -> Option<usize> {
        super::cores::count()
    }

    #[cfg(not(feature = "std"))]
    #[inline]
    fn with_caller<R>(f: impl FnOnce(&Caller) -> R) -> R {
        use crossbeam_utils::CachePadded;

        static CALLERS: [CachePadded<Caller>; 8] = [const { CachePadded::new(Caller::new()) }; 8];
        let on_stack = 0_u8;
        let page = (core::ptr::from_ref(&on_stack).addr() >> 12) as u32;
        f(&CALLERS[(page.wrapping_mul(0x9e37_79b9) >> 29) as usize])
    }
}

/// [`Memory::leading_zero_flags`], with one branch for each 16 flags.
#[inline(always)]
fn zero_groups<const SPACING: usize>(bytes: &[AtomicU8]) -> usize {
    const GROUP: usize = 16;
    let is_zero = |group: &&[AtomicU8]| {
        let flag = |i: usize| group[i * SPACING].load(Ordering::Acquire);
        (0..GROUP / 2).fold(0, |any, i| any | (flag(2 * i) | flag(2 * i + 1))) == 0
    };
    GROUP * bytes.chunks_exact(GROUP * SPACING).take_while(is_zero).count()
}

impl<T> RawPlain<T> for UnsafeCell<T> {
    #[inline(always)]
    fn new(value: T) -> Self {
        Self::new(value)
    }

    #[inline(always)]
    fn with<R>(&self, f: impl FnOnce(*const T) -> R) -> R {
        f(self.get())
    }

    #[inline(always)]
    fn with_mut<R>(&self, f: impl FnOnce(*mut T) -> R) -> R {
        f(self.get())
    }

    #[inline(always)]
    fn into_inner(self) -> T {
        self.into_inner()
    }
}
