//! Registering and leaving.
//!
//! To register is to acquire a name, prepare the value in that name's slot, and then mark the slot
//! visible. A drop undoes this in reverse.

use alloc::sync::Arc;
use core::mem;

use renaming_core::memory::Memory;
use renaming_core::{Full, Renaming};

use super::{Entry, OwnedEntry, Registry};
use crate::slot::{Place, Slot};
use crate::store::Store;

impl<T: Default, R: Renaming, M: Memory> Registry<T, R, M> {
    /// Takes a slot until the entry is dropped. It has `T::default()`, or what its last holder left.
    ///
    /// # Errors
    ///
    /// [`Full`], if the capacity is exceeded or a growing registry is refused memory.
    #[inline]
    pub fn register(&self) -> Result<Entry<'_, T, R, M>, Full> {
        self.register_with(|_| ())
    }

    /// As [`register`](Self::register), and runs `prepare` on the value before scans can find it.
    ///
    /// A scan that finds the entry sees all that `prepare` wrote. One that found the slot's last
    /// holder may still have a reference to the value, and can watch it change.
    ///
    /// `prepare` may register and scan. If it panics, the slot is given back unseen.
    ///
    /// # Errors
    ///
    /// As [`register`](Self::register), and then `prepare` is not run.
    #[inline]
    pub fn register_with(&self, prepare: impl FnOnce(&T)) -> Result<Entry<'_, T, R, M>, Full> {
        self.register_or_make(T::default, prepare)
    }

    /// As [`register`](Self::register), with an entry that keeps the registry alive.
    ///
    /// # Errors
    ///
    /// As [`register`](Self::register).
    #[inline]
    pub fn register_owned(self: &Arc<Self>) -> Result<OwnedEntry<T, R, M>, Full> {
        self.register_owned_with(|_| ())
    }

    /// As [`register_with`](Self::register_with), with an entry that keeps the registry alive.
    ///
    /// # Errors
    ///
    /// As [`register`](Self::register).
    #[inline]
    pub fn register_owned_with(
        self: &Arc<Self>,
        prepare: impl FnOnce(&T),
    ) -> Result<OwnedEntry<T, R, M>, Full> {
        self.register_owned_or_make(T::default, prepare)
    }
}

impl<T, R: Renaming, M: Memory> Registry<T, R, M> {
    /// As [`register_with`](Self::register_with), for a `T` with no default: `make` runs first if the
    /// slot has no value yet. It too may register, scan or panic.
    ///
    /// ```
    /// use renaming_registry_core::Registry;
    /// use std::cell::RefCell;
    ///
    /// let buffers = Registry::growing();
    /// let make = || RefCell::new(String::with_capacity(4096));
    /// let buffer = buffers.register_or_make(make, |used| used.borrow_mut().clear())?;
    /// buffer.borrow_mut().push_str("scratch");
    /// # Ok::<(), renaming_registry_core::Full>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`register`](Self::register), and then neither closure is run.
    #[inline(always)]
    pub fn register_or_make(
        &self,
        make: impl FnOnce() -> T,
        prepare: impl FnOnce(&T),
    ) -> Result<Entry<'_, T, R, M>, Full> {
        let (index, slot) = match &self.store {
            Store::Fixed(fixed) => self.with_value(fixed.acquire()?, make),
            Store::Growing(slots) => match slots.acquire_again() {
                Some(place) => place,
                None => self.with_value(slots.acquire()?, make),
            },
        };
        // SAFETY: the name was acquired just now, and its slot has a value.
        let entry = unsafe { Entry::new(self, index, slot) };
        prepare(&entry);
        // SAFETY: likewise.
        unsafe { slot.publish() };
        Ok(entry)
    }

    /// As [`register_or_make`](Self::register_or_make), with an entry that keeps the registry alive.
    ///
    /// # Errors
    ///
    /// As [`register`](Self::register).
    #[inline]
    pub fn register_owned_or_make(
        self: &Arc<Self>,
        make: impl FnOnce() -> T,
        prepare: impl FnOnce(&T),
    ) -> Result<OwnedEntry<T, R, M>, Full> {
        let entry = self.register_or_make(make, prepare)?;
        // SAFETY: the entry is of this registry.
        Ok(unsafe { OwnedEntry::new(Arc::clone(self), entry) })
    }

    /// Passes on a place that was acquired just now, once it has a value.
    #[inline(always)]
    fn with_value<'a>(&self, place: Place<'a, T, M>, make: impl FnOnce() -> T) -> Place<'a, T, M> {
        if !place.1.is_made() {
            self.make_value(place, make);
        }
        place
    }

    #[cold]
    fn make_value(&self, place: Place<'_, T, M>, make: impl FnOnce() -> T) {
        struct Undo<'a, T, R: Renaming, M: Memory>(&'a Registry<T, R, M>, Place<'a, T, M>);

        impl<T, R: Renaming, M: Memory> Drop for Undo<'_, T, R, M> {
            fn drop(&mut self) {
                let Self(registry, (index, slot)) = *self;
                // SAFETY: `make` panicked, so the name is held, with no value and no entry.
                unsafe { registry.leave(index, slot, false) }
            }
        }

        let undo = Undo(self, place);
        let value = make();
        mem::forget(undo);
        if let Store::Fixed(fixed) = &self.store {
            fixed.mark_used(place.0);
        }
        // SAFETY: the slot had no value, and `make` cannot have got at a slot that is held.
        unsafe { place.1.make(value) }
    }

    /// # Safety
    ///
    /// The caller holds the name `index` and is done with its `slot`, whose value is `made` or not.
    #[inline(always)]
    pub(crate) unsafe fn leave(&self, index: usize, slot: &Slot<T, M>, made: bool) {
        // SAFETY: the caller's promise is passed on. The slot is hidden first, since afterwards
        // it may be somebody else's.
        unsafe {
            slot.vacate(made);
            match &self.store {
                Store::Fixed(fixed) => fixed.names.release_index(index),
                Store::Growing(slots) => slots.release_name(index),
            }
        }
    }
}
