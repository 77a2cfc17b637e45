//! A transactional variable: a versioned lock and a value.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::{fmt, marker::PhantomData, mem, ptr};

use renaming_core::memory::Ordering::{Acquire, Relaxed};
use renaming_core::memory::{Atomic, Inspect, Memory, Native, Visit};

use crate::lock::{Stamp, VersionLock};
use crate::stm::{GLOBAL_ID, StmId};
use crate::value::{self, Encoded};

/// A variable that transactions read and write. Share it by reference or in an `Arc`.
///
/// It takes 24 bytes. Integers and floats of up to 64 bits, `bool`, `char` and the values of
/// [`TVar::plain`] are stored in those; a value of any other type is boxed on each write.
///
/// **A value that a write replaces is not dropped at once,** since other transactions may be reading
/// it. Later transactions drop such values in batches, on any thread, so the last few may never be:
/// a replaced `Sender` stays connected, and a file open, even after the variable is gone. Where that
/// matters, call [`Stm::drop_replaced`](crate::Stm::drop_replaced) on the thread that wrote.
///
/// It belongs to one [`Stm`](crate::Stm), since its versions mean nothing on another clock. A
/// transaction of any other `Stm` that touches it panics.
///
/// ```
/// use relaxed_stm::{TVar, atomically};
///
/// let names = TVar::new(vec!["Moir"]);
/// atomically(|tx| tx.modify(&names, |mut names| { names.push("Anderson"); names }));
/// assert_eq!(names.into_inner(), ["Moir", "Anderson"]);
/// ```
///
/// Other threads read and drop the values, so they must be `Send` and `Sync`:
///
/// ```compile_fail,E0277
/// relaxed_stm::TVar::new(std::cell::Cell::new(0));
/// ```
/// ```compile_fail,E0277
/// static LOCK: std::sync::Mutex<()> = std::sync::Mutex::new(());
/// relaxed_stm::TVar::new(LOCK.lock().unwrap());
/// ```
pub struct TVar<T: Send + Sync + 'static, M: Memory = Native> {
    pub(crate) slot: Slot<M>,
    /// The id of its `Stm`, doubled, plus 1 if the value is stored in the word itself.
    tag: u64,
    /// It owns a `T`, and is invariant in it, as anything writable through `&self` must be.
    holds: PhantomData<(T, Invariant<T>)>,
}

pub(crate) type Invariant<T> = fn(T) -> T;

/// The part of a variable that does not depend on its type.
pub(crate) struct Slot<M: Memory> {
    pub(crate) lock: VersionLock<M>,
    pub(crate) value: Atomic<u64, M>,
}

impl<M: Memory> Slot<M> {
    /// The value and the stamp that it was written with. It waits out a commit that is under way.
    #[inline(always)]
    pub(crate) fn load(&self) -> (u64, Stamp) {
        loop {
            if let Some(stamp) = self.lock.sample() {
                // Pairs with the fence in `commit`: a new value brings its box's contents with it,
                // and makes the recheck see that commit's lock or something later.
                let word = self.value.load(Acquire);
                if self.lock.recheck() == Some(stamp) {
                    return (word, stamp);
                }
            }
            self.lock.wait();
        }
    }

    #[inline]
    pub(crate) fn address(&self) -> usize {
        ptr::from_ref(self).addr()
    }
}

impl<T: Send + Sync + 'static> TVar<T> {
    /// A variable of the global `Stm`, the one that [`atomically`](crate::atomically) uses.
    /// [`Stm::var`](crate::Stm::var) makes one for another.
    pub fn new(value: T) -> Self {
        Self::owned_by(GLOBAL_ID, value)
    }

    /// As [`new`](Self::new), for a small type of your own that is then never boxed. Deriving
    /// [`bytemuck::NoUninit`] proves that it has no padding.
    ///
    /// ```
    /// use relaxed_stm::{TVar, atomically};
    ///
    /// let point = TVar::plain([3_i32, 4]);
    /// atomically(|tx| tx.modify(&point, |[x, y]| [y, x]));
    /// assert_eq!(point.into_inner(), [4, 3]);
    /// ```
    ///
    /// A type with padding does not compile, nor one of more than 8 bytes:
    ///
    /// ```compile_fail,E0277
    /// relaxed_stm::TVar::plain((1_u8, 2_u32));
    /// ```
    /// ```compile_fail,E0080
    /// relaxed_stm::TVar::plain([0_u32; 3]);
    /// ```
    pub fn plain(value: T) -> Self
    where
        T: bytemuck::NoUninit,
    {
        Self::plain_owned_by(GLOBAL_ID, value)
    }
}

