//! A byte for each id, read a cache line at a time.
//!
//! A small allocator spreads its ids over more lines, so that each core can have its own. The bytes
//! between them are `OUT` for ever. An *offset* is the place of a byte, and an id is an offset shifted down.

use alloc::vec::Vec;
use core::slice;

use renaming_core::memory::Ordering::Acquire;
use renaming_core::memory::{Atomic, Memory};
use renaming_core::{SizeError, try_boxed_slice};

pub(crate) const FREE: u8 = 0;
/// The only state with its lowest bit set, which is the bit that a look at a line reads.
pub(crate) const OUT: u8 = 1;
/// Free, and to be passed over once: see the `delayed` module.
pub(crate) const RESTING: u8 = 2;

pub(crate) const LINE: usize = 64;
const LINES_PER_CORE: usize = 4;
const FEWEST_LINES: usize = 16;

pub(crate) struct Slots<M: Memory> {
    /// A cache line boundary in `_storage`, with `len` bytes after it.
    bytes: *const Atomic<u8, M>,
    len: usize,
    pub(crate) shift: u32,
    /// A `Vec`, because moving a `Box` would invalidate the pointer into it.
    _storage: Vec<Atomic<u8, M>>,
}

// SAFETY: the pointer leads only to atomics that the struct owns.
unsafe impl<M: Memory> Send for Slots<M> {}
// SAFETY: as for `Send`.
unsafe impl<M: Memory> Sync for Slots<M> {}

impl<M: Memory> Slots<M> {
    /// `bound` free ids, spread out for `cores` if that is given, and otherwise packed.
    pub(crate) fn new(bound: usize, cores: Option<usize>) -> Result<Self, SizeError> {
        let wanted = cores.map_or(0, |cores| LINE * FEWEST_LINES.max(LINES_PER_CORE * cores));
        let shift = (0..LINE.ilog2()).take_while(|&shift| bound << shift < wanted).count() as u32;
        let len = if cores.is_some() { (bound << shift).next_multiple_of(LINE) } else { bound };
        // A model checker's words are no bytes, and it pays for each.
        let slack = if size_of::<Atomic<u8, M>>() == 1 { LINE } else { 0 };
        let mut storage = try_boxed_slice(len + slack, |_| Atomic::new(OUT))?.into_vec();
        let start = storage.as_ptr().addr().wrapping_neg() % slack.max(1);
        (0..bound).for_each(|id| storage[start + (id << shift)] = Atomic::new(FREE));
        Ok(Self { bytes: storage.as_ptr().wrapping_add(start), len, shift, _storage: storage })
    }

    #[inline(always)]
    pub(crate) fn bytes(&self) -> &[Atomic<u8, M>] {
        // SAFETY: the constructor left that many after the pointer, in storage that `self` owns.
        unsafe { slice::from_raw_parts(self.bytes, self.len) }
    }

    #[inline]
    pub(crate) fn lines(&self) -> usize {
        self.len.div_ceil(LINE)
    }

    /// Test-and-set. Acquire pairs with the write that freed the id.
    #[inline(always)]
    pub(crate) fn win(slot: &Atomic<u8, M>) -> bool {
        slot.swap(OUT, Acquire) != OUT
    }

    /// Bit i says whether the byte i of the line is an id that is not out.
    #[inline(always)]
    pub(crate) fn free_in(&self, line: usize) -> u64 {
        let bytes = &self.bytes()[line * LINE..self.len.min(line * LINE + LINE)];
        !Atomic::low_bits(bytes) & (u64::MAX >> (LINE - bytes.len()))
    }

    /// Bit i says whether an id can lie at the byte i of a line.
    #[inline]
    pub(crate) fn places(&self) -> u64 {
        const EVERY: [u64; 7] = [
            u64::MAX,
            0x5555_5555_5555_5555,
            0x1111_1111_1111_1111,
            0x0101_0101_0101_0101,
            0x0001_0001_0001_0001,
            0x0000_0001_0000_0001,
            1,
        ];
        EVERY[self.shift as usize]
    }

    /// Goes once round from the offset `from`, and offers `take` each offset that it reads as not out.
    #[inline(always)]
    pub(crate) fn sweep(&self, from: usize, mut take: impl FnMut(usize) -> bool) -> Option<usize> {
        let (mut line, mut ahead) = (from / LINE, u64::MAX << (from % LINE));
        // The first line comes again at the end, for what lies before `from`.
        for _ in 0..self.lines() + usize::from(from % LINE > 0) {
            let mut free = self.free_in(line) & ahead;
            while free != 0 {
                let offset = line * LINE + free.trailing_zeros() as usize;
                if take(offset) {
                    return Some(offset);
                }
                free &= free - 1;
            }
            (line, ahead) = (if line + 1 < self.lines() { line + 1 } else { 0 }, u64::MAX);
        }
        None
    }
}
