//! Awkward values, and awkward places to use a slab from.

use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{mem, ptr, rc::Rc, thread};

use moir_anderson::Bitmap;
use renaming_slab::{Renaming, Slab, SlabKey};

fn panics(work: impl FnOnce()) -> bool {
    panic::catch_unwind(AssertUnwindSafe(work)).is_err()
}

/// Panics when dropped, if it is armed.
struct Bomb(bool, #[expect(dead_code, reason = "it counts the bombs alive")] Rc<()>);

impl Drop for Bomb {
    fn drop(&mut self) {
        if self.0 {
            panic::resume_unwind(Box::new(()));
        }
    }
}

#[test]
fn a_panic_in_a_destructor_or_a_maker_loses_no_slot() {
    let (alive, mut slab) = (Rc::new(()), Slab::over(Bitmap::new(1)));
    let bomb = || Bomb(true, alive.clone());
    assert!(panics(|| _ = slab.remove(slab.insert(bomb()))));
    let key = slab.insert(bomb());
    let last_reader = slab.get(key);
    assert!(slab.remove(key) && panics(|| drop(last_reader)));
    assert!(panics(|| _ = slab.insert_with(|_| panic::resume_unwind(Box::new(())))));
    slab.insert(bomb());
    assert!(panics(|| slab.clear()));
    assert!(slab.vacant_entry().is_ok());
    assert_eq!(Rc::strong_count(&alive), 1);
}

#[test]
fn dropping_the_slab_drops_the_rest_after_one_value_panics() {
    let alive = Rc::new(());
    let slab: Slab<_> = (0..100).map(|number| Bomb(number == 3, alive.clone())).collect();
    assert!(panics(|| drop(slab)));
    assert_eq!(Rc::strong_count(&alive), 1);
}

#[test]
fn a_destructor_may_use_the_slab() {
    static CHAIN: Slab<Link> = Slab::new();
    struct Link(SlabKey, Option<SlabKey>);
    impl Drop for Link {
        fn drop(&mut self) {
            assert!(!CHAIN.remove(self.0) && CHAIN.take(self.0).is_none());
            if let Some(next) = self.1 {
                assert!(CHAIN.remove(next));
                let key = CHAIN.insert_with(|key| Link(key, None));
                assert!(key.index() != self.0.index() && CHAIN.remove(key));
            }
        }
    }
    let head = (0..50).fold(None, |next, _| Some(CHAIN.insert_with(|key| Link(key, next))));
    assert!(CHAIN.remove(head.unwrap()) && CHAIN.is_empty());
}

#[test]
fn zero_sized_values_are_each_dropped_once() {
    static DROPS: AtomicUsize = AtomicUsize::new(0);
    struct Nothing;
    impl Drop for Nothing {
        fn drop(&mut self) {
            DROPS.fetch_add(1, Relaxed);
        }
    }
    let slab = Slab::new();
    let keys: Vec<_> = (0..100).map(|_| slab.insert(Nothing)).collect();
    assert!(slab.remove(keys[0]) && slab.take(keys[1]).is_some());
    assert_eq!((slab.len(), DROPS.load(Relaxed)), (98, 2));
    drop(slab);
    assert_eq!(DROPS.load(Relaxed), 100);
}

#[test]
fn over_aligned_values_are_aligned_and_never_move() {
    #[repr(align(512))]
    struct Page(usize);
    let mut slab = Slab::new();
    let address = |slab: &Slab<Page>, key| ptr::from_ref(&*slab.get(key).unwrap()).addr();
    let placed: Vec<_> = (0..200)
        .map(|number| slab.insert(Page(number)))
        .map(|key| (key, address(&slab, key)))
        .collect();
    slab.reserve(1000);
    slab.shrink_to_fit();
    for (number, (key, then)) in placed.into_iter().enumerate() {
        assert_eq!((address(&slab, key), then % 512, slab.get(key).unwrap().0), (then, 0, number));
    }
}

#[test]
fn forgotten_guards_and_vacancies_leak_nothing_past_the_slab() {
    let (alive, names) = (Rc::new(()), Bitmap::new(4));
    let mut slab = Slab::over(&names);
    let [removed, taken] = [(); 2].map(|()| slab.insert(alive.clone()));
    mem::forget([removed, removed, taken, taken].map(|key| slab.get(key)));
    mem::forget(slab.vacant_entry());
    assert!(slab.remove(removed) && slab.take_mut(taken).is_some());
    assert_eq!(Rc::strong_count(&alive), 2);
    drop(slab);
    assert_eq!((Rc::strong_count(&alive), names.held().count()), (1, 0));
}

#[test]
#[cfg_attr(miri, ignore = "it takes a million steps")]
fn too_many_guards_are_a_panic_and_never_a_wrong_count() {
    let slab = Slab::new();
    let key = slab.insert(7);
    let kept = slab.get(key).unwrap();
    // Up to 32 of them are posted, and not counted.
    assert!(panics(|| (0..(1 << 20) + 32).for_each(|_| mem::forget(slab.get(key)))));
    assert!(slab.remove(key));
    assert_ne!(slab.insert(8).index(), key.index());
    assert_eq!(*kept, 7);
}

#[test]
fn a_full_slab_says_so() {
    let slab = Slab::over(Bitmap::new(1));
    slab.insert(1);
    let panic = panic::catch_unwind(AssertUnwindSafe(|| slab.insert(2))).unwrap_err();
    assert!(panic.downcast_ref::<String>().unwrap().contains("capacity is used up"));
    assert!(
        Slab::<u8>::new().try_reserve(usize::MAX).unwrap_err().to_string().contains("capacity")
    );
}

#[test]
fn it_works_in_a_thread_local_destructor() {
    static SLAB: Slab<u8> = Slab::new();
    struct Late;
    impl Drop for Late {
        fn drop(&mut self) {
            let key = SLAB.insert(1);
            let sum = *SLAB.get(key).unwrap() + *SLAB.get(key).unwrap();
            SLAB.insert(sum + SLAB.take(key).unwrap());
        }
    }
    thread_local!(static LATE: Late = const { Late });
    thread::spawn(|| LATE.with(|_| ())).join().unwrap();
    assert!(SLAB.iter().map(|(_, value)| *value).eq([3]));
}
