//! Starts threads so that a refusal is an error, and never an abort.

use std::sync::{Arc, OnceLock, mpsc};
use std::thread::{self, Scope, ScopedJoinHandle};
use std::{hint::black_box, io};

use renaming_sim::internal::panic_message;

use crate::Error;

/// Above the size from which an allocator asks the system, instead of using what it has.
const CHUNK_MIB: usize = 33;
/// From this many threads on, each is started only while there is memory to spare.
const MANY: usize = 16;

/// Whether this process could map `mib` more MiB. It touches none of them.
pub(crate) fn has_room(mib: usize) -> bool {
    let chunk = |_| {
        let mut chunk = Vec::<u8>::new();
        chunk.try_reserve_exact(CHUNK_MIB << 20).ok().map(|()| black_box(chunk))
    };
    (0..mib / CHUNK_MIB).map(chunk).collect::<Option<Vec<_>>>().is_some()
}

/// Starts a thread for each `work(thread)`. No work begins unless all could be started.
pub(super) fn spawn_all<'scope, T: Send + 'scope, W: FnOnce() -> T + Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    threads: usize,
    mut work: impl FnMut(usize) -> W,
) -> Result<Vec<ScopedJoinHandle<'scope, Option<T>>>, Error> {
    let (all_started, (arrive, arrivals)) = (Arc::new(OnceLock::<bool>::new()), mpsc::channel());
    let spawn = |thread| {
        // A new thread maps memory of its own before it runs our code, and aborts if it cannot.
        if thread >= MANY && !has_room(CHUNK_MIB) {
            return Err(io::Error::other(format!("memory ran out after {thread} of {threads}")));
        }
        let (work, all_started, arrive) = (work(thread), Arc::clone(&all_started), arrive.clone());
        let handle = thread::Builder::new().spawn_scoped(scope, move || {
            let _ = arrive.send(());
            all_started.wait().then(work)
        })?;
        if threads > MANY {
            let _ = arrivals.recv();
        }
        Ok(handle)
    };
    let handles: io::Result<Vec<_>> = (0..threads).map(spawn).collect();
    all_started.get_or_init(|| handles.is_ok());
    handles.map_err(Error::Thread)
}

/// Waits for every thread. The first panic becomes the error.
pub(super) fn join_all<T>(handles: Vec<ScopedJoinHandle<'_, Option<T>>>) -> Result<Vec<T>, Error> {
    let ends: Vec<_> = handles.into_iter().map(ScopedJoinHandle::join).collect();
    let result = |end: thread::Result<Option<T>>| match end {
        Ok(result) => Ok(result.expect("all threads were started")),
        Err(panic) => Err(Error::Wrong(format!("a thread panicked: {}", panic_message(&*panic)))),
    };
    ends.into_iter().map(result).collect()
}

/// A function that pins the thread that calls it, given its number, to the cores in turn.
pub fn pinner() -> impl Fn(usize) + Send + Sync + 'static {
    let cores = core_affinity::get_core_ids().unwrap_or_default();
    move |thread| {
        if let Some(&core) = cores.get(thread % cores.len().max(1)) {
            core_affinity::set_for_current(core);
        }
    }
}
