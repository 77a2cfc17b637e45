//! Reading many one-byte atomics at once, on x86-64.
//!
//! In Rust's memory model it is undefined for a wide atomic load to race with a one-byte store. Inline
//! assembly is outside that rule: it may do whatever some Rust code could have done. On x86-64 a vector
//! load reads each of its bytes atomically and ahead of every later access, so it does just what an
//! `Acquire` load of each byte does, in some order.

use core::arch::asm;
use core::arch::x86_64::{
    __m128i, _mm_cmpeq_epi8, _mm_movemask_epi8, _mm_or_si128, _mm_packus_epi16, _mm_setzero_si128,
    _mm_slli_epi16,
};
use core::sync::atomic::AtomicU8;

/// As [`Memory::low_bits`](super::Memory::low_bits), for 64 bytes.
#[inline(always)]
pub(super) fn low_bits(bytes: &[AtomicU8; 64]) -> u64 {
    lowest_of_each(load(bytes))
}

/// As [`Memory::spaced_flags`](super::Memory::spaced_flags).
#[inline(always)]
pub(super) fn spaced_flags(bytes: &[AtomicU8]) -> Option<u64> {
    let by_2 = |at| halve(load_at(bytes, at), load_at(bytes, at + 64));
    let by_4 = |at| halve(by_2(at), by_2(at + 128));
    Some(lowest_of_each(match bytes.len() {
        64 => load_at(bytes, 0),
        128 => by_2(0),
        256 => by_4(0),
        512 => halve(by_4(0), by_4(256)),
        _ => return None,
    }))
}

/// How many bytes from the start were read as zero, in whole blocks.
#[inline(always)]
pub(super) fn leading_zero_bytes(bytes: &[AtomicU8]) -> usize {
    const BLOCK: usize = 256;
    // SAFETY: this module is built only with SSE2.
    let or = |a, b| unsafe { _mm_or_si128(a, b) };
    let is_zero = |block: &&[AtomicU8]| {
        let line = |at| {
            let [a, b, c, d] = load_at(block, at);
            or(or(a, b), or(c, d))
        };
        let any = or(or(line(0), line(64)), or(line(128), line(192)));
        // SAFETY: as above.
        unsafe { _mm_movemask_epi8(_mm_cmpeq_epi8(any, _mm_setzero_si128())) == 0xffff }
    };
    BLOCK * bytes.chunks_exact(BLOCK).take_while(is_zero).count()
}

#[inline(always)]
fn load_at(bytes: &[AtomicU8], at: usize) -> [__m128i; 4] {
    load(bytes[at..].first_chunk().expect("the length was matched"))
}

#[inline(always)]
fn load(bytes: &[AtomicU8; 64]) -> [__m128i; 4] {
    let (a, b, c, d);
    // SAFETY: it reads the 64 atomics and nothing else. It is not marked `readonly`, so that the compiler
    // moves no later access ahead of it.
    unsafe {
        asm!(
            "movdqu {a}, [{bytes}]",
            "movdqu {b}, [{bytes} + 16]",
            "movdqu {c}, [{bytes} + 32]",
            "movdqu {d}, [{bytes} + 48]",
            bytes = in(reg) bytes,
            a = out(xmm_reg) a,
            b = out(xmm_reg) b,
            c = out(xmm_reg) c,
            d = out(xmm_reg) d,
            options(nostack, preserves_flags),
        );
    }
    [a, b, c, d]
}

/// The even bytes of 128, whose odd bytes are zero.
#[inline(always)]
fn halve([a, b, c, d]: [__m128i; 4], [e, f, g, h]: [__m128i; 4]) -> [__m128i; 4] {
    // SAFETY: this module is built only with SSE2.
    let pack = |low, high| unsafe { _mm_packus_epi16(low, high) };
    [pack(a, b), pack(c, d), pack(e, f), pack(g, h)]
}

#[inline(always)]
fn lowest_of_each([a, b, c, d]: [__m128i; 4]) -> u64 {
    // SAFETY: this module is built only with SSE2.
    let bits = |bytes| u64::from(unsafe { _mm_movemask_epi8(_mm_slli_epi16::<7>(bytes)) } as u16);
    bits(a) | (bits(b) << 16) | (bits(c) << 32) | (bits(d) << 48)
}
