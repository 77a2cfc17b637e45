//! The algorithm.
//!
//! A name is the index of a test-and-set slot. For capacity n there are 2n slots, cut into levels
//! of 3n/2, n/4, n/8 and so on. Acquire tries random slots in level 0, then in level 1, and so on
//! down, and keeps the first that it wins. Level 0 is at most two thirds full, and few acquires
//! reach a deeper level, so those stay nearly empty. Release clears the slot, and collect reads them all.
//!
//! Behind the levels is a backup of n slots, tried from left to right. To pass slot i, a thread
//! must see it held by another, so at most n - i - 1 threads are ever beyond it and the last slot
//! is free for whoever reaches it. That makes acquire wait-free with no appeal to luck.
//!
//! ```text
//! | level 0                      | level 1 | 2  | 3 |.| backup              |
//! 0                            3n/2      7n/4        2n                    3n
//! ```

use core::{mem, ops::Range, slice};

use renaming_core::memory::Ordering::{Acquire, Relaxed, Release, SeqCst};
use renaming_core::memory::{Atomic, Memory, Visit};
use renaming_core::{Caller, Full, Seen};

use crate::layout::Layout;
use crate::stats::{Occupancy, Tally};

pub(crate) const FREE: u8 = 0;
const HELD: u8 = 1;

/// Test-and-set. Acquire pairs with the store in `free`.
#[inline(always)]
#[track_caller]
pub(crate) fn win<M: Memory>(slot: &Atomic<u8, M>) -> bool {
    slot.swap(HELD, Acquire) == FREE
}

/// A random slot of `level`.
#[inline(always)]
fn draw(level: &Range<usize>, caller: &Caller, tally: &mut impl Tally) -> usize {
    tally.count(|probes| probes.draws += 1);
    level.start + caller.below(level.end - level.start)
}

/// The slots of a LevelArray, wherever they are stored.
///
/// A pointer and not a slice, so that it is passed in two registers.
#[derive(Clone, Copy)]
pub(crate) struct Levels<'a, M: Memory> {
    bytes: *const Atomic<u8, M>,
    pub(crate) layout: &'a Layout,
}

impl<'a, M: Memory> Levels<'a, M> {
    /// # Safety
    ///
    /// There are `layout.bytes()` atomics from `bytes` on, and they live for `'a`.
    #[inline(always)]
    pub(crate) unsafe fn new(bytes: *const Atomic<u8, M>, layout: &'a Layout) -> Self {
        Self { bytes, layout }
    }

    /// The paper's Get, in which a draw tries `WIDTH` neighbouring slots. In the paper that is 1. It goes
    /// on from a caller that has `drawn` in level 0 already.
    // Out of line, but not cold: the paper's configuration comes here whenever its first draw fails.
    #[inline(never)]
    pub(crate) fn get<const WIDTH: usize>(
        self,
        mut drawn: u16,
        caller: &Caller,
        tally: &mut impl Tally,
    ) -> Result<usize, Full> {
        for (i, level) in self.layout.levels().enumerate() {
            for _ in mem::take(&mut drawn)..self.layout.config.probes.at(i) {
                let first = draw(&level, caller, tally);
                let more = (WIDTH - 1).min(level.end - first - 1);
                if let Some(name) =
                    (first..=first + more).find(|&slot| self.test_and_set(slot, tally))
                {
                    return Ok(name);
                }
            }
        }
        self.get_from_backup(tally)
    }

    /// The way in for the paper's configuration. Most acquires end with their first draw, so that one is
    /// inlined, as all of an acquire is in the simpler arrays that the paper compares.
    #[inline(always)]
    pub(crate) fn get_untuned(
        self,
        caller: &Caller,
        tally: &mut impl Tally,
    ) -> Result<usize, Full> {
        let name = draw(&(0..self.layout.level_0_len()), caller, tally);
        tally.count(|probes| probes.slots += 1);
        // SAFETY: level 0 is in the namespace.
        let slot = unsafe { self.slot_unchecked(name) };
        if slot.load(Relaxed) == FREE && win(slot) {
            Ok(name)
        } else {
            self.get::<1>(1, caller, tally)
        }
    }

    #[inline(always)]
    pub(crate) fn test_and_set(self, index: usize, tally: &mut impl Tally) -> bool {
        let slot = self.slot(index);
        tally.count(|probes| probes.slots += 1);
        // The load spares a held slot's cache line.
        slot.load(Relaxed) == FREE && win(slot)
    }

    #[cold]
    fn get_from_backup(self, tally: &mut impl Tally) -> Result<usize, Full> {
        tally.count(|probes| probes.used_backup = true);
        // Relaxed: a scan that must see the name comes after this acquire, and so after this store.
        if self.backup_used().load(Relaxed) == FREE {
            self.backup_used().store(HELD, Relaxed);
        }
        // In the levels a stale "held" wastes a probe. Here it could refuse a name within the
        // capacity, because the counting argument needs all threads to agree on one order of
        // events. The fence puts this thread's earlier releases in that order, and SeqCst the rest.
        M::fence(SeqCst);
        let won = self.layout.backup().find(|&index| {
            tally.count(|probes| probes.slots += 1);
            let slot = self.slot(index);
            slot.load(SeqCst) == FREE && slot.compare_exchange(FREE, HELD, SeqCst, SeqCst).is_ok()
        });
        won.ok_or(Full)
    }

