//! The catalogue's entries for Moir and Anderson's long-lived algorithms.

use super::Visitor;

pub(super) fn visit(_visitor: &mut impl Visitor) {}
