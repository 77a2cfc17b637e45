//! The ways in which an attempt ends early.

use std::{error::Error, fmt};

/// This attempt cannot go on: it met a conflict, or it asked to [`retry`](crate::Transaction::retry).
///
/// Pass it up with `?`, and the transaction is run again. An attempt that ignores a conflict is run
/// again all the same.
///
/// ```
/// use relaxed_stm::{Interrupt, TVar, Transaction, atomically};
///
/// fn swap<'t>(
///     tx: &mut Transaction<'t, '_>,
///     one: &'t TVar<u32>,
///     other: &'t TVar<u32>,
/// ) -> Result<(), Interrupt> {
///     let (first, second) = (tx.read(one)?, tx.read(other)?);
///     tx.write(one, second)?;
///     tx.write(other, first)
/// }
///
/// let (x, y) = (TVar::new(1), TVar::new(2));
/// atomically(|tx| swap(tx, &x, &y));
/// assert_eq!((x.into_inner(), y.into_inner()), (2, 1));
/// ```
#[derive(Debug, PartialEq, Eq)]
pub struct Interrupt(pub(crate) Cause);

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Conflict,
    Retry,
}

impl fmt::Display for Interrupt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.0 {
            Cause::Conflict => "the transaction conflicts with another and must run again",
            Cause::Retry => "the transaction waits for a variable to change",
        })
    }
}

impl Error for Interrupt {}

/// Why an attempt of [`try_atomically`](crate::try_atomically) did not reach its end.
///
/// ```
/// use relaxed_stm::{Abort, TVar, try_atomically};
///
/// let balance = TVar::new(30);
/// let paid = try_atomically(|tx| {
///     tx.modify(&balance, |balance| balance - 50)?;
///     if tx.read(&balance)? < 0 {
///         return Err(Abort::Error("overdrawn"));
///     }
///     Ok(())
/// });
/// assert_eq!((paid, balance.into_inner()), (Err("overdrawn"), 30));
/// ```
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Abort<E> {
    /// The transaction gives up. Its writes are dropped, and the caller gets the error.
    Error(E),
    /// The transaction is to run again. `?` makes this from an [`Interrupt`].
    Interrupted(Interrupt),
}

impl<E> From<Interrupt> for Abort<E> {
    fn from(interrupt: Interrupt) -> Self {
        Self::Interrupted(interrupt)
    }
}

impl<E: fmt::Display> fmt::Display for Abort<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Error(error) => error.fmt(f),
            Self::Interrupted(interrupt) => interrupt.fmt(f),
        }
    }
}

impl<E: Error> Error for Abort<E> {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        match self {
            Self::Error(error) => error.source(),
            Self::Interrupted(_) => None,
        }
    }
}
