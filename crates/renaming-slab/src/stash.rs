//! The free slots that one thread keeps for itself, so that an insert needs no read-modify-write.
//!
//! A removal pushes its slot on the thread's *stash*, and an insert pops one. An empty stash takes a batch
//! from the `room` module, and a full one gives its older half back, as with the magazines of Bonwick and
//! Adams, "Magazines and Vmem" (2001).
//!
//! A stash goes with the thread's number, which no other living thread has. So when a thread ends, the next
//! one to get its number gets its stash too. A thread that has no number, or no memory for a stash, takes and
//! gives back one slot at a time.

use alloc::boxed::Box;
use core::{array, ptr};

use renaming_core::memory::Ordering::Relaxed;
use renaming_core::memory::{Atomic, Memory, Native, Plain};
use renaming_core::try_boxed_slice;

use crate::lazy::Lazy;
use crate::room::{BLOCK, Batch};
use crate::segments::{MOST_SLOTS, SEGMENTS, locate, start};
use crate::slot::Slot;

/// The most bytes of slots in one batch, so that large values strand little.
const BATCH_BYTES: usize = 4096;
/// A thread's first batch. Each later one is twice the last, so a thread that inserts little keeps little.
const FIRST_BATCH: usize = 8;

/// A slot in phase `FREE` that only the holder of this may use.
pub(crate) struct Spare<T, M: Memory> {
    pub(crate) index: usize,
    pub(crate) slot: *const Slot<T, M>,
}

#[repr(C, align(64))]
pub(crate) struct Stash<T, M: Memory> {
    /// At most `CAPACITY`.
    len: usize,
    next_batch: usize,
    spares: [Spare<T, M>; 2 * BLOCK],
}

impl<T, M: Memory> Stash<T, M> {
    const BATCH: usize = match BATCH_BYTES / size_of::<Slot<T, M>>() {
        0 => 1,
        fit @ ..BLOCK => fit,
        _ => BLOCK,
    };
    const CAPACITY: usize = 2 * Self::BATCH;

    fn new() -> Self {
        let spares = array::from_fn(|_| Spare { index: 0, slot: ptr::null() });
        Self { len: 0, next_batch: FIRST_BATCH.min(Self::BATCH), spares }
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<Spare<T, M>> {
        let top = self.len.wrapping_sub(1);
        let &Spare { index, slot } = self.spares.get(top)?;
        self.len = top;
        Some(Spare { index, slot })
    }

    /// Keeps `spare`, unless the stash is full.
    #[inline(always)]
    pub(crate) fn push(&mut self, spare: Spare<T, M>) -> bool {
        let len = self.len;
        let fits = len < Self::CAPACITY;
        if fits {
            self.spares[len] = spare;
            self.len = len + 1;
        }
        fits
    }

    /// How many slots to ask for, now that it is empty.
    #[inline]
    pub(crate) fn next_batch(&mut self) -> usize {
        let batch = self.next_batch;
        self.next_batch = Self::BATCH.min(2 * batch);
        batch
    }

    /// Keeps `batch` so that its lowest slot is used first, unless it does not fit. `first` is the first slot
    /// of its block.
    #[inline]
    pub(crate) fn refill(&mut self, mut batch: Batch, first: *const Slot<T, M>) -> bool {
        let len = self.len + batch.bits.count_ones() as usize;
        let Some(places) = self.spares[..Self::CAPACITY].get_mut(self.len..len) else {
            return false;
        };
        for place in places.iter_mut().rev() {
            let index = batch.pop_lowest();
            *place = Spare { index, slot: first.wrapping_add(index - batch.first) };
        }
        self.len = len;
        true
    }

    /// Hands its older half to `give`, or all that it has if that is less.
    #[inline]
    pub(crate) fn spill(&mut self, mut give: impl FnMut(Batch)) {
        let (len, count) = (self.len, self.len.min(Self::BATCH));
        let mut batches = self.spares[..count].iter().map(|spare| Batch::of(spare.index));
        let Some(mut batch) = batches.next() else { return };
        for next in batches {
            if next.first == batch.first {
                batch.bits |= next.bits;
            } else {
                give(core::mem::replace(&mut batch, next));
            }
        }
        give(batch);
        let spares = self.spares.as_mut_ptr();
        // SAFETY: `count <= len <= CAPACITY`, and a `Spare` has no destructor.
        unsafe { spares.copy_from(spares.add(count), len - count) };
        self.len = len - count;
    }

    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        self.len == Self::CAPACITY
    }
}

