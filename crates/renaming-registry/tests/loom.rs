//! Small models of the registry's races, under the C++ memory model.

use std::sync::Arc;

use levelarray::LevelArray;
use loom::thread::{self, JoinHandle};
use renaming_core::memory::Ordering::{Relaxed, SeqCst};
use renaming_core::memory::{Atomic, Loom, Memory, Plain};
use renaming_registry::{OwnedEntry, Registry};

type Model<T> = Arc<Registry<T, LevelArray<Loom>, Loom>>;

/// Unsynchronised data: loom fails a model in which two uses of it are unordered.
struct Data(Plain<u32, Loom>);

// SAFETY: loom runs one thread at a time, and reports what would be a race.
unsafe impl Sync for Data {}

impl Default for Data {
    fn default() -> Self {
        Self(Plain::new(0))
    }
}

impl Data {
    fn bump(&self) {
        // SAFETY: as above.
        self.0.with_mut(|count| unsafe { *count += 1 });
    }

    fn get(&self) -> u32 {
        // SAFETY: as above.
        self.0.with(|count| unsafe { *count })
    }
}

/// Runs `model` on a fixed registry that scans its used slots and on one that collects, and then in a
/// growing one's front and in its later blocks. `model` is told how many residents a scan finds first.
fn everywhere(model: fn(&Model<Data>, usize)) {
    let hold = |registry: &Model<Data>, count| -> Vec<OwnedEntry<_, _, _>> {
        (0..count).map(|_| registry.register_owned().unwrap()).collect()
    };
    // The size of a block if it grows, how many entries came and went, and how many stay.
    let places = [(None, 0, 0), (None, 3, 0), (Some(2), 0, 0), (Some(1), 0, 1), (Some(2), 0, 2)];
    for (block, departed, residents) in places {
        let mut builder = loom::model::Builder::new();
        builder.preemption_bound = Some(3);
        builder.check(move || {
            let registry = match block {
                None => Registry::try_new_in(2, Loom),
                Some(block) => Registry::try_growing_in(block, Loom),
            };
            let registry = Arc::new(registry.unwrap());
            drop(hold(&registry, departed));
            let _residents = hold(&registry, residents);
            model(&registry, residents);
        });
    }
}

fn spawn<T: 'static>(
    registry: &Model<Data>,
    body: impl FnOnce(&Model<Data>) -> T + 'static,
) -> JoinHandle<T> {
    let registry = Arc::clone(registry);
    thread::spawn(move || body(&registry))
}

#[test]
fn a_holder_never_races_the_one_before_it() {
    everywhere(|registry, _| {
        let visit = |registry: &Model<Data>| registry.register().unwrap().bump();
        // The first visit leaves a hint, so that the second takes the short way.
        visit(registry);
        let other = spawn(registry, visit);
        visit(registry);
        other.join().unwrap();
        assert_eq!(registry.iter_all().map(Data::get).sum::<u32>(), 3);
    });
}

#[test]
fn threads_that_register_or_grow_at_once_get_distinct_slots() {
    everywhere(|registry, residents| {
        let other = spawn(registry, |registry| registry.register_owned().unwrap());
        let (mine, other) = (registry.register().unwrap(), other.join().unwrap());
        assert_ne!(mine.index(), other.index());
        assert_eq!(registry.iter().count(), residents + 2);
    });
}

#[test]
fn a_scan_never_finds_a_value_unprepared() {
    everywhere(|registry, residents| {
        let other = spawn(registry, |registry| registry.register_owned_with(Data::bump).unwrap());
        assert!(registry.iter().skip(residents).all(|data| data.get() == 1));
        drop(other.join().unwrap());
    });
}

#[test]
fn a_scan_of_all_values_never_finds_one_half_made() {
    everywhere(|registry, _| {
        let scanner = spawn(registry, |registry| registry.iter_all().all(|data| data.get() == 0));
        drop(registry.register().unwrap());
        assert!(scanner.join().unwrap());
    });
}

#[test]
fn a_scan_that_misses_a_holder_sees_all_that_it_did() {
    everywhere(|registry, residents| {
        let (entry, work) = (registry.register_owned().unwrap(), Arc::new(Data::default()));
        let shared = Arc::clone(&work);
        let other = thread::spawn(move || {
            shared.bump();
            drop(entry);
        });
        if registry.iter().count() == residents {
            assert_eq!(work.get(), 1);
        }
        other.join().unwrap();
    });
}

#[test]
fn with_the_fences_a_scan_sees_the_reader_or_the_reader_sees_the_unlink() {
    everywhere(|registry, residents| {
        let unlinked = Arc::new(Atomic::<bool, Loom>::new(false));
        let shared = Arc::clone(&unlinked);
        let reader = spawn(registry, move |registry| {
            let entry = registry.register_owned().unwrap();
            Loom::fence(SeqCst);
            (shared.load(Relaxed), entry)
        });
        unlinked.store(true, Relaxed);
        Loom::fence(SeqCst);
        let saw_reader = registry.iter().count() > residents;
        let (saw_unlink, _entry) = reader.join().unwrap();
        assert!(saw_reader || saw_unlink);
    });
}
