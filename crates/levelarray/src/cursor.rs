//! The tuned way in: each thread goes back to cache lines of its own before it draws at random.

use renaming_core::memory::Memory;
use renaming_core::{Caller, Full};

use crate::levels::Levels;
use crate::stats::Tally;

impl<M: Memory> Levels<'_, M> {
    #[inline(always)]
    pub(crate) fn acquire(self, caller: &Caller, tally: &mut impl Tally) -> Result<usize, Full> {
        let cursor = &caller.hints(self.layout.lane)[0];
        let index = cursor.get() as usize;
        // SAFETY: the limit is the end of level 0 at most.
        let name = if index < self.layout.cursor_limit
            && Self::win(unsafe { self.slot_unchecked(index) }, tally)
        {
            index
        } else {
            self.get(caller, tally)?
        };
        cursor.set(name as u32 + 1);
        Ok(name)
    }

    /// # Safety
    ///
    /// The caller holds the name `index`.
    #[inline(always)]
    pub(crate) unsafe fn release(self, index: usize, caller: &Caller) {
        // SAFETY: the caller's promise is passed on.
        unsafe { self.free(index) };
        caller.hints(self.layout.lane)[0].set(index as u32);
    }
}