    /// The paper's Free.
    ///
    /// # Safety
    ///
    /// The caller holds the name `index`.
    #[inline(always)]
    pub(crate) unsafe fn free(self, index: usize) {
        // SAFETY: a held name is in the namespace.
        let slot = unsafe { self.slot_unchecked(index) };
        // Release pairs with the next holder's test-and-set, and with the loads of `collect`.
        slot.store(FREE, Release);
    }

    /// One stride of the paper's Collect.
    #[inline]
    pub(crate) fn collect(self, from: usize) -> Option<Seen> {
        let backup = self.layout.backup();
        self.first_held(from..backup.start).or_else(|| {
            let used = self.backup_used().load(Relaxed) == HELD;
            used.then(|| self.first_held(from.max(backup.start)..backup.end))?
        })
    }

    /// Goes through the slots 64 at a time, until some are held.
    #[inline]
    fn first_held(self, indices: Range<usize>) -> Option<Seen> {
        let (mut first, end, spacing) = (indices.start, indices.end, self.layout.spacing);
        while first < end {
            // Most of an array is free, and it is quicker to learn that than which slots are held.
            let free = Atomic::leading_zero_flags(self.bytes_of(first..end), spacing);
            if free == end - first {
                break;
            }
            first += free / 64 * 64;
            let len = 64.min(end - first);
            let bits = self.stride(first, len);
            if bits != 0 {
                return Some(Seen::run(first, len, bits));
            }
            first += len;
        }
        None
    }

    /// Which of the `len` slots from `first` are held, with no branch on their values.
    #[inline(never)]
    fn stride(self, first: usize, len: usize) -> u64 {
        let bytes = self.bytes_of(first..first + len);
        // SAFETY: `bytes_of` has checked the slots.
        let one_by_one = |len| unsafe { self.held_bits(first, len) };
        // The first arm is compiled with what it knows, and unrolled.
        match len {
            64 => Atomic::spaced_flags(bytes).unwrap_or_else(|| one_by_one(64)),
            _ => one_by_one(len),
        }
    }

    /// The slots `indices` and the gaps after them, which stay zero.
    #[inline(always)]
    fn bytes_of(self, indices: Range<usize>) -> &'a [Atomic<u8, M>] {
        assert!(indices.start <= indices.end && indices.end <= self.layout.namespace());
        let spacing = self.layout.spacing;
        // SAFETY: `layout.bytes()` has room for the namespace at this spacing.
        unsafe {
            slice::from_raw_parts(self.bytes.add(indices.start * spacing), indices.len() * spacing)
        }
    }

    /// Bit i says whether the slot `first + i` is held. Each eight are summed apart from the rest, so
    /// that the processor can work on several sums at once.
    ///
    /// # Safety
    ///
    /// The `len` slots from `first` are in the namespace.
    #[inline(always)]
    unsafe fn held_bits(self, first: usize, len: usize) -> u64 {
        let bits_of = |slots: Range<usize>| {
            u64::from(slots.rev().fold(0_u8, |bits, slot| {
                // SAFETY: the caller vouches for the slot.
                let slot = unsafe { self.slot_unchecked(first + slot) };
                // Acquire pairs with `free`: a scanner that misses a holder sees all that it did.
                bits * 2 + slot.load(Acquire)
            }))
        };
        let eights = (0..len / 8).rev().map(|eight| bits_of(8 * eight..8 * eight + 8));
        eights.fold(bits_of(len / 8 * 8..len), |bits, eight| bits << 8 | eight)
    }

    pub(crate) fn occupancy(self, indices: Range<usize>) -> Occupancy {
        let held = indices.clone().filter(|&index| self.slot(index).load(Relaxed) == HELD).count();
        Occupancy { first: indices.start, slots: indices.len(), held }
    }

    pub(crate) fn inspect(self, visit: &mut Visit<'_>) {
        for (level, indices) in self.layout.levels().enumerate() {
            for (slot, index) in indices.enumerate() {
                visit(self.slot(index), format_args!("level {level} slot {slot}"));
            }
        }
        for (slot, index) in self.layout.backup().enumerate() {
            visit(self.slot(index), format_args!("backup slot {slot}"));
        }
        visit(self.backup_used(), format_args!("backup used"));
    }

    /// Set for good by the first acquire to reach the backup. Until then collect skips the backup.
    #[inline]
    fn backup_used(self) -> &'a Atomic<u8, M> {
        self.slot(self.layout.namespace())
    }

    #[inline]
    pub(crate) fn slot(self, index: usize) -> &'a Atomic<u8, M> {
        assert!(index <= self.layout.namespace());
        // SAFETY: checked just now.
        unsafe { self.slot_unchecked(index) }
    }

    /// # Safety
    ///
    /// `index` is in the namespace, or is the place of the flag after it.
    #[inline(always)]
    pub(crate) unsafe fn slot_unchecked(self, index: usize) -> &'a Atomic<u8, M> {
        // SAFETY: `layout.bytes()` has room for all of those at this spacing.
        unsafe { self.byte(index * self.layout.spacing) }
    }

    /// # Safety
    ///
    /// `offset` is below `layout.bytes()`.
    #[inline(always)]
    pub(crate) unsafe fn byte(self, offset: usize) -> &'a Atomic<u8, M> {
        // SAFETY: `new` was promised that many.
        unsafe { &*self.bytes.add(offset) }
    }
}
