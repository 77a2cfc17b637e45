//! Every memory computes what `core`'s atomics do, and the native one has their layout.

use renaming_core::memory::Ordering::{Acquire, Relaxed, SeqCst};
use renaming_core::memory::{Atomic, Memory, Native, Peek, Plain};

fn computes_as_core_does<M: Memory>() {
    let byte = Atomic::<u8, M>::new(250);
    let old = [
        byte.fetch_add(10, SeqCst),
        byte.fetch_sub(5, SeqCst),
        byte.fetch_and(0b1100, SeqCst),
        byte.fetch_or(0b0101, SeqCst),
        byte.fetch_max(7, SeqCst),
        byte.fetch_max(200, SeqCst),
        byte.swap(9, SeqCst),
    ];
    assert_eq!(old, [250, 4, 255, 12, 13, 13, 200]);
    assert_eq!(byte.compare_exchange(8, 1, SeqCst, SeqCst), Err(9));
    assert_eq!(byte.compare_exchange(9, 2, SeqCst, SeqCst), Ok(9));
    assert_eq!([7, 7, 6, 2].map(|value| byte.swap(value, Acquire)), [2, 7, 7, 6]);
    assert_eq!(byte.peek(), 2);

    let wide = Atomic::<u64, M>::new(0);
    wide.store(u64::MAX, SeqCst);
    assert_eq!(wide.load(SeqCst), u64::MAX);

    let flag = Atomic::<bool, M>::new(false);
    assert_eq!(
        (flag.peek(), flag.swap(true, SeqCst), flag.load(SeqCst), flag.peek()),
        (0, false, true, 1)
    );

    let mut target = 0_u32;
    let pointer = Atomic::<*mut u32, M>::new(&raw mut target);
    assert_eq!(pointer.peek(), (&raw mut target).addr() as u64);
    assert_eq!(pointer.swap(std::ptr::null_mut(), SeqCst), &raw mut target);

    let cell = Plain::<_, M>::new(1);
    // SAFETY: no other thread has the cell.
    cell.with_mut(|value| unsafe { *value += 1 });
    // SAFETY: as above.
    assert_eq!((cell.with(|value| unsafe { *value }), cell.into_inner()), (2, 2));
}

#[test]
fn native_memory_computes_as_core_does() {
    computes_as_core_does::<Native>();
}

#[cfg(feature = "loom")]
#[test]
fn loom_memory_computes_as_core_does() {
    loom::model(computes_as_core_does::<renaming_core::memory::Loom>);
}

#[cfg(feature = "loom")]
#[test]
fn loom_threads_draw_the_same_in_every_execution() {
    use renaming_core::{Caller, memory::Loom};

    static DRAWS: std::sync::Mutex<Vec<(u64, u64)>> = std::sync::Mutex::new(Vec::new());
    loom::model(|| {
        let word = std::sync::Arc::new(Atomic::<u8, Loom>::new(0));
        let draw = move || {
            word.fetch_add(1, SeqCst);
            Loom::with_caller(Caller::random)
        };
        let other = loom::thread::spawn(draw.clone());
        let draws = (draw(), other.join().unwrap());
        DRAWS.lock().unwrap().push(draws);
    });
    let draws = DRAWS.lock().unwrap();
    assert!(
        draws.len() > 1 && draws[0].0 != draws[0].1 && draws.iter().all(|run| *run == draws[0])
    );
}

#[cfg(feature = "std")]
#[test]
fn there_are_at_least_as_many_cores_as_std_would_use() {
    let advised = std::thread::available_parallelism().unwrap().get();
    assert!(Native::cores().unwrap_or(1) >= advised && Native::cores() != Some(1));
}

#[test]
fn native_words_have_no_overhead() {
    static ZERO: Atomic<u32> = Atomic::zero();
    assert_eq!(
        (size_of::<Atomic<u8>>(), size_of::<Atomic<u32>>(), size_of::<Plain<u16>>()),
        (1, 4, 2)
    );
    assert_eq!((ZERO.address(), ZERO.peek()), ((&raw const ZERO).addr(), 0));
}

#[test]
fn many_bytes_read_at_once_are_those_read_one_by_one() {
    let dice = renaming_core::Caller::seeded(1);
    for round in 0..if cfg!(miri) { 4 } else { 200 } {
        let bits = dice.random();
        let bit = |i: usize| (bits >> i) as u8 & 1;
        // Any start will do, and only the lowest bit counts.
        let start = round % 64;
        let noisy = (0..64).map(|i| bit(i) | (dice.random() as u8 & !1));
        let bytes: Vec<Atomic<u8>> =
            std::iter::repeat_n(1, start).chain(noisy).map(Atomic::new).collect();
        assert_eq!(Atomic::low_bits(&bytes[start..]), bits);
        assert_eq!(Atomic::low_bits(&bytes[start..][..start]), bits & ((1 << start) - 1));

        for spacing in [1, 2, 4, 8, 16] {
            let flag = |at: usize| if at % spacing == 0 { bit(at / spacing) } else { 0 };
            let bytes: Vec<Atomic<u8>> = (0..64 * spacing).map(flag).map(Atomic::new).collect();
            assert!(Atomic::spaced_flags(&bytes).is_none_or(|read| read == bits));
        }
    }
}

