//! Any contestant behind `dyn`, for the runs that are not timed. Those are then compiled once, and not
//! once for each contestant.

use std::time::Instant;

use parking_lot::Mutex;
use renaming_core::{Full, Name, Renaming};
use slab::Slab;

use crate::churn::Contestant;

/// Stands for a name that is out.
#[derive(Clone, Copy, Default)]
pub(super) struct Ticket {
    pub(super) index: usize,
    /// What its acquire cost: nanoseconds or probes, depending on the desk.
    pub(super) cost: u64,
    /// The thread that took it, and its place on that thread's shelf.
    place: (usize, usize),
}

/// Hands out a contestant's names as tickets.
pub(super) trait Desk: Sync {
    fn clerk(&self, thread: usize) -> Box<dyn Clerk + '_>;
    fn scan(&self, each: &mut dyn FnMut(usize));
}

/// One thread's side of a [`Desk`].
pub(super) trait Clerk {
    fn take(&mut self) -> Option<Ticket>;
    fn give(&mut self, ticket: Ticket);
}

/// Keeps the guards of the names that are out. A ticket's cost is in nanoseconds, if it is `timed`.
pub(super) struct Shelves<'a, C: Contestant> {
    names: &'a C,
    timed: bool,
    shelves: Vec<Mutex<Slab<C::Name<'a>>>>,
}

impl<'a, C: Contestant> Shelves<'a, C> {
    pub(super) fn new(names: &'a C, threads: usize, timed: bool) -> Self {
        Self { names, timed, shelves: (0..threads).map(|_| Mutex::default()).collect() }
    }
}

impl<C: Contestant> Desk for Shelves<'_, C> {
    fn clerk(&self, thread: usize) -> Box<dyn Clerk + '_> {
        Box::new(Shelver { desk: self, thread, local: self.names.local(thread) })
    }

    fn scan(&self, each: &mut dyn FnMut(usize)) {
        self.names.for_each_held(each);
    }
}

struct Shelver<'d, 'a, C: Contestant> {
    desk: &'d Shelves<'a, C>,
    thread: usize,
    local: C::Local<'a>,
}

// No shelf is locked during a step of the algorithm, where the simulator may switch threads.
impl<C: Contestant> Clerk for Shelver<'_, '_, C> {
    fn take(&mut self) -> Option<Ticket> {
        let start = self.desk.timed.then(Instant::now);
        let name = self.desk.names.try_take(&mut self.local)?;
        let cost = start.map_or(0, |start| start.elapsed().as_nanos() as u64);
        let index = self.desk.names.index(&name);
        let place = (self.thread, self.desk.shelves[self.thread].lock().insert(name));
        Some(Ticket { index, cost, place })
    }

    fn give(&mut self, Ticket { place: (thread, key), .. }: Ticket) {
        let name = self.desk.shelves[thread].lock().remove(key);
        self.desk.names.give(name, &mut self.local);
    }
}

/// An acquire that also says how many slots it tried.
pub type CountedAcquire<R> = fn(&R) -> (Result<Name<'_, R>, Full>, usize);

/// A desk whose tickets' cost is in probes.
pub(super) struct Probing<R: Renaming>(pub(super) R, pub(super) CountedAcquire<R>);

impl<R: Renaming> Desk for Probing<R> {
    fn clerk(&self, _: usize) -> Box<dyn Clerk + '_> {
        Box::new(self)
    }

    fn scan(&self, each: &mut dyn FnMut(usize)) {
        self.0.held().for_each(each);
    }
}

impl<R: Renaming> Clerk for &Probing<R> {
    fn take(&mut self) -> Option<Ticket> {
        let (name, probes) = (self.1)(&self.0);
        Some(Ticket { index: name.ok()?.into_index(), cost: probes as u64, place: (0, 0) })
    }

    fn give(&mut self, ticket: Ticket) {
        // SAFETY: `take` took it from its guard, and a workload gives each ticket back once.
        unsafe { self.0.release_index(ticket.index) }
    }
}
