//! Small models of TL2 under the interleavings and reorderings that loom knows.

use std::rc::Rc;

use loom::{model::Builder, thread};
use relaxed_stm::{Clock, Stm, TVar};
use renaming_core::memory::Loom;

/// One bin makes the relaxed clock's skew 0, so its orderings alone are on trial.
const CLOCKS: [Clock; 4] =
    [Clock::fetch_add(), Clock::compare_and_swap(), Clock::lazy(), Clock::relaxed(1)];

struct World<T: Send + Sync + 'static = u32> {
    stm: Stm<Loom>,
    x: TVar<T, Loom>,
    y: TVar<T, Loom>,
}

/// Runs `threads` side by side on fresh variables, and gives `judge` their final values.
fn check<T: Default + Send + Sync>(
    (clock, patience, preemptions): (Clock, u32, usize),
    threads: &'static [fn(&World<T>)],
    judge: fn(T, T),
) {
    let mut builder = Builder::new();
    builder.preemption_bound = Some(preemptions);
    builder.check(move || {
        let stm = Stm::try_with_clock_in(clock, Loom).unwrap().with_patience(patience);
        let world = Rc::new(World { x: stm.var(T::default()), y: stm.var(T::default()), stm });
        let spawn = |&body: &fn(&World<T>)| {
            let world = Rc::clone(&world);
            thread::spawn(move || body(&world))
        };
        let others: Vec<_> = threads[1..].iter().map(spawn).collect();
        threads[0](&world);
        others.into_iter().for_each(|thread| thread.join().unwrap());
        let World { x, y, .. } = Rc::into_inner(world).unwrap();
        judge(x.into_inner(), y.into_inner());
    });
}

fn write_both(World { stm, x, y }: &World) {
    stm.atomically(|tx| tx.write(x, 1).and_then(|()| tx.write(y, 1)));
}

fn see_both_or_neither(World { stm, x, y }: &World) {
    stm.read_only(|tx| {
        assert_eq!(tx.read(x)?, tx.read(y)?);
        Ok(())
    });
}

fn increment(World { stm, x, .. }: &World) {
    stm.atomically(|tx| tx.modify(x, |n| n + 1));
}

#[test]
fn a_reader_never_sees_half_a_commit() {
    for clock in CLOCKS {
        check((clock, 8, 3), &[see_both_or_neither, write_both], |x, y| assert_eq!((x, y), (1, 1)));
    }
}

#[test]
fn a_version_that_another_thread_ticked_does_not_hide_a_writers_locks() {
    fn tick(World { stm, .. }: &World) {
        let other = stm.var(0);
        stm.atomically(|tx| tx.write(&other, 1));
        stm.read_only(|tx| tx.read(&other));
    }
    fn tick_and_look(world: &World) {
        tick(world);
        see_both_or_neither(world);
    }
    for clock in CLOCKS {
        check((clock, 8, 2), &[tick_and_look, write_both], |x, y| assert_eq!((x, y), (1, 1)));
    }
}

#[test]
fn two_increments_lose_no_update() {
    for clock in CLOCKS {
        check((clock, 8, 2), &[increment, increment], |x, _| assert_eq!(x, 2));
    }
}

#[test]
fn crossed_reads_and_writes_do_not_skew() {
    fn x_from_y(World { stm, x, y }: &World) {
        stm.atomically(|tx| tx.read(y).and_then(|y| tx.write(x, y + 1)));
    }
    fn y_from_x(World { stm, x, y }: &World) {
        stm.atomically(|tx| tx.read(x).and_then(|x| tx.write(y, x + 1)));
    }
    for clock in [Clock::fetch_add(), Clock::lazy()] {
        check((clock, 1, 2), &[x_from_y, y_from_x], |x, y| assert_eq!(x + y, 3));
    }
}

#[test]
fn a_box_is_filled_before_it_is_seen_and_replaced_once() {
    fn push(World { stm, x, .. }: &World<String>) {
        stm.atomically(|tx| tx.modify(x, |text| text + "a"));
    }
    fn overwrite(World { stm, x, .. }: &World<String>) {
        stm.atomically(|tx| tx.write(x, "b".to_owned()));
    }
    check((Clock::lazy(), 8, 2), &[push, overwrite], |x, _| assert!(x == "b" || x == "ba"));
}

#[test]
fn no_commit_slips_past_a_closing_gate() {
    // The lazy clock makes the reader's first attempt lose, so its second runs alone.
    fn look_alone(World { stm, x, y }: &World) {
        let fresh = stm.var(0);
        stm.atomically(|tx| tx.write(&fresh, 1));
        stm.read_only(|tx| {
            tx.read(&fresh)?;
            assert_eq!(tx.read(x)?, tx.read(y)?);
            Ok(())
        });
    }
    check((Clock::lazy(), 1, 2), &[look_alone, write_both], |x, y| assert_eq!((x, y), (1, 1)));
}

#[test]
fn a_transaction_that_runs_alone_sees_the_locks_of_a_commit_that_missed_the_gate() {
    // This clock's read has no fence that could stand in for the gate's.
    fn write_twice(world: &World) {
        world.stm.atomically(|tx| tx.write(&world.x, 0));
        write_both(world);
    }
    let threads: &[fn(&World)] = &[see_both_or_neither, write_twice];
    check((Clock::fetch_add(), 1, 2), threads, |x, y| assert_eq!((x, y), (1, 1)));
}

#[test]
fn a_lock_that_is_taken_and_given_back_still_vouches_for_its_value() {
    // It takes `x`, finds `y` still locked by the other writer, and backs out.
    fn write_or_else_look(World { stm, x, y }: &World) {
        let mut is_first = true;
        stm.atomically(|tx| {
            if std::mem::take(&mut is_first) {
                return tx.write(x, 1).and_then(|()| tx.write(y, 1));
            }
            assert_eq!(tx.read(x)?, tx.read(y)?);
            Ok(())
        });
    }
    let threads: &[fn(&World)] = &[write_or_else_look, write_both];
    check((Clock::fetch_add(), 8, 3), threads, |x, y| assert_eq!((x, y), (1, 1)));
}

#[test]
fn transactions_that_run_alone_follow_each_other() {
    check((Clock::lazy(), 0, 3), &[increment, increment], |x, _| assert_eq!(x, 2));
}

#[test]
fn a_write_between_the_read_and_the_sleep_still_wakes() {
    fn await_x(World { stm, x, y }: &World) {
        stm.atomically(|tx| {
            let x = tx.read(x)?;
            tx.retry_unless(x > 0).and_then(|()| tx.write(y, x))
        });
    }
    check((Clock::fetch_add(), 8, 3), &[await_x, increment], |x, y| assert_eq!((x, y), (1, 1)));
}
