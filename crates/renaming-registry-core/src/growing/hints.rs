//! The tuned way in: each thread keeps to cache lines of its own where it can.
//!
//! Always taking the lowest free name would have threads take each other's slots for ever. So a thread
//! remembers its slots, and one that finds itself pushed out moves to a random place nearby. A thread
//! on its own is never pushed out, and its names stay dense.

use renaming_core::hints::{REGISTRY_LANE, REGISTRY_RECENT, REGISTRY_REFUGE, REGISTRY_TAG};
use renaming_core::memory::{Memory, Ordering::Relaxed};
use renaming_core::{Caller, Full, Hint};

use super::Table;
use crate::slot::Place;

/// How many front slots a thread remembers, for those that hold several entries or use several registries.
const RECENT: usize = REGISTRY_RECENT.len();

/// The front slot that this thread took `age` searches ago.
#[inline(always)]
fn recent(caller: &Caller, age: usize) -> &Hint {
    caller.hint(REGISTRY_LANE, REGISTRY_RECENT[age])
}

/// The later block that this thread moved to when it last ran into another.
fn refuge(caller: &Caller) -> &Hint {
    caller.hint(REGISTRY_LANE, REGISTRY_REFUGE)
}

impl<T, M: Memory> Table<T, M> {
    /// The front slot that this thread had last, if it is free. Its value is made.
    #[inline(always)]
    pub(crate) fn acquire_again(&self) -> Option<Place<'_, T, M>> {
        let index = M::with_caller(|caller| recent(caller, 0).get()) as usize;
        if index >= self.reach.load(Relaxed) {
            return None;
        }
        // SAFETY: the reach is at most the front's length.
        let slot = unsafe { self.front.get_unchecked(index) };
        slot.claim_again().then_some((index, slot))
    }

    /// A low free name, for when [`acquire_again`](Self::acquire_again) found none.
    #[inline]
    pub(crate) fn acquire(&self) -> Result<Place<'_, T, M>, Full> {
        M::with_caller(|caller| {
            let (floor, mut crowded) = (self.floor.load(Relaxed), false);
            let near = match floor {
                0 => self.claim_near_home(caller),
                _ => self.claim_in_refuge(floor, caller, &mut crowded),
            };
            let place = near.map_or_else(|| self.acquire_lowest(&mut crowded), Ok)?;
            if crowded {
                refuge(caller).set((floor + caller.below(floor + 1)) as u64);
            }
            self.remember(place.0, caller);
            Ok(place)
        })
    }

    /// Another of this thread's front slots, or a random one if another thread has moved into its last.
    fn claim_near_home(&self, caller: &Caller) -> Option<Place<'_, T, M>> {
        let reach = self.reach.load(Relaxed);
        let remembered = |age| Some(recent(caller, age).get() as usize).filter(|&at| at < reach);
        let is_mine =
            |&index: &usize| self.settlers[index].load(Relaxed) == caller.tag(REGISTRY_TAG);
        let mut others = (1..RECENT).filter_map(remembered).filter(is_mine);
        others.find_map(|index| self.claim_at(index)).or_else(|| {
            remembered(0).filter(|index| !is_mine(index))?;
            self.claim_at(caller.below(self.front.len().min(reach + reach / 2 + 1)))
        })
    }

    /// A refuge counts only up to twice the floor, so that it keeps nobody high after a burst.
    fn claim_in_refuge(
        &self,
        floor: usize,
        caller: &Caller,
        crowded: &mut bool,
    ) -> Option<Place<'_, T, M>> {
        let number = refuge(caller).get() as usize;
        let block =
            (floor..=2 * floor).contains(&number).then(|| self.segments.block(number))??;
        self.claim_in_block(number, &block, crowded)
    }

    fn remember(&self, index: usize, caller: &Caller) {
        let Some(settler) = self.settlers.get(index) else {
            // The front is full, and after the burst the search should start from the bottom.
            return (0..RECENT).for_each(|age| recent(caller, age).set(Hint::NONE));
        };
        if settler.load(Relaxed) != caller.tag(REGISTRY_TAG) {
            settler.store(caller.tag(REGISTRY_TAG), Relaxed);
        }
        // It moves to the head of the list.
        let mut carried = index as u64;
        for hint in (0..RECENT).map(|age| recent(caller, age)) {
            let displaced = hint.get();
            hint.set(carried);
            if displaced == index as u64 {
                break;
            }
            carried = displaced;
        }
    }
}
