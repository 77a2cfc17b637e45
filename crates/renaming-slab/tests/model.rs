//! The slab against a map, growing and over names.

use std::collections::BTreeMap;
use std::rc::Rc;

use levelarray::LevelArray;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use renaming_slab::{Renaming, Slab, SlabKey};

/// Each `usize` picks a key among all that were ever handed out.
#[derive(Clone, Debug)]
enum Op {
    Insert(usize),
    InsertMut,
    Abandon,
    Read(usize),
    Remove(usize),
    RemoveWhileRead(usize),
    Take(usize),
    TryTake(usize),
    TakeMut(usize),
    MadeUp(u64),
    Retain(u64),
    Drain(usize),
    Reshape,
}

fn op() -> impl Strategy<Value = Op> {
    let key = any::<usize>;
    prop_oneof![
        4 => (1..24_usize).prop_map(Op::Insert),
        2 => Just(Op::InsertMut),
        1 => Just(Op::Abandon),
        4 => key().prop_map(Op::Read),
        3 => key().prop_map(Op::Remove),
        3 => key().prop_map(Op::RemoveWhileRead),
        3 => key().prop_map(Op::Take),
        3 => key().prop_map(Op::TryTake),
        3 => key().prop_map(Op::TakeMut),
        1 => prop_oneof![any::<u64>(), 0..100_u64].prop_map(Op::MadeUp),
        1 => (1..40_u64).prop_map(Op::Retain),
        1 => (0..3_usize).prop_map(Op::Drain),
        2 => Just(Op::Reshape),
    ]
}

/// A value is its key, and a count of the values alive.
type Value = (SlabKey, Rc<()>);

fn follow<R: Renaming>(mut slab: Slab<Value, R>, ops: Vec<Op>, reshape: fn(&mut Slab<Value, R>)) {
    let (alive, mut keys) = (Rc::new(()), vec![SlabKey::from(0)]);
    // The keys of the values that are in, by their indices.
    let mut model = BTreeMap::new();
    for op in ops {
        let pick = |which: usize| keys[keys.len() - 1 - which % keys.len().min(60)];
        let leaves = |model: &mut BTreeMap<_, _>, key: SlabKey| {
            (model.get(&key.index()) == Some(&key)).then(|| model.remove(&key.index()).unwrap())
        };
        let mut added = Vec::new();
        match op {
            Op::Insert(count) => {
                added.extend((0..count).map(|_| slab.insert_with(|key| (key, alive.clone()))));
            }
            Op::InsertMut => {
                let key = slab.insert_mut((keys[0], alive.clone()));
                slab.get_mut(key).unwrap().0 = key;
                added.push(key);
            }
            Op::Abandon => keys.push(slab.vacant_entry().unwrap().key()),
            Op::Read(which) => {
                let key = pick(which);
                let expected = model.get(&key.index()).copied().filter(|&found| found == key);
                let guards = [slab.get(key), slab.get(key), slab.get(key)];
                assert!(guards.iter().all(|guard| guard.as_ref().map(|value| value.0) == expected));
                assert_eq!(slab.contains(key), expected.is_some());
                assert_eq!(slab.try_take(key).is_err(), expected.is_some());
            }
            Op::Remove(which) => {
                assert_eq!(slab.remove(pick(which)), leaves(&mut model, pick(which)).is_some());
            }
            Op::RemoveWhileRead(which) => {
                let (key, before) = (pick(which), Rc::strong_count(&alive));
                let guards = [slab.get(key), slab.get(key)];
                assert_eq!(slab.remove(key), leaves(&mut model, key).is_some());
                assert!(slab.get(key).is_none() && !slab.remove(key) && slab.take(key).is_none());
                for guard in guards.into_iter().flatten() {
                    assert_eq!((guard.0, Rc::strong_count(&alive)), (key, before));
                }
            }
            Op::Take(which) | Op::TryTake(which) | Op::TakeMut(which) => {
                let taken = match op {
                    Op::Take(_) => slab.take(pick(which)),
                    Op::TryTake(_) => slab.try_take(pick(which)).unwrap(),
                    _ => slab.take_mut(pick(which)),
                };
                assert_eq!(taken.map(|value| value.0), leaves(&mut model, pick(which)));
            }
            Op::MadeUp(bits) => {
                let key = SlabKey::from(bits);
                assert!(
                    slab.get(key).is_none() && !slab.remove(key) && slab.get_mut(key).is_none()
                );
            }
            Op::Retain(one_in) => {
                let keep = |key: SlabKey| key.index() as u64 % one_in == 1;
                slab.retain(|key, _| keep(key));
                model.retain(|_, key| keep(*key));
            }
            Op::Drain(count) => {
                let expected = std::mem::take(&mut model).into_values().take(count);
                assert!(slab.drain().take(count).map(|(key, _)| key).eq(expected));
            }
            Op::Reshape => reshape(&mut slab),
        }
        for key in added {
            assert!(!keys.contains(&key) && model.insert(key.index(), key).is_none());
            keys.push(key);
        }
        assert_eq!((slab.len(), Rc::strong_count(&alive) - 1), (model.len(), model.len()));
        assert!(
            slab.iter_mut()
                .map(|(key, value)| (key, value.0))
                .eq(model.values().map(|&key| (key, key)))
        );
    }
    assert!(slab.iter().map(|(key, _)| key).eq(model.values().copied()));
    assert!(slab.into_iter().take(3).map(|(key, _)| key).eq(model.into_values().take(3)));
    assert_eq!(Rc::strong_count(&alive), 1);
}

const MOST_OPS: usize = if cfg!(miri) { 12 } else { 150 };

proptest! {
    #![proptest_config(Config {
        cases: if cfg!(miri) { 2 } else { 64 },
        rng_seed: RngSeed::Fixed(19),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_growing_slab_is_a_map_that_never_repeats_a_key(ops in prop::collection::vec(op(), 0..MOST_OPS)) {
        follow(Slab::new(), ops.clone(), Slab::shrink_to_fit);
        follow(Slab::new(), ops, |slab| *slab = slab.clone());
    }

    #[test]
    fn so_is_one_over_names_and_it_gives_them_back(ops in prop::collection::vec(op(), 0..MOST_OPS.min(40))) {
        let names = LevelArray::new(500);
        follow(Slab::over(&names), ops, |slab| assert_eq!(slab.capacity(), 500));
        prop_assert_eq!(names.held().count(), 0);
    }
}
