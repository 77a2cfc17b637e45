//! Putting a value in.

use core::{fmt, mem};

use renaming_core::memory::Ordering::{Relaxed, Release};
use renaming_core::memory::{Memory, Native};
use renaming_core::{Full, Renaming};

use crate::slot::{self, FREE, LIVE, RESERVED, Slot};
use crate::stash::{Spare, Stash};
use crate::vacate::Leaving;
use crate::{Growing, Slab, SlabFull, SlabKey};

impl<T, R: Renaming, M: Memory> Slab<T, R, M> {
    /// Puts a value in, and gives its key.
    ///
    /// # Panics
    ///
    /// Where [`try_insert`](Self::try_insert) returns an error.
    #[inline(always)]
    #[track_caller]
    pub fn insert(&self, value: T) -> SlabKey {
        self.expect_vacancy::<false>().insert(value)
    }

    /// As [`insert`](Self::insert), without the panic.
    ///
    /// # Errors
    ///
    /// The value, if the slab's names are used up or the memory to grow is refused. Other threads may keep some
    /// free slots even then: see [`capacity`](Self::capacity).
    #[inline(always)]
    pub fn try_insert(&self, value: T) -> Result<SlabKey, SlabFull<T>> {
        match self.vacant_entry() {
            Ok(vacancy) => Ok(vacancy.insert(value)),
            Err(Full) => Err(SlabFull(value)),
        }
    }

    /// Inserts a value that knows its own key. If `make` panics, the slot goes back.
    ///
    /// ```
    /// let slab = renaming_slab::Slab::new();
    /// let key = slab.insert_with(|key| (key, "request"));
    /// assert_eq!(slab.take(key), Some((key, "request")));
    /// ```
    ///
    /// # Panics
    ///
    /// As [`insert`](Self::insert).
    #[inline]
    #[track_caller]
    pub fn insert_with(&self, make: impl FnOnce(SlabKey) -> T) -> SlabKey {
        let vacancy = self.expect_vacancy::<false>();
        let value = make(vacancy.key());
        vacancy.insert(value)
    }

