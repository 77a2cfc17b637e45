//! Small models of the allocator's races, under the C++ memory model.

use std::rc::Rc;

use loom::cell::UnsafeCell;
use loom::thread::{self, JoinHandle};
use renaming_core::memory::{Interleaved, Loom, Memory};
use renaming_ids::{IdAllocator, IdOrder};

/// Runs `run` on an allocator of `bound` ids in each order.
fn model<M: Memory>(memory: M, bound: usize, run: fn(&Rc<IdAllocator<M>>)) {
    for order in [IdOrder::Quickest, IdOrder::DelayReuse] {
        let mut builder = loom::model::Builder::new();
        builder.preemption_bound = Some(3);
        builder.check(move || {
            run(&Rc::new(IdAllocator::try_with_order_in(bound, order, memory).unwrap()))
        });
    }
}

fn spawn<S: 'static, T: 'static>(
    shared: &Rc<S>,
    work: impl FnOnce(&S) -> T + 'static,
) -> JoinHandle<T> {
    let shared = Rc::clone(shared);
    thread::spawn(move || work(&shared))
}

fn free_id_moves_behind_a_sweep<M: Memory>(ids: &Rc<IdAllocator<M>>) {
    ids.claim(0).unwrap();
    let mover = spawn(ids, |ids| {
        ids.free(0).unwrap();
        ids.claim(1).is_ok()
    });
    let id = ids.allocate().expect("one id was free at every instant");
    assert!(!(mover.join().unwrap() && id == 1));
}

#[test]
fn a_free_id_that_moves_behind_a_sweep_is_no_reason_to_refuse() {
    model(Loom, 2, free_id_moves_behind_a_sweep);
    model(Interleaved, 2, free_id_moves_behind_a_sweep);
}

fn free_beside_a_refusal<M: Memory>(ids: &Rc<IdAllocator<M>>) {
    ids.claim(0).unwrap();
    let freer = spawn(ids, |ids| ids.free(0).unwrap());
    let won = ids.allocate().is_ok();
    freer.join().unwrap();
    assert_ne!(ids.allocate().is_ok(), won);
}

#[test]
fn a_proof_of_full_does_not_outlast_a_free() {
    model(Loom, 1, free_beside_a_refusal);
    model(Interleaved, 1, free_beside_a_refusal);
}

#[test]
fn no_holder_races_with_the_next() {
    model(Loom, 1, |ids| {
        let cell = Rc::new(UnsafeCell::new(()));
        let work = move |ids: &IdAllocator<Loom>| {
            if let Ok(_guard) = ids.allocate_guard() {
                cell.with_mut(|_| ());
            }
        };
        let other = spawn(ids, work.clone());
        work(ids);
        other.join().unwrap();
    });
}

#[test]
fn of_two_frees_of_one_id_one_fails() {
    model(Interleaved, 1, |ids| {
        ids.claim(0).unwrap();
        let other = spawn(ids, |ids| ids.free(0).is_ok());
        assert_ne!(ids.free(0).is_ok(), other.join().unwrap());
    });
}

/// Two threads on one line would slow each other for good, since neither ever loses an id to the other.
#[test]
fn a_thread_that_loses_an_empty_line_does_not_settle_beside_the_winner() {
    let mut builder = loom::model::Builder::new();
    (builder.preemption_bound, builder.max_branches) = (Some(1), 10_000);
    builder.check(|| {
        let ids = IdAllocator::try_with_order_in(1024, IdOrder::Quickest, Interleaved).unwrap();
        let ids = Rc::new(ids);
        let other = spawn(&ids, |ids| ids.allocate().unwrap());
        assert_ne!(ids.allocate().unwrap() / 64, other.join().unwrap() / 64);
    });
}
