//! What a pool allocates, and what it does when that is refused.

use renaming_object_pool::{Full, ObjectPool};
use scarcity::{refuse_above, refuse_each, usage};

#[global_allocator]
static ALLOCATOR: scarcity::Allocator = scarcity::Allocator;

#[test]
fn a_pool_allocates_nothing_before_its_first_object_or_to_reuse_one() {
    assert_eq!(usage(|| assert!(ObjectPool::new(|| 7_u8).get_idle().is_none())).requests, 0);
    let pool = ObjectPool::new(|| 7_u8);
    let burst = || drop([(); 100].map(|()| pool.get()));
    burst();
    assert_eq!(usage(burst).requests, 0);
}

#[test]
fn a_get_survives_each_refusal_as_the_pool_grows() {
    refuse_each(|| {
        let pool = ObjectPool::new(|| 7_u8);
        let out = [(); if cfg!(miri) { 4 } else { 130 }].map(|()| pool.try_get());
        assert_eq!(pool.object_count(), out.iter().flatten().count());
        out.into_iter().try_for_each(|object| object.map(drop))
    });
    let pool = ObjectPool::new(|| 7_u8);
    assert_eq!(refuse_above(0, || pool.try_get().err()), Some(Full));
    assert_eq!(*pool.get(), 7);
}

#[test]
#[cfg(feature = "bounded")]
fn a_refusal_costs_a_bounded_pool_no_place() {
    refuse_each(|| {
        const BOUND: usize = if cfg!(miri) { 4 } else { 70 };
        let pool = renaming_object_pool::BoundedObjectPool::try_new(BOUND, || 7_u8).unwrap();
        let out = [(); BOUND].map(|()| pool.try_get());
        assert_eq!(pool.available(), BOUND - out.iter().flatten().count());
        out.into_iter().try_for_each(|object| object.map(drop))
    });
}

#[test]
fn memory_stays_flat_through_bursts_detaches_and_failed_makers() {
    let pool = ObjectPool::new(|| vec![0_u8; 100]);
    let round = || {
        let mut out: Vec<_> = (0..128).map(|_| pool.get()).collect();
        out.drain(50..100).for_each(|object| drop(object.detach()));
        drop(out);
        pool.clear();
        assert!(pool.get_or_try_make(|| Err(())).is_err());
    };
    round();
    let used = usage(|| (0..if cfg!(miri) { 2 } else { 300 }).for_each(|_| round()));
    assert_eq!(used.allocated, used.freed);
}
