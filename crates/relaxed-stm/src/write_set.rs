//! The writes that an attempt has put off until its commit.

use foldhash::HashMap;
use renaming_core::memory::Memory;
use smallvec::SmallVec;

use crate::lock::Stamp;
use crate::value::{Free, Garbage};
use crate::var::Slot;

/// Up to this many writes need no allocation, and are searched one by one.
const FEW: usize = 8;

pub(crate) struct Write<'t, M: Memory> {
    pub(crate) slot: &'t Slot<M>,
    /// The new value. A commit exchanges a box for the one that it replaces.
    pub(crate) word: u64,
    /// Set while `word` is a box that this entry owns.
    pub(crate) free: Option<Free>,
    /// What the lock held, once the commit has taken it.
    pub(crate) before: Stamp,
}

impl<M: Memory> Write<'_, M> {
    /// Takes the box out, if there is one. The caller keeps it for as long as it may be in use.
    #[inline]
    pub(crate) fn take_box(&mut self) -> Option<Garbage> {
        // SAFETY: `free` came with the variable's type, and taking it leaves no other owner.
        self.free.take().map(|free| unsafe { Garbage::new(self.word, free) })
    }
}

impl<M: Memory> Drop for Write<'_, M> {
    #[inline]
    fn drop(&mut self) {
        drop(self.take_box());
    }
}

/// One entry a variable, in the order of their first writes.
pub(crate) struct WriteSet<'t, M: Memory> {
    pub(crate) entries: SmallVec<[Write<'t, M>; FEW]>,
    /// Made for more than a few entries, or for an alternative.
    overflow: Option<Box<Overflow<'t, M>>>,
}

struct Overflow<'t, M: Memory> {
    /// From a variable's address to its entry. Those below `FEW` are not in it.
    positions: HashMap<usize, usize>,
    /// What entries held before they were written again inside an alternative.
    undo: Vec<(usize, Write<'t, M>)>,
    /// The length of `entries` when the innermost alternative began.
    floor: usize,
}

/// The state to go back to if an alternative retries.
pub(crate) struct Checkpoint {
    entries: usize,
    undo: usize,
    outer_floor: usize,
}

impl<'t, M: Memory> WriteSet<'t, M> {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self { entries: SmallVec::new(), overflow: None }
    }

    #[inline(always)]
    fn position(&self, slot: &Slot<M>) -> Option<usize> {
        let is_it = |write: &Write<'t, M>| write.slot.address() == slot.address();
        self.entries.iter().take(FEW).position(is_it).or_else(|| {
            self.overflow.as_deref().and_then(|overflow| overflow.position(slot.address()))
        })
    }

    #[inline(always)]
    pub(crate) fn get(&self, slot: &Slot<M>) -> Option<&Write<'t, M>> {
        self.position(slot).map(|at| &self.entries[at])
    }

    /// A box that this supersedes goes to `private`, since it may have been lent out.
    #[inline(always)]
    pub(crate) fn put(&mut self, write: Write<'t, M>, private: &mut Vec<Garbage>) {
        match self.position(write.slot) {
            None if self.entries.len() < FEW => self.entries.push(write),
            None => self.push_indexed(write),
            Some(at) => self.overwrite(at, write, private),
        }
    }

    #[inline(never)]
    fn push_indexed(&mut self, write: Write<'t, M>) {
        let at = self.entries.len();
        self.overflow().positions.insert(write.slot.address(), at);
        self.entries.push(write);
    }

    #[inline(never)]
    fn overwrite(&mut self, at: usize, write: Write<'t, M>, private: &mut Vec<Garbage>) {
        let mut old = std::mem::replace(&mut self.entries[at], write);
        match &mut self.overflow {
            Some(overflow) if at < overflow.floor => overflow.undo.push((at, old)),
            _ => private.extend(old.take_box()),
        }
    }

    fn overflow(&mut self) -> &mut Overflow<'t, M> {
        self.overflow.get_or_insert_with(|| {
            Box::new(Overflow { positions: HashMap::default(), undo: Vec::new(), floor: 0 })
        })
    }

    pub(crate) fn checkpoint(&mut self) -> Checkpoint {
        let entries = self.entries.len();
        let overflow = self.overflow();
        let outer_floor = std::mem::replace(&mut overflow.floor, entries);
        Checkpoint { entries, undo: overflow.undo.len(), outer_floor }
    }

    /// Ends the alternative and keeps its writes.
    pub(crate) fn keep(&mut self, checkpoint: Checkpoint) {
        self.overflow().floor = checkpoint.outer_floor;
    }

    /// Ends the alternative and takes its writes back. Their boxes go to `private`.
    pub(crate) fn roll_back(&mut self, checkpoint: Checkpoint, private: &mut Vec<Garbage>) {
        let overflow = self.overflow.as_mut().expect("the checkpoint made it");
        for (at, old) in overflow.undo.drain(checkpoint.undo..).rev() {
            private.extend(std::mem::replace(&mut self.entries[at], old).take_box());
        }
        for mut write in self.entries.drain(checkpoint.entries..) {
            overflow.positions.remove(&write.slot.address());
            private.extend(write.take_box());
        }
        overflow.floor = checkpoint.outer_floor;
    }
}

impl<M: Memory> Overflow<'_, M> {
    #[inline(never)]
    fn position(&self, address: usize) -> Option<usize> {
        self.positions.get(&address).copied()
    }
}
