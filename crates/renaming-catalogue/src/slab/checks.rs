//! What `verify` checks of the slab.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use renaming_core::memory::{Atomic, Ordering::Relaxed};
use renaming_harness::verify::{PROGRESS, Setup, Subject, sample, search};
use renaming_sim::check::{Plan, Scenario, Violation};
use renaming_sim::{Sim, Simulation, note};
use renaming_slab::{Growing, Slab, SlabKey};

use super::contestants::OURS;

/// The first thread replaces a shared value, and removes the old one by the call that the case names. The
/// others read it, and in `rivals` they then try to remove it too. The capacity is not used.
const CASES: [&str; 4] = ["remove", "take", "try-take", "rivals"];

/// What has become of one value.
#[derive(Default)]
struct Fate {
    drops: Cell<u32>,
    removals: Cell<u32>,
}

struct Value(SlabKey, Rc<Fate>);

impl Drop for Value {
    fn drop(&mut self) {
        self.1.drops.update(|drops| drops + 1);
    }
}

struct World {
    slab: Rc<Slab<Value, Growing, Sim>>,
    /// Every value so far. The last is the shared one.
    values: RefCell<Vec<(SlabKey, Rc<Fate>)>>,
    /// Loading this is a step, before which the other threads can act.
    turn: Atomic<bool, Sim>,
}

impl World {
    fn insert(&self) {
        let fate = Rc::<Fate>::default();
        let key = self.slab.insert_with(|key| Value(key, fate.clone()));
        note(format_args!("inserted {key:?}"));
        assert!(self.values.borrow().iter().all(|(old, _)| *old != key), "{key:?} came twice");
        self.values.borrow_mut().push((key, fate));
    }

    fn shared(&self) -> Option<(SlabKey, Rc<Fate>)> {
        self.turn.load(Relaxed);
        self.values.borrow().last().cloned()
    }

    fn read(&self) {
        let Some((key, fate)) = self.shared() else { return };
        // The first read counts itself in, and lets the second use a post.
        for _ in 0..2 {
            let was_removed = fate.removals.get() > 0;
            let Some(value) = self.slab.get(key) else {
                return note(format_args!("found nothing"));
            };
            self.turn.load(Relaxed);
            assert!(fate.drops.get() == 0, "a value was dropped under its reader");
            assert!(!was_removed && value.0 == key, "the stale {key:?} found a value");
            note(format_args!("read {key:?}"));
        }
    }

    fn remove(&self, case: &str) {
        let Some((key, fate)) = self.shared() else { return };
        let removed = match case {
            "take" => self.slab.take(key).is_some(),
            "try-take" => matches!(self.slab.try_take(key), Ok(Some(_))),
            _ => self.slab.remove(key),
        };
        note(format_args!("removed {key:?}: {removed}"));
        fate.removals.update(|removals| removals + u32::from(removed));
    }

    /// A frozen thread may be in the middle of a removal, or be the last reader.
    fn judge(&self, all_finished: bool) -> Result<(), Violation> {
        self.values.borrow().iter().try_for_each(|(key, fate)| {
            let (drops, removals) = (fate.drops.get(), fate.removals.get());
            let settled = drops == removals && self.slab.contains(*key) == (removals == 0);
            if drops <= 1 && removals <= 1 && (settled || !all_finished) {
                return Ok(());
            }
            let detail = format!("{key:?} was removed {removals} times and dropped {drops} times");
            Err(Violation::new("dropped once", detail))
        })
    }
}

fn scenario(setup: Setup) -> Scenario {
    Scenario::new(move |sim| {
        let slab = Rc::new(Slab::new_in(Sim));
        slab.reserve(1);
        sim.describe(slab.clone());
        let world = Rc::new(World { slab, values: RefCell::default(), turn: Atomic::new(false) });
        let (case, rounds) = (setup.case.clone(), setup.rounds);
        sim.spawn_each(setup.threads, &world, move |world, thread| {
            if thread == 0 {
                world.insert();
            }
            for _ in 0..rounds {
                if thread == 0 {
                    world.remove(&case);
                    world.insert();
                } else {
                    world.read();
                    if case == "rivals" {
                        world.remove("try-take");
                    }
                }
            }
        });
        move |sim: &Simulation| world.judge((0..sim.threads()).all(|thread| !sim.is_frozen(thread)))
    })
}

pub(super) fn subject() -> Subject {
    Subject::new(OURS, &CASES, |setup| Ok(scenario(setup.clone())))
        .property("a value outlasts its readers and is dropped once; a stale key finds nothing")
        .property(format!("{PROGRESS}, but for `take`, which waits for readers"))
        .check(Setup::new("remove", 2, 1, 1), search(3))
        .check(Setup::new("try-take", 2, 1, 1), search(3))
        .check(Setup::new("take", 2, 1, 1), Plan::new().random(300))
        .check(Setup::new("rivals", 3, 1, 1), search(2))
        .check(Setup::new("rivals", 4, 1, 4), sample(200))
}

#[cfg(test)]
mod tests {
    use renaming_sim::check::Replay;
    use renaming_sim::schedulers::RoundRobin;

    use super::*;

    #[test]
    fn some_schedule_has_a_removal_find_a_posted_reader() {
        let scenario = scenario(Setup::new("remove", 2, 1, 1));
        // The first thread takes some steps, the reader some, and then the first goes on to its end.
        let finds_post = |(first, reader): (usize, usize)| {
            Replay::new(0).scope(&scenario, |run| {
                for thread in [0].repeat(first).into_iter().chain([1].repeat(reader)).chain([0; 99])
                {
                    if !run.sim.is_finished(thread) {
                        run.sim.step(thread)?;
                    }
                }
                assert_eq!(run.finish(&mut RoundRobin::to_completion())?, Ok(()));
                let mut steps = run.sim.trace().into_iter().filter(|step| step.thread == 0);
                Ok(steps.any(|step| step.location.starts_with("post ") && step.before != 0))
            })
        };
        let mut splits = (0..40).flat_map(|first| (0..30).map(move |reader| (first, reader)));
        assert!(splits.any(|split| finds_post(split).unwrap()));
    }
}