impl<T: Send + Sync + 'static, M: Memory> TVar<T, M> {
    pub(crate) fn owned_by(owner: StmId, value: T) -> Self {
        // SAFETY: primitives are what `to_word` asks for.
        unsafe { Self::with_layout(owner, value::is_primitive::<T>(), value) }
    }

    pub(crate) fn plain_owned_by(owner: StmId, value: T) -> Self
    where
        T: bytemuck::NoUninit,
    {
        const { assert!(size_of::<T>() <= 8, "a plain variable holds at most 8 bytes") };
        // SAFETY: it fits, and `NoUninit` promises `Copy` with neither padding nor pointers.
        unsafe { Self::with_layout(owner, true, value) }
    }

    /// # Safety
    ///
    /// `inline` is true for a primitive, and otherwise only if `T` is fit for `value::to_word`.
    unsafe fn with_layout(owner: StmId, inline: bool, value: T) -> Self {
        let word = match inline {
            // SAFETY: promised by the caller.
            true => unsafe { value::to_word(value) },
            false => value::to_box::<T, M>(value),
        };
        let slot = Slot { lock: VersionLock::new(), value: Atomic::new(word) };
        Self { slot, tag: owner << 1 | u64::from(inline), holds: PhantomData }
    }

    /// Takes the value out, with no transaction.
    pub fn into_inner(self) -> T {
        let (word, inline) = (self.slot.value.load(Relaxed), self.is_inline());
        mem::forget(self);
        // SAFETY: the word is in this variable's layout, and the variable was its last user.
        unsafe { if inline { value::from_word(word) } else { value::from_box::<T, M>(word) } }
    }

    /// Whether its words are the values themselves. For most types this is a constant.
    #[inline(always)]
    pub(crate) fn is_inline(&self) -> bool {
        value::is_primitive::<T>()
            || (size_of::<T>() <= 8 && !mem::needs_drop::<T>() && self.tag & 1 == 1)
    }

    #[inline]
    pub(crate) fn encode(&self, value: T) -> Encoded {
        if self.is_inline() {
            // SAFETY: `with_layout` was promised that an inline `T` is fit for this.
            (unsafe { value::to_word(value) }, None)
        } else {
            (value::to_box::<T, M>(value), Some(value::free_for::<T, M>()))
        }
    }

    /// # Safety
    ///
    /// `word` is or was a value of this variable, and if it is a box, that is alive.
    #[inline]
    pub(crate) unsafe fn decode(&self, word: u64) -> T
    where
        T: Clone,
    {
        // SAFETY: every word of a variable is in that variable's layout.
        unsafe {
            if self.is_inline() {
                value::from_word(word)
            } else {
                value::in_box::<T, M>(word).clone()
            }
        }
    }

    /// Memory safety rests on this too: only its own `Stm` keeps a variable's old boxes alive.
    #[inline]
    #[track_caller]
    pub(crate) fn assert_owner(&self, stm: StmId) {
        assert!(
            self.tag >> 1 == stm,
            "this TVar belongs to another Stm, and a variable cannot be used under two clocks: \
             make it with `var` of the Stm that runs the transaction"
        );
    }
}

impl<T: Send + Sync + 'static, M: Memory> Drop for TVar<T, M> {
    fn drop(&mut self) {
        if !self.is_inline() {
            // SAFETY: a transaction that used this box borrowed the variable until it ended.
            drop(unsafe { value::from_box::<T, M>(self.slot.value.load(Relaxed)) });
        }
    }
}

/// A panic never leaves a variable half written.
impl<T: Send + Sync + RefUnwindSafe + 'static, M: Memory> RefUnwindSafe for TVar<T, M> {}
impl<T: Send + Sync + UnwindSafe + 'static, M: Memory> UnwindSafe for TVar<T, M> {}

impl<T: Default + Send + Sync + 'static> Default for TVar<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

/// `lock` is 1 while a commit holds it, and otherwise 4 times the version, plus 2 if it is watched.
impl<T: Send + Sync + 'static, M: Memory> Inspect for TVar<T, M> {
    fn inspect(&self, visit: &mut Visit<'_>) {
        visit(self.slot.lock.word(), format_args!("lock"));
        visit(&self.slot.value, format_args!("value"));
    }
}

/// Shows no value, since reading one takes a transaction.
impl<T: Send + Sync + 'static, M: Memory> fmt::Debug for TVar<T, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TVar").finish_non_exhaustive()
    }
}
