//! The outcome of a comparison, and its saved form.
//!
//! Serialised as JSON, [`Results`] is a stored format. Fields may be added within a version, and a
//! reader ignores those that it does not know.

mod comparison;
mod csv;
mod machine;
mod ratio;
mod row;
mod spread;
mod standing;
mod table;

pub use comparison::{FORMAT_VERSION, Results};
pub use machine::Machine;
pub(crate) use machine::today;
pub use ratio::Ratio;
pub use row::Row;
pub use spread::Spread;
pub use standing::{Outcome, Standing, standings};
pub use table::{figure, in_thousands, ranking};
