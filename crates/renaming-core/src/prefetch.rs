//! Asking the processor for a cache line ahead of its use. Any address is harmless. Off x86-64 these
//! do nothing.

/// Starts to fetch the line at `address`, to be read.
#[inline(always)]
pub fn for_read<T>(address: *const T) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: SSE is enabled, and the instruction cannot fault.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) };
    }
    let _ = address;
}

/// Starts to fetch the line at `address`, and to take it from other cores.
#[inline(always)]
pub fn for_write<T>(address: *const T) {
    // SAFETY: the instruction changes no memory, register or flag, and cannot fault. Processors that
    // lack it do nothing.
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    unsafe {
        core::arch::asm!("prefetchw [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}