#[test]
fn a_run_of_zero_flags_ends_before_the_first_that_is_set() {
    for spacing in (0..8).map(|shift| 1 << shift).step_by(if cfg!(miri) { 4 } else { 1 }) {
        let bytes: Vec<Atomic<u8>> = (0..512 * spacing).map(|_| Atomic::zero()).collect();
        assert_eq!(Atomic::leading_zero_flags(&bytes, spacing), 512);
        for set in (0..512).step_by(if cfg!(miri) { 101 } else { 1 }) {
            bytes[set * spacing].store(1, Relaxed);
            let zeros = Atomic::leading_zero_flags(&bytes, spacing);
            assert!(zeros <= set && set < zeros + 256, "{zeros} before {set}, {spacing} apart");
            bytes[set * spacing].store(0, Relaxed);
        }
    }
}

/// Writes one flag and reads the other. Of two threads that do so crosswise, one must see the other's.
fn store_fence_load<M: Memory>(mine: &Atomic<bool, M>, theirs: &Atomic<bool, M>) -> bool {
    mine.store(true, Relaxed);
    M::fence(SeqCst);
    theirs.load(Relaxed)
}

#[test]
fn the_native_fence_orders_a_store_before_a_load() {
    let rounds: Vec<[Atomic<bool>; 2]> = (0..if cfg!(miri) { 200 } else { 200_000 })
        .map(|_| [Atomic::zero(), Atomic::zero()])
        .collect();
    let arrived = Atomic::<usize>::zero();
    let run = |me: usize| -> Vec<bool> {
        let round = |(number, flags): (usize, &[Atomic<bool>; 2])| {
            // Meet often enough that the threads stay close.
            if number % 64 == 0 {
                arrived.fetch_add(1, SeqCst);
                (0..)
                    .take_while(|_| arrived.load(SeqCst) < 2 * (number / 64 + 1))
                    .for_each(Native::pause);
            }
            store_fence_load(&flags[me], &flags[1 - me])
        };
        rounds.iter().enumerate().map(round).collect()
    };
    let (one, other) = std::thread::scope(|scope| {
        let other = scope.spawn(|| run(1));
        (run(0), other.join().unwrap())
    });
    assert!(one.iter().zip(other).all(|(one, other)| *one || other));
}

#[cfg(feature = "loom")]
mod under_loom {
    use std::rc::Rc;

    use renaming_core::memory::{Loom, Ordering::Release};

    use super::*;

    #[test]
    fn the_fence_orders_a_store_before_a_load() {
        loom::model(|| {
            let flags = Rc::new([false; 2].map(Atomic::<bool, Loom>::new));
            let other = loom::thread::spawn({
                let flags = Rc::clone(&flags);
                move || store_fence_load(&flags[1], &flags[0])
            });
            assert!(store_fence_load(&flags[0], &flags[1]) | other.join().unwrap());
        });
    }

    #[test]
    #[should_panic(expected = "kept from an earlier execution")]
    fn a_word_kept_from_another_model_does_not_read_its_successor() {
        static KEPT: std::sync::OnceLock<Atomic<u32, Loom>> = std::sync::OnceLock::new();
        loom::model(|| _ = KEPT.get_or_init(|| Atomic::new(1)));
        loom::model(|| {
            let _in_its_place = loom::sync::atomic::AtomicU64::new(u64::MAX);
            KEPT.get().unwrap().load(Relaxed);
        });
    }

    #[test]
    fn a_thread_local_may_use_a_word_as_it_is_destroyed() {
        struct Last(Rc<Atomic<u32, Loom>>);
        impl Drop for Last {
            fn drop(&mut self) {
                assert_eq!(self.0.load(Relaxed), 7);
            }
        }
        loom::thread_local!(static LAST: Last = Last(Rc::new(Atomic::new(7))));
        loom::model(|| LAST.with(|_| ()));
    }

    #[test]
    fn a_pause_lets_the_other_thread_on_and_a_releasing_swap_publishes() {
        loom::model(|| {
            let shared = Rc::new((Atomic::<bool, Loom>::new(false), Plain::<(), Loom>::new(())));
            let writer = loom::thread::spawn({
                let shared = Rc::clone(&shared);
                move || {
                    shared.1.with_mut(|_| ());
                    shared.0.swap(true, Release);
                }
            });
            (0..).take_while(|_| !shared.0.load(Acquire)).for_each(Loom::pause);
            shared.1.with(|_| ());
            writer.join().unwrap();
        });
    }
}
