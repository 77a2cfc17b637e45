//! Memory follows the peak number of values, comes back, and may be refused.

use std::sync::{Barrier, Mutex, mpsc};
use std::thread;

use moir_anderson::Bitmap;
use renaming_core::Caller;
use renaming_slab::Slab;

#[global_allocator]
static ALLOCATOR: scarcity::Allocator = scarcity::Allocator;

const SCALE: usize = if cfg!(miri) { 1 } else { 100 };

#[test]
fn a_value_takes_little_beside_itself_and_shrinking_gives_all_back() {
    // The thread's number stays.
    Slab::new().insert(0);
    let mut slab = Slab::new();
    let grown =
        scarcity::usage(|| (0..1000 * SCALE as u64).for_each(|value| _ = slab.insert_mut(value)));
    assert!(slab.capacity() < 2000 * SCALE + 32, "segments double, from 32");
    assert!(grown.allocated < slab.capacity() as u64 * 73 / 4 + 8192, "{grown:?}");
    slab.clear();
    assert_eq!(scarcity::usage(|| slab.shrink_to_fit()).freed, grown.allocated);
    assert_eq!(slab.capacity(), 0);
}

#[test]
fn shrinking_frees_the_segments_around_a_value_that_stays() {
    let mut slab: Slab<_> = (0..992).collect();
    slab.retain(|key, _| key.index() == 100);
    slab.shrink_to_fit();
    assert_eq!((slab.capacity(), slab.len()), (128, 1));
    slab.extend(0..991);
    assert_eq!(slab.capacity(), 992);
}

#[test]
fn a_slab_that_is_exactly_full_finds_every_slot_that_is_freed() {
    let slab = Slab::with_capacity(80 * SCALE);
    let (capacity, random) = (slab.capacity(), Caller::seeded(3));
    let mut keys: Vec<_> = (0..capacity).map(|_| slab.insert(())).collect();
    for _ in 0..20 * SCALE {
        let count = 1 + random.below(8);
        (0..count).for_each(|_| assert!(slab.remove(keys.swap_remove(random.below(keys.len())))));
        keys.extend((0..count).map(|_| slab.insert(())));
    }
    assert_eq!(slab.capacity(), capacity);
}

#[test]
fn threads_that_come_and_go_reuse_each_others_slots() {
    let slab = Slab::new();
    for _ in 0..3 * SCALE {
        let fill = || (0..100).map(|value| slab.insert(value)).collect::<Vec<_>>();
        let keys = thread::scope(|scope| scope.spawn(fill).join().unwrap());
        assert!(keys.into_iter().all(|key| slab.remove(key)));
    }
    // Each number that these threads get may keep a stash, and the other tests' threads take numbers too.
    assert!(slab.capacity() <= 992, "{slab:?}");
}

#[test]
fn memory_stays_flat_when_one_thread_inserts_and_another_removes() {
    let (slab, (send, receive)) = (&Slab::new(), mpsc::sync_channel(50));
    thread::scope(|scope| {
        scope.spawn(move || {
            (0..500 * SCALE).for_each(|value| send.send(slab.insert(value)).unwrap())
        });
        assert!(receive.into_iter().map(|key| slab.take(key).unwrap()).eq(0..500 * SCALE));
    });
    assert!(slab.capacity() <= 224, "{slab:?}");
}

/// The capacity after `threads` living threads have in turn each inserted `values` values and removed them.
fn capacity_after_turns<T: Send + Sync>(threads: usize, values: usize, value: fn() -> T) -> usize {
    let (slab, turn, all_done) = (Slab::new(), Mutex::new(()), Barrier::new(threads));
    let work = || {
        let turn = turn.lock().unwrap();
        let keys: Vec<_> = (0..values).map(|_| slab.insert(value())).collect();
        assert!(keys.into_iter().all(|key| slab.remove(key)));
        drop(turn);
        all_done.wait();
    };
    thread::scope(|scope| (0..threads).for_each(|_| _ = scope.spawn(work)));
    slab.capacity()
}

#[test]
#[cfg_attr(miri, ignore = "it takes a million steps")]
fn idle_threads_keep_few_slots() {
    assert_eq!(capacity_after_turns(24, 6000, || 0_u64), 8160, "6,000 and 64 a thread");
    assert_eq!(capacity_after_turns(24, 1, || 0_u64), 224, "8 a thread");
    assert_eq!(capacity_after_turns(24, 40, || [0_u8; 5000]), 96, "40 and 2 a thread");
}

#[test]
fn shrinking_takes_back_what_other_threads_kept() {
    let mut slab = Slab::new();
    let stays = slab.insert(0);
    thread::scope(|scope| scope.spawn(|| slab.remove(slab.insert(1))).join().unwrap());
    slab.shrink_to_fit();
    slab.extend(1..32);
    assert_eq!((slab.capacity(), slab.take(stays)), (32, Some(0)));
}

/// A slab of 32 slots, which another thread has freed and keeps.
fn emptied_by_another_thread() -> Slab<u8> {
    let slab = Slab::with_capacity(32);
    let keys = [0; 32].map(|value| slab.insert(value));
    thread::scope(|scope| scope.spawn(|| keys.map(|key| slab.remove(key))).join().unwrap());
    slab
}

#[test]
fn reserving_allows_for_what_other_threads_keep() {
    let slab = emptied_by_another_thread();
    slab.reserve(32);
    assert_eq!(scarcity::usage(|| (0..32).for_each(|value| _ = slab.insert(value))).allocated, 0);
}

#[test]
fn a_sole_owner_uses_what_other_threads_kept() {
    let mut slab = emptied_by_another_thread();
    (0..32).for_each(|value| _ = slab.insert_mut(value));
    assert_eq!(slab.capacity(), 32);
}

#[test]
fn a_thread_allocates_nothing_within_what_it_reserved() {
    let slab = Slab::with_capacity(1000);
    let churn = || {
        let keys = [(); 1000].map(|()| slab.insert(0));
        assert!(keys.into_iter().all(|key| slab.remove(key)));
    };
    assert_eq!(scarcity::usage(churn).allocated, 0);
}

#[test]
fn each_allocation_may_be_refused() {
    let inserts = || {
        let slab = Slab::new();
        (0..100).try_for_each(|value| {
            let refused = slab.try_insert(value).map(drop);
            refused
                .inspect_err(|error| assert_eq!((error.into_inner(), slab.len()), (value, value)))
        })
    };
    assert!(scarcity::refuse_each(inserts) >= 11);
    assert_eq!(scarcity::refuse_each(|| Slab::<u8>::new().try_reserve(100)), 11);
    let names = Bitmap::new(100);
    assert_eq!(scarcity::refuse_each(|| Slab::<u8, _>::try_over(&names)), 4);
}
