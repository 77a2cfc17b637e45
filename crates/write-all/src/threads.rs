//! Runs a loop on threads of its own.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, mpsc};
use std::thread;

use crate::WriteAll;

impl WriteAll {
    /// Starts a thread for each worker, and returns as soon as one of them finds all tasks done. It
    /// needs the feature `std`.
    ///
    /// The caller runs no task, so no stalled task can hold it up. If the system refuses a thread,
    /// those already started do the work, and if it refuses the first, the caller does.
    ///
    /// ```
    /// use std::sync::{Arc, OnceLock};
    /// use write_all::WriteAll;
    ///
    /// let cubes: Arc<[OnceLock<usize>]> = (0..100).map(|_| OnceLock::new()).collect();
    /// let shared = Arc::clone(&cubes);
    /// WriteAll::new(cubes.len(), 4).run(move |i| _ = shared[i].set(i * i * i));
    /// assert_eq!(cubes[10].get(), Some(&1000));
    /// ```
    ///
    /// The other threads are left to end by themselves, so `task` may outlive the call and cannot borrow:
    ///
    /// ```compile_fail,E0373
    /// let inputs = vec![1, 2, 3];
    /// write_all::WriteAll::new(3, 2).run(|i| println!("{}", inputs[i]));
    /// ```
    ///
    /// It runs on several threads at once, so it must be `Sync`:
    ///
    /// ```compile_fail,E0277
    /// let last = std::cell::Cell::new(0);
    /// write_all::WriteAll::new(3, 2).run(move |i| last.set(i));
    /// ```
    ///
    /// # Panics
    ///
    /// If every worker panics, with the last of those panics.
    pub fn run(self, task: impl Fn(usize) + Send + Sync + 'static) {
        let shared = Arc::new((self, task));
        let (job, task) = &*shared;
        let (report, reports) = mpsc::channel();
        for worker in (0..job.workers()).take_while(|_| !job.is_done()) {
            let (shared, report) = (Arc::clone(&shared), report.clone());
            let work = move || {
                let outcome = catch_unwind(AssertUnwindSafe(|| shared.0.work(worker, &shared.1)));
                // Only the first success is listened for.
                let _ = report.send(outcome);
            };
            if thread::Builder::new().name("write-all".into()).spawn(work).is_err() {
                break;
            }
        }
        drop(report);
        let mut last_panic = None;
        for outcome in reports {
            let Err(panic) = outcome else { return };
            last_panic = Some(panic);
        }
        match last_panic {
            Some(panic) => resume_unwind(panic),
            None => job.work(0, task),
        }
    }
}
