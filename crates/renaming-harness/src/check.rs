//! How a workload says that a contestant gave a wrong result.

use std::fmt::Display;

use crate::Error;

/// [`Error::Wrong`] with the words `otherwise`, unless `holds`.
pub fn that(holds: bool, otherwise: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Wrong(otherwise.to_owned())) }
}

/// [`Error::Wrong`], unless `found` is `expected`.
///
/// ```
/// let error = renaming_harness::check::equal("the sum", 3, 4).unwrap_err();
/// assert_eq!(error.to_string(), "the sum is 3, and should be 4");
/// ```
#[inline(never)]
pub fn equal<T: PartialEq + Display>(what: &str, found: T, expected: T) -> Result<(), Error> {
    let wrong = || Error::Wrong(format!("{what} is {found}, and should be {expected}"));
    (found == expected).then_some(()).ok_or_else(wrong)
}
