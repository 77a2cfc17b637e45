//! One run: its threads, the steps that they have taken, and what those cost.

use std::{fmt, marker::PhantomData, rc::Rc};

use foldhash::HashMap;
use renaming_core::Caller;
use renaming_core::memory::{Inspect, Visit};

use crate::coherence::Caches;
use crate::thread::{Clock, Thread};
use crate::{Access, Cost, MAX_THREADS, Op, Schedule, SimError, Step};

/// How many steps a simulation whose scope has ended spends on letting each thread finish.
const WIND_DOWN_STEPS: usize = 100_000;

/// A set of simulated threads, and the steps that they have taken so far.
///
/// The same seed, threads and schedule always give the same run.
///
/// ```
/// use renaming_core::memory::{Atomic, Ordering::SeqCst};
/// use renaming_sim::{Sim, Simulation};
/// use std::rc::Rc;
///
/// let count = Rc::new(Atomic::<u32, Sim>::new(0));
/// Simulation::scope(0, |sim| {
///     sim.spawn_each(2, &count, |count, _| count.store(count.load(SeqCst) + 1, SeqCst));
///     [0, 1, 0, 1].into_iter().try_for_each(|thread| sim.step(thread))
/// })?;
/// assert_eq!(count.load(SeqCst), 1); // an update was lost
/// # Ok::<(), renaming_sim::SimError>(())
/// ```
///
/// # It is only ever lent
///
/// A suspended thread may be borrowing a thread-local, and must not run again once that is destroyed.
/// So a simulation lives inside one call of [`scope`](Self::scope), and `'scope` ties it to that call.
/// It cannot be returned:
///
/// ```compile_fail
/// # use renaming_sim::Simulation;
/// let sim = Simulation::scope(0, |sim| sim);
/// ```
///
/// Or kept in a thread-local:
///
/// ```compile_fail,E0521
/// # use {renaming_sim::Simulation, std::cell::Cell};
/// thread_local!(static KEPT: Cell<Option<&'static mut Simulation<'static>>> = Cell::new(None));
/// Simulation::scope(0, |sim| KEPT.set(Some(sim)));
/// ```
///
/// Or moved out of its place:
///
/// ```compile_fail,E0507
/// # use renaming_sim::Simulation;
/// Simulation::scope(0, |sim| std::mem::forget(*sim));
/// ```
///
/// Or swapped with that of another scope:
///
/// ```compile_fail,E0521
/// # use renaming_sim::Simulation;
/// Simulation::scope(0, |outer| Simulation::scope(1, |inner| std::mem::swap(outer, inner)));
/// ```
///
/// Or lent to another OS thread:
///
/// ```compile_fail,E0277
/// # use renaming_sim::Simulation;
/// Simulation::scope(0, |sim| std::thread::scope(|s| drop(s.spawn(|| sim.step(0)))));
/// ```
///
/// Its threads borrow nothing, since one that never finishes is never dropped:
///
/// ```compile_fail,E0597
/// # use renaming_sim::Simulation;
/// let local = 0;
/// Simulation::scope(0, |sim| sim.spawn(|| assert_eq!(local, 0)));
/// ```
pub struct Simulation<'scope> {
    /// Gives each thread its seed.
    seeds: Caller,
    clock: Rc<Clock>,
    threads: Vec<Slot>,
    runnable: Vec<usize>,
    schedule: Schedule,
    caches: Caches,
    /// How many steps have changed a word.
    changes: u64,
    step_limit: u64,
    trace: Option<Vec<Step>>,
    described: Vec<Rc<dyn Inspect>>,
    /// A panic on the way to a first step, which the next step or run reports.
    failure: Option<SimError>,
    /// Invariant, so that no two scopes' simulations have one type.
    scope: PhantomData<fn(&'scope ()) -> &'scope ()>,
}

struct Slot {
    thread: Thread,
    freeze_after: u64,
    /// The value of `changes` at the thread's latest pause.
    paused_at: Option<u64>,
}

