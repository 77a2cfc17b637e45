//! Inserts, reads and removals of the same values, on real threads.

use std::hint::black_box;
use std::sync::Barrier;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::thread;

use levelarray::LevelArray;
use renaming_core::Caller;
use renaming_slab::{Renaming, Slab, SlabKey};

const ROUNDS: usize = if cfg!(miri) { 60 } else { 20_000 };

/// Knows its key until it is dropped.
struct Value<'a>(Box<AtomicU64>, &'a AtomicUsize);

impl Drop for Value<'_> {
    fn drop(&mut self) {
        assert_ne!(self.0.swap(0, Relaxed), 0, "dropped twice");
        self.1.fetch_add(1, Relaxed);
    }
}

fn churn<'a, R: Renaming>(slab: &Slab<Value<'a>, R>, drops: &'a AtomicUsize) {
    let board = [(); 4].map(|()| AtomicU64::new(0));
    let (inserts, removals) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let insert = || {
        inserts.fetch_add(1, Relaxed);
        slab.insert_with(|key| Value(Box::new(AtomicU64::new(key.into())), drops))
    };
    let check = |key: SlabKey, value: &Value<'_>| assert_eq!(value.0.load(Relaxed), key.into());
    let resident = insert();
    let work = |seed| {
        let random = Caller::seeded(seed);
        for _ in 0..ROUNDS {
            let place = &board[random.below(board.len())];
            let key = SlabKey::from(place.load(Relaxed));
            let removed = match random.below(16) {
                0 | 1 => slab.remove(place.swap(insert().into(), Relaxed).into()),
                2 => slab.take(key).inspect(|value| check(key, value)).is_some(),
                3 => slab.try_take(key).ok().flatten().inspect(|value| check(key, value)).is_some(),
                4 => {
                    let seen = slab.iter().inspect(|(key, value)| check(*key, value));
                    assert_eq!(seen.filter(|(key, _)| *key == resident).count(), 1);
                    false
                }
                kind => {
                    let Some(value) = slab.get(key) else { continue };
                    if kind == 5 {
                        thread::yield_now();
                    }
                    check(key, &value);
                    false
                }
            };
            removals.fetch_add(removed.into(), Relaxed);
        }
    };
    thread::scope(|scope| (0..4).for_each(|seed| _ = scope.spawn(move || work(seed))));
    let removals = removals.into_inner();
    assert_eq!((drops.load(Relaxed), slab.len()), (removals, inserts.into_inner() - removals));
}

#[test]
fn every_value_outlasts_its_readers_and_is_dropped_once() {
    let drops = [(); 2].map(|()| AtomicUsize::new(0));
    churn(&Slab::new(), &drops[0]);
    churn(&Slab::over(LevelArray::new(32)), &drops[1]);
}

#[test]
fn threads_that_grow_it_together_lose_nothing() {
    let slab = Slab::new();
    let fill = |thread| (0..ROUNDS).map(|at| slab.insert((thread, at))).collect::<Vec<_>>();
    let keys = thread::scope(|scope| {
        [0, 1, 2, 3]
            .map(|thread| scope.spawn(move || fill(thread)))
            .map(|done| done.join().unwrap())
    });
    for (thread, keys) in keys.into_iter().enumerate() {
        assert!(
            keys.into_iter()
                .map(|key| slab.take(key).unwrap())
                .eq((0..ROUNDS).map(|at| (thread, at)))
        );
    }
}

#[test]
fn short_lived_threads_and_a_crowd_of_them_never_share_a_slot() {
    let (crowd, generations) = if cfg!(miri) { (3, 2) } else { (100, 5) };
    let (slab, all_here) = (Slab::new(), Barrier::new(crowd));
    let work = |thread| {
        for wave in [1, 100, 7, 70] {
            let keys: Vec<_> = (0..wave).map(|at| slab.insert((thread, at))).collect();
            all_here.wait();
            assert!((0..).zip(keys).all(|(at, key)| slab.take(key) == Some((thread, at))));
        }
    };
    for _ in 0..generations {
        thread::scope(|scope| (0..crowd).for_each(|thread| _ = scope.spawn(move || work(thread))));
    }
    assert!(slab.is_empty());
}

#[test]
fn values_with_no_destructor_stay_whole_and_lose_no_slot() {
    let (mut slab, board) = (Slab::<[u64; 4]>::new(), AtomicU64::new(0));
    let work = |slab: &Slab<[u64; 4]>| {
        for round in 0..5 * ROUNDS {
            if round % 4 == 0 {
                let new = slab.insert_with(|key| [key.into(); 4]);
                slab.remove(board.swap(new.into(), Relaxed).into());
            }
            let key = board.load(Relaxed);
            assert!(slab.get(key.into()).is_none_or(|value| *black_box(&*value) == [key; 4]));
        }
    };
    thread::scope(|scope| (0..3).for_each(|_| _ = scope.spawn(|| work(&slab))));
    assert!(slab.capacity() <= 480, "{slab:?}");
    slab.clear();
    slab.shrink_to_fit();
    assert_eq!(slab.capacity(), 0);
}
