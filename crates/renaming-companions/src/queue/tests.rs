use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use crossbeam_queue::SegQueue;
use renaming_harness::Trial;

use super::claims::costs::{expected_rank_error, rank_error};
use super::contestants::peers::Peer;
use super::workloads::quality::{Event, Item, Order, Summary, replay};
use super::workloads::{Shape, Workload, measure};
use crate::shared::testing::compare;

#[test]
fn replay_counts_the_items_passed_over() {
    let first = [(10, 0), (20, 1), (20, 2), (30, 3), (99, 4)];
    let pop = |id| Event::Pop { id };
    // 30 passes three; the second 20 passes 10 and the new 5 but not its equal; 10 passes 5.
    let log = [pop(3), Event::Push { key: 5, id: 5 }, pop(2), pop(0), pop(5), pop(1)];
    let quality = replay(&first, &log, Order::Key, 0).unwrap();
    assert_eq!(quality.rank_error, Summary { mean: 1.2, p99: 3, worst: 3 });
    assert_eq!(quality.delay, Summary { mean: 1.2, p99: 2, worst: 2 });
    assert_eq!(replay(&first, &log, Order::Key, 1).unwrap().rank_error.mean, 0.75);
    assert_eq!(replay(&first, &log, Order::Arrival, 0).unwrap().rank_error.mean, 7.0 / 5.0);

    let refusal = |log: &[Event]| replay(&first, log, Order::Key, 0).unwrap_err().to_string();
    assert!(refusal(&[pop(1), pop(1)]).contains("twice"));
    assert!(refusal(&[pop(7)]).contains("never pushed"));
}

#[test]
fn the_plain_form_agrees_with_theory() {
    assert_eq!(rank_error(1, 1, 1_000, 1).unwrap(), 0.0);
    for queues in [2, 8, 32] {
        let ratio = rank_error(queues, 1, 30_000, 1).unwrap() / expected_rank_error(queues);
        assert!((0.9..1.1).contains(&ratio), "{queues} queues: {ratio}");
    }
    assert_eq!(rank_error(8, 4, 500, 3).unwrap(), rank_error(8, 4, 500, 3).unwrap());
}

/// Changes the 1000th item that it is given.
#[derive(Default)]
struct Forger(SegQueue<u64>, AtomicU64);

impl Peer for Forger {
    fn push(&self, (_, id): Item) {
        self.0.push(id + u64::from(self.1.fetch_add(1, Relaxed) == 1_000));
    }

    fn pop(&self) -> Option<Item> {
        Peer::pop(&self.0)
    }
}

#[test]
fn a_run_that_changes_an_item_is_wrong() {
    let shape = Shape { workload: Workload::InTurn, threads: 1, items: 990 };
    let trial = Trial::new(Duration::from_millis(1), 1);
    let mut run = measure::runs(Box::new(|| Ok(Box::<Forger>::default())), shape, 1);
    assert!(run(&trial).unwrap_err().to_string().contains("not those that went in"));
}

#[test]
fn every_contestant_runs_and_ours_report_their_error() {
    for simulate in [false, true] {
        let results = compare("queue", |it| {
            it.families.extend(["fifo", "sssp"].map(String::from));
            (it.simulate, it.capacities, it.repetitions) = (simulate, vec![500], 2);
        });
        let results = results.unwrap();
        assert_eq!(results.rows.len(), if simulate { 12 } else { 24 });
        let ours = |name: &str| name.starts_with("multiqueue") || name.starts_with("relaxed");
        for row in results.rows.iter().filter(|row| row.family != "sssp" && ours(&row.algorithm)) {
            assert!(row.metrics["rank_mean"] > 0.0 && row.metrics["delay_worst"] > 0.0, "{row:?}");
        }
    }
}
