//! The operations of a run, with the steps at which each began and ended.

use std::cell::RefCell;

use crate::thread::{cost_so_far, current_thread, now};
use crate::{Cost, Simulation, measure};

/// One operation: a `call` of type `C` that gave a `result` of type `R`.
///
/// ```
/// use renaming_core::memory::Memory;
/// use renaming_sim::{History, Sim, Simulation, schedulers::RoundRobin};
/// use std::rc::Rc;
///
/// let history = Rc::new(History::new());
/// let events = Simulation::scope(0, |sim| {
///     sim.spawn_each(2, &history, |history, _| history.record("pause", || Sim::pause(0)));
///     sim.run(&mut RoundRobin::new(1)).map(|()| history.events(sim))
/// })?;
/// assert!(events[0].precedes(&events[1]));
/// # Ok::<(), renaming_sim::SimError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event<C, R> {
    /// Who called it.
    pub thread: usize,
    /// What was called.
    pub call: C,
    /// What it returned, or `None` if it has not.
    pub result: Option<R>,
    /// The number of its first step, counting the run's steps from 1.
    pub start: u64,
    /// The number of its last step, or `u64::MAX` if it has not returned.
    pub end: u64,
    /// What it cost, once it has returned.
    pub cost: Cost,
}

impl<C, R> Event<C, R> {
    /// Whether this one returned before `other` began.
    pub fn precedes(&self, other: &Self) -> bool {
        self.end < other.start
    }
}

/// A log of operations that simulated threads share. Writing to it takes no step.
///
/// ```
/// use renaming_core::memory::{Atomic, Ordering::SeqCst};
/// use renaming_sim::{History, Sim, Simulation, linearizable, schedulers::LockStep};
/// use std::rc::Rc;
///
/// let shared = Rc::new((Atomic::<u32, Sim>::new(0), History::new()));
/// let events = Simulation::scope(0, |sim| {
///     sim.spawn_each(2, &shared, |(counter, history), _| {
///         history.record("increment", || {
///             let old = counter.load(SeqCst);
///             counter.store(old + 1, SeqCst);
///             old
///         });
///     });
///     sim.run(&mut LockStep::new()).map(|()| shared.1.events(sim))
/// })?;
/// let increment = |count: &u32, _: &&str| (count + 1, *count);
/// assert!(!linearizable(&events, &0, increment)); // both read 0
/// # Ok::<(), renaming_sim::SimError>(())
/// ```
#[derive(Debug)]
pub struct History<C, R> {
    /// In here `start` is how many steps the thread had taken before the call.
    events: RefCell<Vec<Event<C, R>>>,
}

impl<C: Clone, R: Clone> History<C, R> {
    /// An empty log.
    pub fn new() -> Self {
        Self { events: RefCell::default() }
    }

    /// Runs `operation` and logs it as `call`.
    ///
    /// # Panics
    ///
    /// Outside a simulated thread.
    pub fn record(&self, call: C, operation: impl FnOnce() -> R) -> R {
        let thread = current_thread().expect("a history is written by simulated threads");
        let (start, cost) = (cost_so_far().steps, Cost::default());
        let at = self.events.borrow().len();
        self.events.borrow_mut().push(Event {
            thread,
            call,
            result: None,
            start,
            end: u64::MAX,
            cost,
        });
        let (result, cost) = measure(operation);
        let event = &mut self.events.borrow_mut()[at];
        (event.result, event.end, event.cost) = (Some(result.clone()), now(), cost);
        result
    }

    /// The operations that have taken a step of `sim` or returned. Each thread's are in its order.
    ///
    /// # Panics
    ///
    /// If a thread that `sim` does not have wrote to the log.
    pub fn events(&self, sim: &Simulation) -> Vec<Event<C, R>> {
        let mut steps_of = vec![Vec::new(); sim.threads()];
        for (thread, number) in sim.schedule().iter().zip(1..) {
            steps_of[thread].push(number);
        }
        let mut events = self.events.borrow().clone();
        events.retain_mut(|event| {
            let first_step = steps_of[event.thread].get(event.start as usize);
            event.start = event.end.min(first_step.copied().unwrap_or(u64::MAX));
            event.start != u64::MAX
        });
        events
    }
}

impl<C: Clone, R: Clone> Default for History<C, R> {
    fn default() -> Self {
        Self::new()
    }
}

/// Whether the events can be put in one order that respects time and in which the sequential model
/// `apply`, started in `state`, gives the same results. One that has not returned may take effect or not.
///
/// It tries every order, so keep to a dozen or so overlapping events. [`History`] has an example.
#[must_use]
pub fn linearizable<S, C, R: PartialEq>(
    events: &[Event<C, R>],
    state: &S,
    apply: impl Fn(&S, &C) -> (S, R),
) -> bool {
    can_order(&events.iter().collect::<Vec<_>>(), state, &apply)
}

fn can_order<S, C, R: PartialEq>(
    left: &[&Event<C, R>],
    state: &S,
    apply: &impl Fn(&S, &C) -> (S, R),
) -> bool {
    let can_go_first = |at: usize| {
        let event = left[at];
        if left.iter().any(|other| other.precedes(event))
            || left[..at].iter().any(|other| other.thread == event.thread)
        {
            return false;
        }
        let (next, expected) = apply(state, &event.call);
        event.result.as_ref().is_none_or(|result| *result == expected)
            && can_order(&[&left[..at], &left[at + 1..]].concat(), &next, apply)
    };
    left.iter().all(|event| event.result.is_none()) || (0..left.len()).any(can_go_first)
}
