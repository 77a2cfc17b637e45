//! How far from exact a run was, found by replaying its log.
//!
//! The *rank error* of a pop is the number of better items that it passed over. The *delay* of an item
//! is the number of pops that passed over it.

use renaming_harness::{Error, Sample};

/// A key, and a number that no other item has. A FIFO stores the number alone.
pub(crate) type Item = (u64, u64);

/// An operation on the item with the number `id`.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event {
    Push { key: u64, id: usize },
    Pop { id: usize },
}

/// What makes an item better.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Key,
    Arrival,
}

/// Rank errors or delays, summed up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Summary {
    pub(crate) mean: f64,
    pub(crate) p99: u32,
    pub(crate) worst: u32,
}

impl Summary {
    fn of(mut values: Vec<u32>) -> Self {
        let Some(&worst) = values.iter().max() else { return Self::default() };
        let mean = values.iter().copied().map(f64::from).sum::<f64>() / values.len() as f64;
        let at = (values.len() * 99).div_ceil(100) - 1;
        Self { mean, p99: *values.select_nth_unstable(at).1, worst }
    }
}

/// The rank errors of a run's pops, and the delays of the items that they returned.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Quality {
    pub(crate) rank_error: Summary,
    pub(crate) delay: Summary,
}

impl Quality {
    pub(crate) fn add_to(self, sample: Sample) -> Sample {
        sample
            .metric("rank_mean", self.rank_error.mean)
            .metric("rank_p99", f64::from(self.rank_error.p99))
            .metric("rank_worst", f64::from(self.rank_error.worst))
            .metric("delay_mean", self.delay.mean)
            .metric("delay_p99", f64::from(self.delay.p99))
            .metric("delay_worst", f64::from(self.delay.worst))
    }
}

#[derive(Clone, Copy)]
enum Whereabouts {
    NotPushed,
    /// With the number of worse items that had been popped by the time it came.
    Queued(u32),
    Popped,
}

/// Replays `log` on a queue that started with `first`, and leaves the first `warm_up` pops out of the
/// figures. The items' numbers have no gaps. A push that is logged after its item's pop counts as just
/// before it.
pub(crate) fn replay(
    first: &[Item],
    log: &[Event],
    order: Order,
    warm_up: usize,
) -> Result<Quality, Error> {
    let (places, count) = places(first, log, order)?;
    let (mut queued, mut popped) = (Counts::new(count), Counts::new(count));
    let mut items = vec![Whereabouts::NotPushed; places.len()];
    let (mut rank_errors, mut delays) = (Vec::new(), Vec::new());
    let prefill = first.iter().map(|&(key, id)| Event::Push { key, id: id as usize });
    for event in prefill.chain(log.iter().copied()) {
        let (Event::Push { id, .. } | Event::Pop { id }) = event;
        let Some(place) = places[id].map(|place| place as usize) else { continue };
        let worse_popped = rank_errors.len() as u32 - popped.below(place + 1);
        if let Whereabouts::NotPushed = items[id] {
            items[id] = Whereabouts::Queued(worse_popped);
            queued.add(place, 1);
        }
        if let Event::Pop { .. } = event {
            let Whereabouts::Queued(at_first) = items[id] else {
                return Err(Error::Wrong(format!("item {id} came out twice")));
            };
            items[id] = Whereabouts::Popped;
            rank_errors.push(queued.below(place));
            delays.push(worse_popped - at_first);
            queued.add(place, -1);
            popped.add(place, 1);
        }
    }
    let [rank_error, delay] =
        [rank_errors, delays].map(|mut all| Summary::of(all.split_off(warm_up.min(all.len()))));
    Ok(Quality { rank_error, delay })
}

/// Each item's place among the distinct keys, and the number of places. An item that is worse than all
/// that were popped affects no figure, and has none.
fn places(first: &[Item], log: &[Event], order: Order) -> Result<(Vec<Option<u32>>, usize), Error> {
    let pushes = log.iter().filter_map(|event| match *event {
        Event::Push { key, id } => Some((key, id as u64)),
        Event::Pop { .. } => None,
    });
    let mut keys = vec![0; first.len() + pushes.clone().count()];
    for ((key, id), arrival) in first.iter().copied().chain(pushes).zip(0..) {
        keys[id as usize] = if order == Order::Key { key } else { arrival };
    }
    let mut worst = 0;
    for event in log {
        if let Event::Pop { id } = *event {
            let unknown = || Error::Wrong(format!("item {id} came out, and was never pushed"));
            worst = worst.max(*keys.get(id).ok_or_else(unknown)?);
        }
    }
    let mut sorted: Vec<_> = keys.iter().copied().zip(0..).filter(|item| item.0 <= worst).collect();
    sorted.sort_unstable_by_key(|&(key, _)| key);
    let (mut places, mut count) = (vec![None; keys.len()], 0);
    for equals in sorted.chunk_by(|one, other| one.0 == other.0) {
        equals.iter().for_each(|&(_, id): &(u64, usize)| places[id] = Some(count));
        count += 1;
    }
    Ok((places, count as usize))
}

/// A count for each place, as a Fenwick tree.
struct Counts(Vec<u32>);

impl Counts {
    fn new(places: usize) -> Self {
        Self(vec![0; places])
    }

    fn add(&mut self, mut place: usize, change: i32) {
        while let Some(count) = self.0.get_mut(place) {
            *count = count.wrapping_add_signed(change);
            place |= place + 1;
        }
    }

    fn below(&self, mut end: usize) -> u32 {
        let mut sum = 0;
        while end > 0 {
            sum += self.0[end - 1];
            end &= end - 1;
        }
        sum
    }
}
