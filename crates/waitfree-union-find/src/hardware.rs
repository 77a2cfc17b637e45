//! Hints that make random access to a large table cheaper. No result depends on them.

use alloc::vec::Vec;

use renaming_core::{SizeError, try_boxed_slice};

/// An empty vector with room for exactly `len` items, on huge pages if the system grants them.
pub(crate) fn reserve<T>(len: usize) -> Result<Vec<T>, SizeError> {
    let mut table = Vec::new();
    while table.try_reserve_exact(len).is_err() {
        // The same request again, through the function that can name the refusal.
        try_boxed_slice(len, |_| core::mem::MaybeUninit::<T>::uninit())?;
    }
    #[cfg(all(feature = "std", target_os = "linux", not(miri)))]
    ask_for_huge_pages(table.spare_capacity_mut());
    Ok(table)
}

/// With small pages, nearly every access to a table of many megabytes also misses the TLB.
#[cfg(all(feature = "std", target_os = "linux", not(miri)))]
fn ask_for_huge_pages<T>(room: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;

    let start = room.as_mut_ptr().cast::<libc::c_void>();
    let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
    let bytes = size_of_val(room).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if bytes > 0 {
        // SAFETY: the range lies inside `room`, and this advice leaves its contents alone. If the
        // kernel declines, the pages stay small.
        unsafe { libc::madvise(start.wrapping_byte_add(skipped), bytes, libc::MADV_HUGEPAGE) };
    }
}

/// Starts to load `table[at]` into the cache, on x86-64. `at` may be out of range.
#[inline(always)]
pub(crate) fn prefetch<T>(table: &[T], at: u32) {
    let _address = table.as_ptr().wrapping_add(at as usize);
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: SSE is enabled, and a prefetch of any address is harmless.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(_address.cast()) };
    }
}
