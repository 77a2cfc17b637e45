//! Small models of the counter under every interleaving and reordering that loom knows.

use loom::{sync::Arc, thread};
use multicounter::{CounterConfig, MultiCounter};
use renaming_core::memory::Loom;

fn counter(bins: usize, batch: usize) -> Arc<MultiCounter<Loom>> {
    let config = CounterConfig::tuned().batch(batch);
    Arc::new(MultiCounter::try_with_config_in(bins, config, Loom).unwrap())
}

#[test]
fn updates_of_one_bin_do_not_overwrite_each_other() {
    loom::model(|| {
        let counter = counter(1, 4);
        let other = Arc::clone(&counter);
        let thread = thread::spawn(move || other.handle().add(3));
        counter.increment();
        counter.add(10);
        thread.join().unwrap();
        assert_eq!(counter.sum(), 14);
    });
}

#[test]
fn a_sum_beside_a_split_add_neither_overshoots_nor_goes_back() {
    loom::model(|| {
        let counter = counter(2, 3);
        let other = Arc::clone(&counter);
        let thread = thread::spawn(move || other.add(5));
        let (first, second) = (counter.sum(), counter.sum());
        assert!(first <= second && second <= 5);
        thread.join().unwrap();
        assert_eq!(counter.sum(), 5);
    });
}

#[test]
fn a_stale_bin_does_not_turn_the_monotonic_reader_back() {
    loom::model(|| {
        let counter = counter(2, 1);
        let other = Arc::clone(&counter);
        let thread = thread::spawn(move || other.add(4));
        let mut reader = counter.monotonic_reader();
        assert!([(); 5].map(|()| reader.read()).is_sorted());
        thread.join().unwrap();
        assert_eq!(reader.read(), 4);
    });
}

#[test]
fn a_read_never_misses_a_large_amount_that_a_sum_has_seen() {
    loom::model(|| {
        let counter = counter(2, 1);
        let other = Arc::clone(&counter);
        let thread = thread::spawn(move || {
            let sum = other.sum();
            assert!([(); 2].iter().all(|()| other.read() >= sum));
        });
        counter.add(1 << 32);
        thread.join().unwrap();
    });
}
