//! The slots, in runs of a cache line each, and the scan over them.

use alloc::{boxed::Box, vec::Vec};
use core::slice;

use renaming_core::memory::Ordering::{Acquire, Relaxed, Release};
use renaming_core::memory::{Atomic, Memory, Visit};
use renaming_core::{Seen, SizeError, try_boxed_slice};

use crate::config::Shape;
use crate::marks::Marks;

pub(crate) const FREE: u8 = 0;
pub(crate) const HELD: u8 = 1;

/// In a leasable run, the bit of slot 0. That slot is no name: it is held while the run has an owner.
pub(crate) const OWNED: u64 = 1;

const LINE: usize = 64;

pub(crate) struct Runs<M: Memory> {
    /// A cache line boundary in `_storage`, with `count` whole runs after it.
    slots: *const Atomic<u8, M>,
    count: usize,
    pub(crate) shape: Shape,
    pub(crate) marks: Marks<M>,
    /// For each leasable run, the next that the same lease owns. Only its owner uses it.
    pub(crate) links: Box<[Atomic<u32, M>]>,
    /// Which of each thread's sets of hints this array uses.
    pub(crate) lane: usize,
    /// A `Vec`, because moving a `Box` would invalidate the pointer into it.
    _storage: Vec<Atomic<u8, M>>,
}

// SAFETY: the pointer leads only to atomics that the struct owns.
unsafe impl<M: Memory> Send for Runs<M> {}
// SAFETY: as for `Send`.
unsafe impl<M: Memory> Sync for Runs<M> {}

impl<M: Memory> Runs<M> {
    pub(crate) fn new(shape: Shape) -> Result<Self, SizeError> {
        let count = shape.runs();
        // A model checker's words are no bytes, and it pays for each.
        let slack = if size_of::<Atomic<u8, M>>() == 1 { LINE } else { 0 };
        let storage = try_boxed_slice((count << shape.shift) + slack, |_| Atomic::new(FREE))?;
        let storage = storage.into_vec();
        let start = storage.as_ptr().addr().wrapping_neg() % slack.max(1);
        Ok(Self {
            slots: storage.as_ptr().wrapping_add(start),
            count,
            shape,
            marks: Marks::new(count)?,
            links: try_boxed_slice(shape.leasable, |_| Atomic::new(0))?,
            lane: renaming_core::Caller::next_lane(),
            _storage: storage,
        })
    }

    /// # Safety
    ///
    /// `index` is in the namespace.
    #[inline(always)]
    pub(crate) unsafe fn slot(&self, index: usize) -> &Atomic<u8, M> {
        // SAFETY: the runs cover the namespace.
        unsafe { &*self.slots.add(index) }
    }

    #[inline(always)]
    pub(crate) fn run(&self, run: usize) -> &[Atomic<u8, M>] {
        assert!(run < self.count);
        let first = run << self.shape.shift;
        // SAFETY: checked just now.
        unsafe { slice::from_raw_parts(self.slots.add(first), self.shape.run_length()) }
    }

    /// Bit i says whether slot i of the run is free. The loads acquire the releases that they see.
    #[inline(always)]
    pub(crate) fn free_slots(&self, run: usize) -> u64 {
        !Atomic::low_bits(self.run(run)) & self.all_slots()
    }

    /// A bit for each slot of a run.
    #[inline(always)]
    pub(crate) fn all_slots(&self) -> u64 {
        u64::MAX >> (64 - self.shape.run_length())
    }

    /// Test-and-set, and if that wins, shows the slot's run to scans.
    ///
    /// # Safety
    ///
    /// `index` is in the namespace.
    #[inline(always)]
    pub(crate) unsafe fn win(&self, index: usize) -> bool {
        // SAFETY: the caller's promise is passed on. Acquire pairs with `release`.
        let won = unsafe { self.slot(index) }.swap(HELD, Acquire) == FREE;
        if won {
            self.marks.mark(index >> self.shape.shift);
        }
        won
    }

    /// Gives back a name, or a run.
    ///
    /// # Safety
    ///
    /// The caller holds the slot `index`.
    #[inline(always)]
    pub(crate) unsafe fn release(&self, index: usize) {
        // SAFETY: a held slot is in the namespace.
        unsafe { self.slot(index) }.store(FREE, Release);
    }

    /// One stride of a collect: the next marked run in which a name is held.
    #[inline]
    pub(crate) fn collect(&self, mut from: usize) -> Option<Seen> {
        let (shift, length) = (self.shape.shift, self.shape.run_length());
        loop {
            let run = self.marks.next_marked(from >> shift)?;
            let held = Atomic::low_bits(self.run(run));
            if held == 0 {
                self.marks.unmark_if(run, || self.is_empty(run));
            }
            let names = if run < self.shape.leasable { held & !OWNED } else { held };
            let skipped = from.saturating_sub(run << shift);
            if names >> skipped != 0 {
                return Some(Seen::run(
                    (run << shift) + skipped,
                    length - skipped,
                    names >> skipped,
                ));
            }
            from = (run + 1) << shift;
        }
    }

    /// Slot 0 is read first. If a lease has left, the names that it took are then in view.
    fn is_empty(&self, run: usize) -> bool {
        let slots = self.run(run);
        slots[0].load(Acquire) == FREE && Atomic::low_bits(slots) == 0
    }

    pub(crate) fn inspect(&self, visit: &mut Visit<'_>) {
        let backup = self.shape.leasable + self.shape.common;
        for run in 0..self.count {
            for (offset, slot) in self.run(run).iter().enumerate() {
                if run >= backup {
                    let offset = ((run - backup) << self.shape.shift) + offset;
                    visit(slot, format_args!("backup slot {offset}"));
                } else if run >= self.shape.leasable {
                    visit(slot, format_args!("common run {run} slot {offset}"));
                } else if offset == 0 {
                    visit(slot, format_args!("run {run} owned"));
                } else {
                    visit(slot, format_args!("run {run} slot {offset}"));
                }
            }
        }
        for (run, link) in self.links.iter().enumerate() {
            visit(link, format_args!("run {run} link"));
        }
        self.marks.inspect(visit);
    }

    /// The run after `run` in its lease's ring. Relaxed, since only the owner reads or writes it.
    pub(crate) fn link(&self, run: usize) -> usize {
        self.links[run].load(Relaxed) as usize
    }
}