impl Simulation<'_> {
    /// Lends `f` a simulation with no threads yet. `seed` decides the random draws of those it spawns.
    ///
    /// When `f` ends, all threads thaw and each runs on for up to 100,000 steps, with
    /// [`stopping`](crate::stopping) true. One that still has not finished is leaked.
    pub fn scope<T>(seed: u64, f: impl FnOnce(&mut Simulation<'_>) -> T) -> T {
        f(&mut Self::new(seed, false))
    }

    /// As [`scope`](Self::scope), and keeps every step for [`trace`](Self::trace).
    pub fn recording<T>(seed: u64, f: impl FnOnce(&mut Simulation<'_>) -> T) -> T {
        f(&mut Self::new(seed, true))
    }

    /// The caller must drop it before returning, and lend it only to code that is generic over `'scope`.
    pub(crate) fn new(seed: u64, recorded: bool) -> Self {
        Self {
            seeds: Caller::seeded(seed),
            clock: Rc::default(),
            threads: Vec::new(),
            runnable: Vec::new(),
            schedule: Schedule::default(),
            caches: Caches::default(),
            changes: 0,
            step_limit: u64::MAX,
            trace: recorded.then(Vec::new),
            described: Vec::new(),
            failure: None,
            scope: PhantomData,
        }
    }

    /// Takes the names of shared words from `object`.
    pub fn describe(&mut self, object: Rc<dyn Inspect>) {
        self.described.push(object);
    }

    /// Makes a step an error once `steps` have been taken in all. There is no limit at first.
    pub fn limit_steps(&mut self, steps: u64) {
        self.step_limit = steps;
    }

    /// Adds a thread, runs it up to its first step, and returns its number. They count from 0.
    ///
    /// # Panics
    ///
    /// If there are [`MAX_THREADS`] already.
    pub fn spawn(&mut self, body: impl FnOnce() + 'static) -> usize {
        self.spawn_boxed(Box::new(body))
    }

    fn spawn_boxed(&mut self, body: Box<dyn FnOnce()>) -> usize {
        let id = self.threads.len();
        assert!(id < MAX_THREADS, "a simulation has at most {MAX_THREADS} threads");
        let (clock, recorded) = (Rc::clone(&self.clock), self.trace.is_some());
        let mut thread = Thread::new(id, self.seeds.random(), clock, recorded, body);
        if let Err(message) = thread.resume() {
            self.failure.get_or_insert(SimError::Panicked { thread: id, message });
        }
        if thread.pending.is_some() {
            self.runnable.push(id);
        }
        self.threads.push(Slot { thread, freeze_after: u64::MAX, paused_at: None });
        id
    }

    /// Adds `count` threads that run `body(shared, i)` for each `i` in `0..count`.
    pub fn spawn_each<T: 'static>(
        &mut self,
        count: usize,
        shared: &Rc<T>,
        body: impl Fn(&T, usize) + 'static,
    ) {
        let shared = Rc::clone(shared);
        self.spawn_numbered(count, Rc::new(move |i| body(&shared, i)));
    }

    fn spawn_numbered(&mut self, count: usize, body: Rc<dyn Fn(usize)>) {
        for i in 0..count {
            let body = Rc::clone(&body);
            self.spawn(move || body(i));
        }
    }

    /// Stops `thread` for ever once it has taken `steps` steps of its own, under any scheduler.
    ///
    /// # Panics
    ///
    /// If there is no such thread.
    pub fn freeze_after(&mut self, thread: usize, steps: u64) {
        let slot = &mut self.threads[thread];
        slot.freeze_after = slot.freeze_after.min(steps);
        self.retire_if_stopped(thread);
    }

    /// Lets `thread` take one step.
    ///
    /// # Errors
    ///
    /// If it is missing, finished or frozen, if it panics, or if the step limit is reached.
    pub fn step(&mut self, thread: usize) -> Result<(), SimError> {
        let access = self.next_access(thread)?;
        let transfer = self.caches.touch(thread as u16, access);
        self.schedule.push(thread);
        self.clock.steps.update(|steps| steps + 1);

        let slot = &mut self.threads[thread];
        slot.thread.context.cost.update(|cost| cost + Cost::of_step(access.op, transfer));
        let result = slot.thread.resume();

        let context = &slot.thread.context;
        let (before, after) = context.values.take();
        self.changes += u64::from(before != after);
        if access.op == Op::Pause {
            slot.paused_at = Some(self.changes);
        }
        if let (Some(trace), Some(notes)) = (&mut self.trace, &context.notes) {
            let (location, notes) = (String::new(), notes.take());
            trace.push(Step { thread, access, location, before, after, transfer, notes });
        }
        self.retire_if_stopped(thread);
        result.map_err(|message| SimError::Panicked { thread, message })
    }

    fn next_access(&mut self, thread: usize) -> Result<Access, SimError> {
        self.early_failure()?;
        let (step, threads) = (self.now() + 1, self.threads.len());
        if thread >= threads {
            return Err(SimError::NoSuchThread { step, thread, threads });
        }
        let access = self.pending(thread).ok_or(SimError::Finished { step, thread })?;
        if self.is_frozen(thread) {
            return Err(SimError::Frozen { step, thread });
        }
        if step > self.step_limit {
            return Err(SimError::StepLimit { thread, steps: self.step_limit });
        }
        Ok(access)
    }

    fn retire_if_stopped(&mut self, thread: usize) {
        if self.is_finished(thread) || self.is_frozen(thread) {
            self.runnable.retain(|&other| other != thread);
        }
    }

    /// Reports a panic on the way to a thread's first step, once.
    pub(crate) fn early_failure(&mut self) -> Result<(), SimError> {
        self.failure.take().map_or(Ok(()), Err)
    }

    /// How many threads were spawned. The methods that take a thread panic on a greater number.
    pub fn threads(&self) -> usize {
        self.threads.len()
    }

    /// The threads that are neither finished nor frozen, in increasing order.
    pub fn runnable(&self) -> &[usize] {
        &self.runnable
    }

    /// The step that `thread` would take next, or `None` if it has finished.
    pub fn pending(&self, thread: usize) -> Option<Access> {
        self.threads[thread].thread.pending
    }

    /// Whether `thread` has returned or panicked.
    pub fn is_finished(&self, thread: usize) -> bool {
        self.pending(thread).is_none()
    }

    /// Whether every thread has returned or panicked, so that none is frozen in an operation.
    pub fn all_finished(&self) -> bool {
        (0..self.threads()).all(|thread| self.is_finished(thread))
    }

    /// Whether `thread` was stopped by [`freeze_after`](Self::freeze_after) before it finished.
    pub fn is_frozen(&self, thread: usize) -> bool {
        !self.is_finished(thread) && self.cost_of(thread).steps >= self.threads[thread].freeze_after
    }

    /// Whether `thread` has paused and no word has changed since, so that others should go first.
    pub fn is_waiting(&self, thread: usize) -> bool {
        self.threads[thread].paused_at == Some(self.changes)
    }

    /// How many steps have been taken.
    pub fn now(&self) -> u64 {
        self.clock.steps.get()
    }

    /// Who took each step so far. Running it again, from the same seed, repeats this run.
    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// What the steps of `thread` have cost.
    pub fn cost_of(&self, thread: usize) -> Cost {
        self.threads[thread].thread.context.cost.get()
    }

    /// What all steps have cost.
    pub fn cost(&self) -> Cost {
        (0..self.threads()).fold(Cost::default(), |sum, thread| sum + self.cost_of(thread))
    }

    /// The last step of the [`trace`](Self::trace), without its word's name.
    #[doc(hidden)]
    pub fn last_step(&self) -> Option<&Step> {
        self.trace.as_ref()?.last()
    }

    /// The steps so far, if the simulation is [`recording`](Self::recording). Words that no
    /// [`describe`](Self::describe)d object names are numbered as they appear.
    pub fn trace(&self) -> Vec<Step> {
        let mut steps = self.trace.clone().unwrap_or_default();
        let mut names = HashMap::default();
        names.insert(0, String::new());
        self.inspect(&mut |word, name| drop(names.insert(word.address(), name.to_string())));
        let named = names.len();
        for step in &mut steps {
            let number = names.len() - named;
            let name = names.entry(step.access.address).or_insert_with(|| format!("word {number}"));
            step.location.clone_from(name);
        }
        steps
    }
}

/// Visits the words of every [`describe`](Simulation::describe)d object.
impl Inspect for Simulation<'_> {
    fn inspect(&self, visit: &mut Visit<'_>) {
        self.described.iter().for_each(|object| object.inspect(visit));
    }
}

impl Drop for Simulation<'_> {
    fn drop(&mut self) {
        self.clock.stopping.set(true);
        for _ in 0..WIND_DOWN_STEPS {
            self.threads.retain(|slot| slot.thread.pending.is_some());
            if self.threads.is_empty() {
                break;
            }
            // The run is over, so there is nobody to report a panic to.
            self.threads.iter_mut().for_each(|slot| drop(slot.thread.resume()));
        }
    }
}

impl fmt::Debug for Simulation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation")
            .field("runnable", &self.runnable)
            .field("steps", &self.now())
            .finish_non_exhaustive()
    }
}
