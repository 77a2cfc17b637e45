//! Each thread reads its own id again and again.

use std::{ptr::NonNull, sync::atomic::AtomicUsize, thread};

use renaming_harness::plan::{Case, Outcome};
use renaming_harness::{Trial, timing::repeat};
use renaming_registry::ThreadIndex;
use thread_local::ThreadLocal;

/// Each thread calls `first` once, and then `read` again and again.
fn time<T: PartialEq>(
    case: Case,
    trial: &Trial,
    first: impl Fn() -> T + Sync,
    read: impl Fn() -> T + Sync + Copy,
) -> Outcome {
    repeat(case.threads, trial, 2048, |_| {
        assert!(first() == read(), "a thread's id changed");
        read
    })
}

pub(super) fn ours(case: Case, trial: &Trial) -> Outcome {
    let index = || ThreadIndex::current().get();
    time(case, trial, index, index)
}

pub(super) fn thread_local(case: Case, trial: &Trial) -> Outcome {
    let local = &ThreadLocal::<AtomicUsize>::new();
    let first = || Some(NonNull::from(local.get_or_default()));
    time(case, trial, first, move || local.get().map(NonNull::from))
}

pub(super) fn std_id(case: Case, trial: &Trial) -> Outcome {
    let id = || thread::current().id();
    time(case, trial, id, id)
}
