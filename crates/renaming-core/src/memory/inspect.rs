//! How an algorithm tells a trace or a picture what its shared words are called.

use core::{fmt, ptr};

use super::{Atomic, Memory, Ordering, Word};

/// An object whose shared words have readable names, such as `Y[0,1]` or `level 2 slot 5`.
///
/// ```
/// use renaming_core::memory::{Atomic, Inspect, Memory, Visit};
///
/// struct Flags<M: Memory>(Vec<Atomic<bool, M>>);
///
/// impl<M: Memory> Inspect for Flags<M> {
///     fn inspect(&self, visit: &mut Visit<'_>) {
///         for (i, flag) in self.0.iter().enumerate() {
///             visit(flag, format_args!("flag[{i}]"));
///         }
///     }
/// }
/// ```
pub trait Inspect {
    /// Calls `visit` with each shared word and its name. The names are for people to read, and may
    /// change between releases.
    fn inspect(&self, visit: &mut Visit<'_>);
}

/// What [`Inspect::inspect`] calls with each shared word and its name. [`Inspect`] has an example.
pub type Visit<'a> = dyn FnMut(&dyn Peek, fmt::Arguments<'_>) + 'a;

/// An [`Atomic`] of any type, seen from outside the algorithm.
///
/// ```
/// use renaming_core::memory::{Atomic, Peek};
///
/// let (flag, count): (Atomic<bool>, Atomic<u32>) = (Atomic::new(true), Atomic::new(7));
/// let words: [&dyn Peek; 2] = [&flag, &count];
/// assert_eq!(words.map(Peek::peek), [1, 7]);
/// ```
pub trait Peek {
    /// Where the word is.
    fn address(&self) -> usize;

    /// Its value, by a relaxed load. A pointer gives its address.
    fn peek(&self) -> u64;
}

impl<T: Word, M: Memory> Peek for Atomic<T, M> {
    fn address(&self) -> usize {
        ptr::from_ref(self).addr()
    }

    fn peek(&self) -> u64 {
        self.load(Ordering::Relaxed).to_bits()
    }
}
