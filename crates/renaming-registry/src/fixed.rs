//! The slots of a fixed registry: one for each name of a `Renaming`.

use renaming_core::memory::Memory;
use renaming_core::{Full, Renaming, SizeError};

use crate::slot::{Padded, Place, Slot};

pub(crate) struct Fixed<T, R, M: Memory> {
    pub(crate) names: R,
    /// As long as the namespace.
    pub(crate) slots: Box<[Padded<T, M>]>,
}

impl<T, R: Renaming, M: Memory> Fixed<T, R, M> {
    pub(crate) fn new(names: R) -> Result<Self, SizeError> {
        Ok(Self { slots: Slot::many(names.namespace())?, names })
    }

    #[inline(always)]
    pub(crate) fn acquire(&self) -> Result<Place<'_, T, M>, Full> {
        let index = self.names.acquire_index()?;
        // SAFETY: the contract keeps every name below the namespace, which never changes.
        Ok((index, unsafe { self.slots.get_unchecked(index) }))
    }
}