    /// Reserves a slot, whose key is known before its value.
    ///
    /// # Errors
    ///
    /// [`Full`], where [`try_insert`](Self::try_insert) returns an error.
    #[inline(always)]
    pub fn vacant_entry(&self) -> Result<SlabVacancy<'_, T, R, M>, Full> {
        self.vacancy::<false>().ok_or(Full)
    }

    #[inline(always)]
    #[track_caller]
    pub(crate) fn expect_vacancy<const ALONE: bool>(&self) -> SlabVacancy<'_, T, R, M> {
        match self.vacancy::<ALONE>() {
            Some(vacancy) => vacancy,
            None => panic!("cannot insert: {}", SlabFull(())),
        }
    }

    /// `ALONE` says that the caller has the slab to itself.
    #[inline(always)]
    fn vacancy<const ALONE: bool>(&self) -> Option<SlabVacancy<'_, T, R, M>> {
        let (index, slot) = match &self.names {
            Some(names) => {
                let index = names.acquire_index().ok()?;
                (index, self.segments.slot(index).expect("every name has a slot"))
            }
            // SAFETY: a pop runs no other code.
            None => match unsafe { self.stashes.with_near(Stash::pop) }.flatten() {
                // SAFETY: a spare's slot stays until `shrink_to_fit`, which empties the stashes first.
                Some(Spare { index, slot }) => (index, unsafe { &*slot }),
                None => self.refill::<ALONE>()?,
            },
        };
        // The slot is the caller's, and whatever made it so has seen the store that freed it.
        let seen = slot::moved(slot.state.load(Relaxed), FREE, RESERVED);
        slot.state.store(seen, Relaxed);
        Some(SlabVacancy { slab: self, slot, index, seen })
    }

    /// Takes a free slot, and more for the thread's stash if it can have one.
    #[cold]
    #[inline(never)]
    fn refill<const ALONE: bool>(&self) -> Option<(usize, &Slot<T, M>)> {
        self.stashes.open();
        // SAFETY: as in `vacancy`. The stash may be far, or one that an earlier thread left.
        if let Some(Spare { index, slot }) = unsafe { self.stashes.with_mine(Stash::pop) }.flatten()
        {
            // SAFETY: as above.
            return Some((index, unsafe { &*slot }));
        }
        // SAFETY: it runs no other code.
        let most = unsafe { self.stashes.with_mine(Stash::next_batch) }.unwrap_or(1);
        // SAFETY: `ALONE` is passed on.
        let grow = |segment| unsafe { self.recover::<ALONE>() } || self.grow(segment).is_ok();
        let mut batch = self.room.take::<T, ALONE>(&self.segments, most, grow)?;
        let (first, index) = (self.segments.block(batch.first), batch.pop_lowest());
        // SAFETY: the rest of the batch is the caller's, and `refill` runs no other code.
        unsafe {
            // An allocator that uses the slab may have filled the stash meanwhile.
            let keep = |stash: &mut Stash<T, M>| stash.refill(batch, first.as_ptr());
            if batch.bits != 0 && self.stashes.with_mine(keep) != Some(true) {
                self.room.give::<ALONE>(batch);
            }
        }
        Some((index, &first[index - batch.first]))
    }

    /// Puts in the room the free slots that a search cannot see and the caller can reach. It says whether
    /// there were any.
    ///
    /// # Safety
    ///
    /// If `ALONE`, the caller has the slab to itself.
    pub(crate) unsafe fn recover<const ALONE: bool>(&self) -> bool {
        let swept = self.sweep();
        // SAFETY: a stash's slots are free, and the room runs no other code.
        swept | unsafe { self.stashes.give_up::<ALONE>(|batch| self.room.give::<ALONE>(batch)) }
    }
}

/// A reserved slot, from [`Slab::vacant_entry`]. If it is dropped, its key never finds a value.
///
/// ```
/// let slab = renaming_slab::Slab::new();
/// let vacancy = slab.vacant_entry()?;
/// let greeting = format!("I am {}", u64::from(vacancy.key()));
/// let key = vacancy.insert(greeting);
/// assert!(slab.contains(key));
/// # Ok::<(), renaming_slab::Full>(())
/// ```
#[must_use = "the slot goes back unless a value is inserted"]
pub struct SlabVacancy<'a, T, R: Renaming = Growing, M: Memory = Native> {
    slab: &'a Slab<T, R, M>,
    slot: &'a Slot<T, M>,
    index: usize,
    /// The slot's state.
    seen: u64,
}

impl<T, R: Renaming, M: Memory> SlabVacancy<'_, T, R, M> {
    /// The key that the value will have.
    #[inline]
    pub fn key(&self) -> SlabKey {
        SlabKey::new(self.index, slot::generation(self.seen))
    }

    /// Puts the value in, and gives its key.
    #[inline(always)]
    pub fn insert(self, value: T) -> SlabKey {
        let (slot, key, seen) = (self.slot, self.key(), self.seen);
        mem::forget(self);
        // SAFETY: the slot is reserved for this vacancy.
        unsafe { slot.write(value) };
        // Release pairs with whoever finds the slot live.
        slot.state.store(slot::moved(seen, RESERVED, LIVE), Release);
        key
    }
}

impl<T, R: Renaming, M: Memory> Drop for SlabVacancy<'_, T, R, M> {
    fn drop(&mut self) {
        let leaving = Leaving { slot: self.slot, key: self.key(), seen: self.seen };
        // SAFETY: the slot is reserved for this vacancy, and has no value.
        unsafe { self.slab.vacate::<false>(&leaving) };
    }
}

impl<T, R: Renaming, M: Memory> fmt::Debug for SlabVacancy<'_, T, R, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SlabVacancy").field(&self.key()).finish()
    }
}
