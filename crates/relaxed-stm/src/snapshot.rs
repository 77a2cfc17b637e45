//! The reading half of TL2, which is all that a read-only transaction needs.
//!
//! An attempt samples the clock when it begins. It accepts a value only if its version is no later
//! than that sample, so everything that it reads was in place together at that moment. A later
//! version ends the attempt before user code sees the value. A read is three loads and no write.

use std::{fmt, marker::PhantomData};

use renaming_core::memory::{Memory, Native};

use crate::abort::{Cause, Interrupt};
use crate::gate::Alone;
use crate::value::{self, Garbage};
use crate::var::Invariant;
use crate::{Stm, TVar};

/// One attempt of a read-only transaction, from [`read_only`](crate::read_only). It keeps no log and
/// locks no variable. Its lifetimes are those of a [`Transaction`](crate::Transaction).
///
/// It holds up no writer until it has lost 8 attempts, or the [patience](Stm::with_patience) that was
/// set. Then it runs alone, and all commits wait for it. So its body must not wait for another thread.
///
/// ```
/// use relaxed_stm::{TVar, read_only};
///
/// let (title, year) = (TVar::new(String::from("TL2")), TVar::new(2006));
/// let line = read_only(|tx| Ok(format!("{}, {}", tx.borrow(&title)?, tx.read(&year)?)));
/// assert_eq!(line, "TL2, 2006");
/// ```
///
/// ```compile_fail,E0599
/// let year = relaxed_stm::TVar::new(2006);
/// relaxed_stm::read_only(|tx| tx.write(&year, 2018));
/// ```
pub struct Snapshot<'t, 'env: 't, M: Memory = Native> {
    pub(crate) stm: &'t Stm<M>,
    pub(crate) read_version: u64,
    /// The version that was too late to read, or 0 while there has been no conflict.
    pub(crate) conflict: u64,
    /// It comes first of what is dropped, since destructors of values may run transactions.
    pub(crate) alone: Option<Alone<'t, M>>,
    /// Taken at the first boxed variable, and kept to the end.
    pub(crate) guard: Option<crossbeam_epoch::Guard>,
    /// Boxes that only this attempt knows, and that it may have lent out.
    pub(crate) private: Vec<Garbage>,
    lifetimes: PhantomData<(Invariant<&'t ()>, Invariant<&'env ()>)>,
}

/// What the failed attempts of a transaction pass on to the next.
#[derive(Default)]
pub(crate) struct Setbacks {
    count: u32,
    needed_version: u64,
}

impl Setbacks {
    /// Notes a failed attempt that has been dropped, and backs off from the second on.
    #[cold]
    pub(crate) fn record<M: Memory>(&mut self, needed_version: u64) {
        if self.count > 0 {
            M::pause(self.count);
        }
        self.count = self.count.saturating_add(1);
        self.needed_version = needed_version;
    }
}

impl<'t, M: Memory> Snapshot<'t, '_, M> {
    #[inline(always)]
    pub(crate) fn begin(stm: &'t Stm<M>, setbacks: &Setbacks) -> Self {
        let (mut guard, mut alone) = (None, None);
        if setbacks.count >= stm.patience {
            // Pinning may run destructors, which must not find the gate closed by their own thread.
            guard = value::protect::<M>();
            alone = Some(stm.gate.close());
        }
        Self {
            stm,
            read_version: stm.clock.read_version(setbacks.needed_version),
            conflict: 0,
            alone,
            guard,
            private: Vec::new(),
            lifetimes: PhantomData,
        }
    }

    /// A clone of the variable's value.
    ///
    /// # Errors
    ///
    /// If it was written after this attempt began.
    ///
    /// # Panics
    ///
    /// If it belongs to another [`Stm`].
    #[inline]
    #[track_caller]
    pub fn read<T: Clone + Send + Sync>(&mut self, var: &TVar<T, M>) -> Result<T, Interrupt> {
        let (word, _) = self.load(var)?;
        // SAFETY: it was loaded from `var`, under this attempt's protection.
        Ok(unsafe { var.decode(word) })
    }

    /// The variable's value with no clone, for the rest of the attempt.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read), and it panics where that does.
    #[inline]
    #[track_caller]
    pub fn borrow<T: Send + Sync>(&mut self, var: &'t TVar<T, M>) -> Result<&'t T, Interrupt> {
        let (word, _) = self.load(var)?;
        // SAFETY: it was loaded from `var`, under this attempt's protection.
        Ok(unsafe { self.lend(var, word) })
    }

    /// TL2's read: the variable's word and its version.
    #[inline(always)]
    #[track_caller]
    pub(crate) fn load<T: Send + Sync>(
        &mut self,
        var: &TVar<T, M>,
    ) -> Result<(u64, u64), Interrupt> {
        self.admit(var);
        let (word, stamp) = var.slot.load();
        if stamp.version() > self.read_version && self.alone.is_none() {
            self.conflict = stamp.version();
            return Err(Interrupt(Cause::Conflict));
        }
        Ok((word, stamp.version()))
    }

    /// Checks that `var` is ours, and protects its boxes.
    #[inline(always)]
    #[track_caller]
    pub(crate) fn admit<T: Send + Sync>(&mut self, var: &TVar<T, M>) {
        var.assert_owner(self.stm.id);
        if !var.is_inline() && self.guard.is_none() {
            self.guard = value::protect::<M>();
        }
    }

    /// # Safety
    ///
    /// `word` is a value of `var` that this attempt loaded or wrote.
    #[inline]
    pub(crate) unsafe fn lend<T: Send + Sync>(&mut self, var: &'t TVar<T, M>, word: u64) -> &'t T {
        // SAFETY: a box that was loaded is kept by `var` or, once replaced, by the guard. One that was
        // written or is made here is the attempt's own. `'t` is not used once the attempt is dropped.
        unsafe {
            if !var.is_inline() {
                return value::in_box::<T, M>(word);
            }
            let copy = value::to_box::<T, M>(value::from_word(word));
            self.private.push(Garbage::new(copy, value::free_for::<T, M>()));
            value::in_box::<T, M>(copy)
        }
    }
}

impl<M: Memory> fmt::Debug for Snapshot<'_, '_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Snapshot").field("read_version", &self.read_version).finish_non_exhaustive()
    }
}
