//! An input that several contestants share.

use std::{cell::OnceCell, fmt, rc::Rc};

use crate::Error;

/// An input that is built when the first run needs it, so that planning stays cheap. It is dropped
/// with the last benchmark that has it.
pub struct Fixture<T> {
    built: OnceCell<T>,
    build: Box<dyn Fn() -> Result<T, Error>>,
}

impl<T> Fixture<T> {
    /// Does not call `build` yet.
    pub fn new(build: impl Fn() -> Result<T, Error> + 'static) -> Rc<Self> {
        Rc::new(Self { built: OnceCell::new(), build: Box::new(build) })
    }

    /// The input, or why it could not be built.
    pub fn get(&self) -> Result<&T, Error> {
        match self.built.get() {
            Some(built) => Ok(built),
            None => (self.build)().map(|built| self.built.get_or_init(|| built)),
        }
    }
}

impl<T> fmt::Debug for Fixture<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fixture").finish_non_exhaustive()
    }
}
