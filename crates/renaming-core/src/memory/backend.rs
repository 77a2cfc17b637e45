//! What a new [`Memory`](super::Memory) has to supply. Algorithms have no use for this module.

use super::Ordering;

/// A read-modify-write that cannot fail. All but `Swap` are used on integers only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rmw {
    /// Replace by the operand.
    Swap,
    /// Wrapping addition.
    Add,
    /// Wrapping subtraction.
    Sub,
    /// Bitwise and.
    And,
    /// Bitwise or.
    Or,
    /// Keep the greater.
    Max,
}

/// One atomic word. The methods mean what those of `core`'s atomics mean.
pub trait RawAtomic<T>: Send + Sync + Sized {
    /// A word that holds `value`.
    #[track_caller]
    fn new(value: T) -> Self;

    /// Reads the word.
    #[track_caller]
    fn load(&self, order: Ordering) -> T;

    /// Writes the word.
    #[track_caller]
    fn store(&self, value: T, order: Ordering);

    /// Applies `op` and returns the old value.
    #[cfg(target_has_atomic = "ptr")]
    #[track_caller]
    fn rmw(&self, op: Rmw, operand: T, order: Ordering) -> T;

    /// Writes `new` if the word is `current`. It never fails spuriously.
    ///
    /// # Errors
    ///
    /// The value found instead of `current`.
    #[cfg(target_has_atomic = "ptr")]
    #[track_caller]
    fn compare_exchange(
        &self,
        current: T,
        new: T,
        success: Ordering,
        failure: Ordering,
    ) -> Result<T, T>;
}

/// One cell of unsynchronised data.
pub trait RawPlain<T>: Sized {
    /// A cell that holds `value`.
    #[track_caller]
    fn new(value: T) -> Self;

    /// Runs `f`, which only reads, with a pointer to the value.
    #[track_caller]
    fn with<R>(&self, f: impl FnOnce(*const T) -> R) -> R;

    /// Runs `f`, which may write, with a pointer to the value.
    #[track_caller]
    fn with_mut<R>(&self, f: impl FnOnce(*mut T) -> R) -> R;

    /// Takes the value out.
    fn into_inner(self) -> T;
}
