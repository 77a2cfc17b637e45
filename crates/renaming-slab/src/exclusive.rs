//! What one thread can do with a slab that it has to itself.
//!
//! No guard is alive then, so a slot's readers and stripes are ignored. There is no read-modify-write or
//! fence here but in growing, in a thread's first use, and in the names of a slab that has some.

use renaming_core::Renaming;
use renaming_core::memory::Memory;
use renaming_core::memory::Ordering::Relaxed;

use crate::segments::SEGMENTS;
use crate::slot::{self, FREE, LEAVING, LIVE, PHASE, Slot};
use crate::vacate::Leaving;
use crate::{Slab, SlabKey};

impl<T, R: Renaming, M: Memory> Slab<T, R, M> {
    /// As [`insert`](Self::insert), with plain loads and stores.
    ///
    /// # Panics
    ///
    /// As [`insert`](Self::insert).
    #[inline(always)]
    #[track_caller]
    pub fn insert_mut(&mut self, value: T) -> SlabKey {
        self.expect_vacancy::<true>().insert(value)
    }

    /// As [`get`](Self::get), with plain loads, and the value can be changed.
    #[inline]
    pub fn get_mut(&mut self, key: SlabKey) -> Option<&mut T> {
        // SAFETY: a live slot has a value, and the result borrows the whole slab.
        self.live_slot(key).map(|slot| unsafe { &mut *slot.value_mut() })
    }

    /// As [`take`](Self::take), with plain loads and stores.
    #[inline(always)]
    pub fn take_mut(&mut self, key: SlabKey) -> Option<T> {
        let slot = self.live_slot(key)?;
        // SAFETY: the slot is live, and the slab is this thread's alone.
        Some(unsafe { self.move_value::<true>(evict_alone(slot, key)) })
    }

    /// Removes the values for which `keep` returns `false`.
    pub fn retain(&mut self, mut keep: impl FnMut(SlabKey, &mut T) -> bool) {
        let mut next = 0;
        while let Some((key, slot)) = self.segments.next_live(&mut next) {
            // SAFETY: the slot is live, and the slab is this thread's alone.
            unsafe {
                if !keep(key, &mut *slot.value_mut()) {
                    self.drop_value::<true>(evict_alone(slot, key));
                }
            }
        }
    }

    /// Removes every value, and keeps the memory. Their keys find nothing afterwards.
    pub fn clear(&mut self) {
        self.retain(|_, _| false);
    }

    #[inline(always)]
    fn live_slot(&self, key: SlabKey) -> Option<&Slot<T, M>> {
        self.segments.slot(key.index()).filter(|slot| slot::is_live(slot.state.load(Relaxed), key))
    }
}

/// Makes the live slot of `key` `LEAVING`, in a slab that no other thread has.
#[inline(always)]
fn evict_alone<T, M: Memory>(slot: &Slot<T, M>, key: SlabKey) -> Leaving<'_, T, M> {
    let seen = slot::state(key.generation(), LEAVING);
    slot.state.store(seen, Relaxed);
    Leaving { slot, key, seen }
}

/// The clone has the same keys, and the same stale ones. Like [`Slab::iter`], it is no snapshot.
impl<T: Clone> Clone for Slab<T> {
    fn clone(&self) -> Self {
        let mut clone = Self::new();
        clone.segments.first_generation = self.segments.first_generation;
        for segment in (0..SEGMENTS).filter(|&segment| self.segments.get(segment).is_some()) {
            clone.grow(segment).unwrap_or_else(|error| panic!("cannot clone a Slab: {error}"));
        }
        for (index, copy) in clone.segments.iter() {
            let seen = self.segments.slot(index).expect("it was allocated").state.load(Relaxed);
            let generation = slot::generation(seen);
            let state = match self.get(SlabKey::new(index, generation)) {
                Some(value) => {
                    // SAFETY: the clone is not shared yet, and the slot is empty.
                    unsafe { copy.write(T::clone(&value)) };
                    clone.room.take_alone(index);
                    slot::state(generation, LIVE)
                }
                None => slot::state(generation.wrapping_add((seen & PHASE != FREE).into()), FREE),
            };
            copy.state.store(state, Relaxed);
        }
        clone
    }
}

impl<T, R: Renaming, M: Memory> Extend<T> for Slab<T, R, M> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, values: I) {
        values.into_iter().for_each(|value| _ = self.insert_mut(value));
    }
}

impl<T> FromIterator<T> for Slab<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let mut slab = Self::new();
        slab.extend(values);
        slab
    }
}
