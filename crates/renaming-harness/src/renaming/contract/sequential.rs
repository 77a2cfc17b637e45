//! The rules that one thread can check.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use renaming_core::{Caller, Name, Renaming};

/// The names that a test holds, by index: the sequential model.
struct Holdings<'a, R: Renaming> {
    names: &'a R,
    held: BTreeMap<usize, Name<'a, R>>,
}

impl<'a, R: Renaming> Holdings<'a, R> {
    fn new(names: &'a R) -> Self {
        Self { names, held: BTreeMap::new() }
    }

    /// Says whether it got a name.
    fn acquire(&mut self) -> bool {
        let Ok(name) = self.names.acquire() else {
            let held = self.held.len();
            assert!(held >= self.names.capacity(), "rule 2: refused with only {held} names held");
            return false;
        };
        let index = name.index();
        assert!(index < self.names.namespace(), "rule 1: name {index} is outside the namespace");
        assert!(self.held.insert(index, name).is_none(), "rule 1: name {index} was given twice");
        true
    }

    fn release_any(&mut self, random: &Caller) {
        if let Some(&index) = self.held.keys().nth(random.below(self.held.len())) {
            self.held.remove(&index);
        }
    }

    fn check_collect(&self) {
        let (seen, held): (Vec<_>, Vec<_>) =
            (self.names.held().collect(), self.held.keys().copied().collect());
        assert_eq!(seen, held, "rule 4: at rest, a collect must give exactly the held names");
    }
}

pub(super) fn serves_its_capacity(names: &impl Renaming, capacity: usize) {
    assert_eq!(names.capacity(), capacity, "the capacity is not the one asked for");
    is_as_new(names);
    for from in [names.namespace(), usize::MAX] {
        assert_eq!(names.scan(from), None, "a scan from past the end must find nothing");
    }
}

/// Nothing is held, and every name of the capacity can be had.
pub(super) fn is_as_new(names: &impl Renaming) {
    let mut model = Holdings::new(names);
    model.check_collect();
    (0..names.capacity()).for_each(|_| _ = model.acquire());
    model.check_collect();
}

pub(super) fn recovers_from_overload(names: &impl Renaming) {
    let (mut model, random) = (Holdings::new(names), Caller::seeded(1));
    for _ in 0..2 {
        let mut refusals = 0;
        while refusals < 3 {
            refusals += u32::from(!model.acquire());
        }
        model.check_collect();
        // Some of the names that only an overload gives out stay held.
        while model.held.len() >= names.capacity() {
            model.release_any(&random);
        }
        for _ in 0..20 {
            model.acquire();
            model.release_any(&random);
        }
    }
    drop(model);
    is_as_new(names);
}

/// A seeded walk that drifts up past the capacity and back down to nothing.
pub(super) fn matches_a_set(names: &impl Renaming) {
    let (mut model, random) = (Holdings::new(names), Caller::seeded(names.capacity() as u64));
    for acquire_percent in [80, 50, 20] {
        for step in 0..2 * names.capacity() + 40 {
            if random.below(100) < acquire_percent {
                model.acquire();
            } else {
                model.release_any(&random);
            }
            if step % (1 + names.capacity() / 4) == 0 {
                model.check_collect();
            }
        }
    }
}

pub(super) fn instances_are_independent<R: Renaming>(small: &R, large: &R) {
    let (mut models, random) = ([Holdings::new(small), Holdings::new(large)], Caller::seeded(2));
    for turn in 0..600 {
        let model = &mut models[turn % 2];
        if random.below(3) == 0 || !model.acquire() {
            model.release_any(&random);
        }
        if turn % 25 == 0 {
            models.iter().for_each(Holdings::check_collect);
        }
    }
}

pub(super) fn a_panicking_holder_releases(names: &impl Renaming) {
    for _ in 0..=names.namespace() {
        unwind_holding(names.acquire().expect("rule 2: a panic must not use a name up"));
    }
    is_as_new(names);
}

/// Drops `held` by unwinding, without the noise of the panic hook.
pub(super) fn unwind_holding<T>(held: T) {
    let _ = catch_unwind(AssertUnwindSafe(move || {
        let _held = held;
        resume_unwind(Box::new(()));
    }));
}
