//! The teaching page.
