//! Ties a loom atomic to the execution that made it.
//!
//! A loom atomic is only an index into a table that each execution starts afresh. Kept until a later
//! execution it would read some other word, and an algorithm that trusted the value could touch memory
//! that is not there.

use std::cell::Cell;
use std::hash::{Hash, Hasher};

/// One run of a model's closure. No two in a process are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Execution(Option<usize>);

loom::thread_local! {
    static CURRENT: Execution = Execution::of_this_thread();
}

std::thread_local! {
    /// For a loom thread that is destroying its thread-locals. One system thread runs a whole model.
    static LATEST: Cell<Execution> = const { Cell::new(Execution(None)) };
    static NUMBERS_GIVEN: Cell<(Execution, usize)> = const { Cell::new((Execution(None), 0)) };
}

impl Execution {
    pub(super) fn current() -> Self {
        let _ = CURRENT.try_with(|&current| LATEST.set(current));
        LATEST.get()
    }

    /// Counts from 0 in each execution, out of loom's sight, so that it orders no two threads.
    pub(super) fn next_number(self) -> usize {
        let (execution, given) = NUMBERS_GIVEN.get();
        let number = if execution == self { given } else { 0 };
        NUMBERS_GIVEN.set((self, number + 1));
        number
    }

    /// loom shows an execution's number in one way only: a thread's id hashes it first.
    fn of_this_thread() -> Self {
        let mut first = FirstWord(None);
        loom::thread::current().id().hash(&mut first);
        assert!(first.0.is_some(), "this version of loom does not tell its executions apart");
        Self(first.0)
    }

    #[track_caller]
    pub(super) fn assert_current(self) {
        assert!(
            self == Self::current(),
            "an object in `Loom` memory was kept from an earlier execution: make it inside the model's closure"
        );
    }
}

struct FirstWord(Option<usize>);

impl Hasher for FirstWord {
    fn write_usize(&mut self, word: usize) {
        self.0.get_or_insert(word);
    }

    fn write(&mut self, _: &[u8]) {}

    fn finish(&self) -> u64 {
        self.0.unwrap_or(0) as u64
    }
}
