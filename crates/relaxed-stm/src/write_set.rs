//! The writes that an attempt has put off until its commit.

use std::{iter, mem};

use foldhash::HashMap;
use renaming_core::memory::Memory;

use crate::lock::Stamp;
use crate::value::{Encoded, Free, Garbage};
use crate::var::Slot;

/// Up to this many writes are searched one by one.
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

impl<'t, M: Memory> Write<'t, M> {
    #[inline(always)]
    fn new(slot: &'t Slot<M>, (word, free): Encoded) -> Self {
        Self { slot, word, free, before: Stamp::default() }
    }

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
#[derive(Default)]
pub(crate) struct WriteSet<'t, M: Memory> {
    pub(crate) entries: Vec<Write<'t, M>>,
    /// Made for more than a few entries, or for an alternative.
    overflow: Option<Box<Overflow<'t, M>>>,
}

#[derive(Default)]
struct Overflow<'t, M: Memory> {
    /// From a variable's address to its entry. It is complete while there are more than `FEW`.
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
    pub(crate) fn clear(&mut self) {
        if self.overflow.is_some() || self.entries.iter().any(|write| write.free.is_some()) {
            return self.drop_everything();
        }
        // SAFETY: it shrinks, and no entry owns anything. `Vec::clear` would be a call.
        unsafe { self.entries.set_len(0) };
    }

    #[cold]
    fn drop_everything(&mut self) {
        self.entries.clear();
        self.overflow = None;
    }

    #[inline(always)]
    fn position(&self, slot: &Slot<M>) -> Option<usize> {
        let is_it = |write: &Write<'t, M>| write.slot.address() == slot.address();
        match &self.overflow {
            Some(overflow) if self.entries.len() > FEW => overflow.position(slot.address()),
            _ => self.entries.iter().position(is_it),
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, slot: &Slot<M>) -> Option<&Write<'t, M>> {
        self.position(slot).map(|at| &self.entries[at])
    }

    /// A box that this supersedes goes to `private`, since it may have been lent out.
    #[inline(always)]
    pub(crate) fn put(&mut self, slot: &'t Slot<M>, value: Encoded, private: &mut Vec<Garbage>) {
        match self.position(slot) {
            None => self.push(slot, value),
            Some(at) => self.overwrite(at, value, private),
        }
    }

    /// As `put`, for a variable that has no entry.
    #[inline(always)]
    pub(crate) fn push(&mut self, slot: &'t Slot<M>, value: Encoded) {
        // Unlike `Vec::push`, this builds the entry in place, and not on the stack first.
        self.entries.extend(iter::once_with(|| Write::new(slot, value)));
        if self.entries.len() > FEW {
            self.index();
        }
    }

    /// Brings `positions` up to date. It always covers a prefix of the entries.
    #[inline(never)]
    fn index(&mut self) {
        let positions = &mut self.overflow.get_or_insert_default().positions;
        for (at, write) in self.entries.iter().enumerate().skip(positions.len()) {
            positions.insert(write.slot.address(), at);
        }
    }

    #[inline(never)]
    fn overwrite(&mut self, at: usize, value: Encoded, private: &mut Vec<Garbage>) {
        let write = Write::new(self.entries[at].slot, value);
        let mut old = mem::replace(&mut self.entries[at], write);
        match &mut self.overflow {
            Some(overflow) if at < overflow.floor => overflow.undo.push((at, old)),
            _ => private.extend(old.take_box()),
        }
    }

    fn overflow(&mut self) -> &mut Overflow<'t, M> {
        self.overflow.get_or_insert_default()
    }

    pub(crate) fn checkpoint(&mut self) -> Checkpoint {
        let entries = self.entries.len();
        let overflow = self.overflow();
        let outer_floor = mem::replace(&mut overflow.floor, entries);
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
            private.extend(mem::replace(&mut self.entries[at], old).take_box());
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
