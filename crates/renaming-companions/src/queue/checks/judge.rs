//! Judges a history of queue operations. It knows nothing of how the queue works.

use std::ops::Range;

use renaming_sim::{Event, check::Violation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Call {
    Push(u64),
    Pop,
    PopBlocking,
    NextTask,
    Close,
}

type Operation = Event<Call, Option<u64>>;

/// The queue had the items `first` before `events`, and has those that are `left` after.
pub(super) fn judge(first: &[u64], events: &[Operation], left: &[u64]) -> Result<(), Violation> {
    let stays = stays(first, events, left)?;
    for event in events.iter().filter(|event| event.result == Some(None)) {
        let (thread, start, end) = (event.thread, event.start, event.end);
        let told = |what| format!("thread {thread} got None in steps {start} to {end}, but {what}");
        if matches!(event.call, Call::Push(_) | Call::Close) {
            continue;
        }
        if first_gap(&stays, start) > end {
            return Err(Violation::new("empty", told("the queue had an item throughout")));
        }
        let closing = |other: &Operation| other.call == Call::Close && other.start <= end;
        if event.call == Call::PopBlocking && !events.iter().any(closing) {
            return Err(Violation::new("blocking", told("the queue was not closed")));
        }
        let late = |other: &Operation| matches!(other.call, Call::Push(_)) && other.end > end;
        if event.call == Call::NextTask && (events.iter().any(late) || !left.is_empty()) {
            return Err(Violation::new("completion", told("there was work still to come")));
        }
    }
    Ok(())
}

/// For each item, the steps after which it was surely queued: from the last of its push up to the
/// first of its pop. They are sorted by their starts.
fn stays(first: &[u64], events: &[Operation], left: &[u64]) -> Result<Vec<Range<u64>>, Violation> {
    let broken = |detail| Violation::new("exactly once", detail);
    let pushes = events.iter().filter_map(|event| match event.call {
        Call::Push(item) => Some((item, event.end)),
        _ => None,
    });
    // By item, the step at which its push ended.
    let mut pushed = Vec::new();
    for (item, end) in first.iter().map(|&item| (item, 0)).chain(pushes) {
        pushed.resize(pushed.len().max(item as usize + 1), None);
        pushed[item as usize] = Some(end);
    }
    let popped = events.iter().filter_map(|event| Some((event.result??, event.start)));
    let mut stays = Vec::new();
    for (item, until) in popped.chain(left.iter().map(|&item| (item, u64::MAX))) {
        let extra = || broken(format!("item {item} came out more often than it went in"));
        stays.push(pushed.get_mut(item as usize).and_then(Option::take).ok_or_else(extra)?..until);
    }
    // A frozen thread may not have put its item in yet, or may have taken one out.
    let mut missing =
        (0..pushed.len()).filter(|&item| pushed[item].is_some_and(|end| end != u64::MAX));
    let taking = |event: &&Operation| {
        event.result.is_none() && !matches!(event.call, Call::Push(_) | Call::Close)
    };
    if let Some(item) = missing.nth(events.iter().filter(taking).count()) {
        return Err(broken(format!("item {item} was lost")));
    }
    stays.sort_unstable_by_key(|stay| stay.start);
    Ok(stays)
}

/// The first step from `step` on after which the queue may have been empty.
fn first_gap(stays: &[Range<u64>], step: u64) -> u64 {
    stays.iter().fold(step, |step, stay| if stay.contains(&step) { stay.end } else { step })
}
