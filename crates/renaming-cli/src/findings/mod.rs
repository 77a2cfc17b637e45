//! A summary's figures as a few lines, for a terminal or the manual.

mod lines;
pub(crate) mod markdown;
pub(crate) mod screen;