/// Null, or from a box. Only the thread with its number touches it, or else one that has the whole slab.
type Entry<T, M> = Atomic<*mut Plain<Stash<T, M>, M>, M>;

/// How many threads find their stash with one load. With more, a slab outgrows the stack of a loom thread.
const NEAR: usize = 32;

/// A slab's stashes, by thread number.
pub(crate) struct Stashes<T, M: Memory> {
    near: [Entry<T, M>; NEAR],
    /// The rest, in segments of the same sizes as the slots'.
    far: Lazy<Lazy<Entry<T, M>, M>, M>,
}

impl<T> Stashes<T, Native> {
    pub(crate) const fn empty() -> Self {
        Self { near: [const { Atomic::zero() }; NEAR], far: Lazy::empty() }
    }
}

impl<T, M: Memory> Stashes<T, M> {
    pub(crate) fn new() -> Self {
        Self { near: array::from_fn(|_| Atomic::new(ptr::null_mut())), far: Lazy::new() }
    }

    #[inline]
    fn entry(&self, number: usize) -> Option<&Entry<T, M>> {
        self.near.get(number).or_else(|| self.far_entry(number))
    }

    fn far_entry(&self, number: usize) -> Option<&Entry<T, M>> {
        let (segment, offset) = locate_far(number)?;
        // SAFETY: those are the lengths in `try_open`.
        unsafe { self.far.get(SEGMENTS)?[segment].get(len(segment)) }?.get(offset)
    }

    /// Runs `work` on the thread's stash, if it has one.
    ///
    /// # Safety
    ///
    /// `work` does not come back here, so it runs none of the user's code and does not allocate.
    #[inline(always)]
    pub(crate) unsafe fn with_mine<R>(
        &self,
        work: impl FnOnce(&mut Stash<T, M>) -> R,
    ) -> Option<R> {
        // SAFETY: the entry is the thread's, and the caller's promise is passed on.
        unsafe { Self::with(self.entry(M::thread_number(number::if_any)?)?, work) }
    }

    /// As [`with_mine`](Self::with_mine), if the stash is near. It calls nothing, so its caller saves no
    /// registers for it.
    ///
    /// # Safety
    ///
    /// As [`with_mine`](Self::with_mine).
    #[inline(always)]
    pub(crate) unsafe fn with_near<R>(
        &self,
        work: impl FnOnce(&mut Stash<T, M>) -> R,
    ) -> Option<R> {
        // SAFETY: as in `with_mine`.
        unsafe { Self::with(self.near.get(M::thread_number(number::if_any)?)?, work) }
    }

    /// # Safety
    ///
    /// As [`with_mine`](Self::with_mine), and `entry` is that of the thread's number.
    #[inline(always)]
    unsafe fn with<R>(entry: &Entry<T, M>, work: impl FnOnce(&mut Stash<T, M>) -> R) -> Option<R> {
        // SAFETY: no other thread has the number, all that the last one did with it happened before, and
        // this thread has no other borrow of the stash.
        unsafe { Some(entry.load(Relaxed).as_ref()?.with_mut(|stash| work(&mut *stash))) }
    }

    /// Gives the thread a stash, if it has none and can have one.
    #[inline(always)]
    pub(crate) fn open(&self) {
        // SAFETY: it does nothing.
        if unsafe { self.with_mine(|_| ()) }.is_none() {
            _ = self.try_open();
        }
    }

