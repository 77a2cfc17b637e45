//! The two ways to be refused: no name is free, or a size is unusable.

use alloc::{boxed::Box, vec::Vec};
use core::{error::Error, fmt, ops::RangeInclusive};

/// No name was free, because more were held or being acquired than the capacity allows.
///
/// Nothing is damaged: acquiring works again as soon as the load is back within the capacity.
///
/// ```
#[doc = include_str!("example_names.txt")]
/// // `names` is a `Bitmap` or the like, with exactly two names.
/// let (first, _second) = (names.acquire()?, names.acquire()?);
/// assert_eq!(names.acquire().err(), Some(renaming_core::Full));
/// drop(first);
/// assert!(names.acquire().is_ok());
/// # Ok::<(), renaming_core::Full>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Full;

impl fmt::Display for Full {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("no name is free: the capacity is used up")
    }
}

impl Error for Full {}

/// A constructor was given a size that it cannot serve.
///
/// ```
/// use renaming_core::SizeError;
///
/// let error = SizeError::check("capacity", 0, 1..=64).unwrap_err();
/// assert_eq!(error.to_string(), "capacity must be from 1 to 64, but is 0");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SizeError {
    /// A parameter is outside its documented range.
    #[non_exhaustive]
    OutOfRange {
        /// The parameter, in words.
        what: &'static str,
        /// The value given.
        value: usize,
        /// The values that are accepted.
        allowed: RangeInclusive<usize>,
    },
    /// The size is in range, but the allocator refused the memory.
    #[non_exhaustive]
    OutOfMemory {
        /// The size of the refused allocation.
        bytes: usize,
    },
}

impl SizeError {
    /// Passes `value` through if it is `allowed`.
    ///
    /// # Errors
    ///
    /// [`SizeError::OutOfRange`], whose message names the parameter as `what`.
    pub fn check(
        what: &'static str,
        value: usize,
        allowed: RangeInclusive<usize>,
    ) -> Result<usize, Self> {
        if allowed.contains(&value) {
            Ok(value)
        } else {
            Err(Self::OutOfRange { what, value, allowed })
        }
    }
}

impl fmt::Display for SizeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutOfRange { what, value, allowed } => {
                let (least, most) = (allowed.start(), allowed.end());
                write!(f, "{what} must be from {least} to {most}, but is {value}")
            }
            Self::OutOfMemory { bytes } => write!(f, "could not allocate {bytes} bytes"),
        }
    }
}

impl Error for SizeError {}

/// Builds the slice `[element(0), .., element(len - 1)]`, for constructors that must not abort.
///
/// # Errors
///
/// [`SizeError::OutOfMemory`] if the allocator refuses.
pub fn try_boxed_slice<T>(
    len: usize,
    element: impl FnMut(usize) -> T,
) -> Result<Box<[T]>, SizeError> {
    let mut elements = Vec::new();
    elements
        .try_reserve_exact(len)
        .map_err(|_| SizeError::OutOfMemory { bytes: len.saturating_mul(size_of::<T>()) })?;
    elements.extend((0..len).map(element));
    Ok(elements.into_boxed_slice())
}
