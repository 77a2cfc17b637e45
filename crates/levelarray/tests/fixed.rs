//! The form that lives in a `static`.

use std::collections::BTreeSet;

use levelarray::{Renaming, StaticLevelArray};

fn exhausts_and_recovers<const N: usize, const SPARE: usize>(names: &StaticLevelArray<N, SPARE>) {
    assert_eq!((names.capacity(), names.namespace()), (N, 3 * N));
    let held: Vec<_> = std::iter::from_fn(|| names.acquire().ok()).collect();
    let indices: BTreeSet<_> = held.iter().map(|name| name.index()).collect();
    assert_eq!(indices.len(), held.len());
    assert!(names.held().eq(indices));
    assert_eq!(names.backup_occupancy().held, N);
    assert_eq!(names.occupancy().map(|level| level.held).sum::<usize>(), held.len() - N);
    drop(held);
    assert_eq!(names.held().count(), 0);
}

#[test]
fn every_shape_exhausts_and_recovers() {
    static SPREAD: StaticLevelArray<3> = StaticLevelArray::new();
    exhausts_and_recovers(&SPREAD);
    exhausts_and_recovers(&StaticLevelArray::<1, 0>::new());
    exhausts_and_recovers(&StaticLevelArray::<1, 4>::new());
    exhausts_and_recovers(&StaticLevelArray::<100, 0>::default());
    exhausts_and_recovers(&StaticLevelArray::<1000>::new());
}

#[test]
fn without_spare_bytes_it_takes_three_a_name() {
    assert_eq!(size_of::<StaticLevelArray<1000, 0>>(), 3001_usize.next_multiple_of(128));
}