    #[cold]
    fn try_open(&self) -> Option<()> {
        let number = M::thread_number(number::take)?;
        if let Some((segment, _)) = locate_far(number) {
            self.far.fill(SEGMENTS, |_| Lazy::new()).ok()?;
            // SAFETY: that is the length just above.
            let segments = unsafe { self.far.get(SEGMENTS) }?;
            segments[segment].fill(len(segment), |_| Atomic::new(ptr::null_mut())).ok()?;
        }
        let entry = self.entry(number)?;
        // An earlier thread with this number may have left one.
        if entry.load(Relaxed).is_null() {
            let new = try_boxed_slice(1, |_| Plain::<_, M>::new(Stash::<T, M>::new())).ok()?;
            // So may an allocator that uses the slab.
            if entry.load(Relaxed).is_null() {
                // A slice of one has the layout of its element.
                entry.store(Box::into_raw(new).cast(), Relaxed);
            }
        }
        Some(())
    }

    /// Every stash, whoever has it.
    fn all(&self) -> impl Iterator<Item = *mut Plain<Stash<T, M>, M>> {
        // SAFETY: as in `far_entry`.
        let segments = unsafe { self.far.get(SEGMENTS) }.unwrap_or(&[]).iter().enumerate();
        // SAFETY: as above.
        let far = segments.filter_map(|(segment, entries)| unsafe { entries.get(len(segment)) });
        let entries = self.near.iter().chain(far.flatten());
        entries.map(|entry| entry.load(Relaxed)).filter(|stash| !stash.is_null())
    }

    /// The most slots that other threads can keep in the stashes that they have.
    pub(crate) fn most_kept_by_others(&self) -> usize {
        // SAFETY: it does nothing.
        let mine = unsafe { self.with_mine(|_| ()) }.is_some();
        (self.all().count() - usize::from(mine)) * Stash::<T, M>::CAPACITY
    }

    /// Hands the slots of the thread's stash to `give`, or if `ALONE` those of every stash. It says whether
    /// there were any.
    ///
    /// # Safety
    ///
    /// As [`with_mine`](Self::with_mine), of `give`. If `ALONE`, the caller has the slab to itself.
    pub(crate) unsafe fn give_up<const ALONE: bool>(&self, give: impl Fn(Batch)) -> bool {
        let mut any = false;
        let mut empty = |stash: &mut Stash<T, M>| {
            while stash.len > 0 {
                stash.spill(&give);
                any = true;
            }
        };
        // SAFETY: the caller's promises.
        unsafe {
            if ALONE {
                self.all().for_each(|stash| (*stash).with_mut(|stash| empty(&mut *stash)));
            } else {
                self.with_mine(empty);
            }
        }
        any
    }

    /// Frees every stash, and forgets its slots.
    pub(crate) fn close(&mut self) {
        // SAFETY: `try_open` took each pointer from a box, and no borrow of the slab is left.
        self.all().for_each(|stash| drop(unsafe { Box::from_raw(stash) }));
        self.near.iter().for_each(|entry| entry.store(ptr::null_mut(), Relaxed));
        // SAFETY: as in `far_entry`.
        let mut segments = unsafe { self.far.take(SEGMENTS) }.unwrap_or_default();
        for (segment, entries) in segments.iter_mut().enumerate() {
            // SAFETY: as above.
            drop(unsafe { entries.take(len(segment)) });
        }
    }
}

impl<T, M: Memory> Drop for Stashes<T, M> {
    fn drop(&mut self) {
        self.close();
    }
}

fn locate_far(number: usize) -> Option<(usize, usize)> {
    number.checked_sub(NEAR).filter(|&far| far < MOST_SLOTS).map(locate)
}

fn len(segment: usize) -> usize {
    start(segment + 1) - start(segment)
}

/// The number of a real thread. It stays the thread's for as long as a call into the slab lasts.
#[cfg(feature = "std")]
mod number {
    use renaming_registry::ThreadIndex;

    #[inline(always)]
    pub(super) fn if_any() -> Option<usize> {
        // A thread without one gets a number too great to have an entry, which saves a branch.
        Some(ThreadIndex::settled())
    }

    pub(super) fn take() -> Option<usize> {
        ThreadIndex::try_current().map(|index| index.get())
    }
}

/// Without thread-locals, threads have no numbers.
#[cfg(not(feature = "std"))]
mod number {
    pub(super) use if_any as take;

    pub(super) fn if_any() -> Option<usize> {
        None
    }
}
