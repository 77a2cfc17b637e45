//! Shortens a failing schedule while it goes on breaking the same property.

use super::{Replay, Scenario, Violation};
use crate::{Schedule, Simulation};

/// A violation, and a short way to it.
///
#[doc = include_str!("make.md")]
/// use renaming_sim::check::Plan;
///
/// let scenario = Workout::new(2).scenario(make, Claims::default().steps(1, 1));
/// let found = Plan::new().run(&scenario)?.counterexample.expect("an acquire takes two steps");
/// let verdict = found.replay.scope(&scenario, |run| run.finish(&mut found.replay.schedule.replay()))?;
/// assert_eq!(verdict, Err(found.violation));
/// # Ok::<(), renaming_sim::SimError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// What went wrong.
    pub violation: Violation,
    /// How to make it go wrong again.
    pub replay: Replay,
}

/// Shrinking stops once its runs have taken this many steps in all.
const BUDGET: u64 = 2_000_000;

/// Cuts out stretches of steps, from the whole schedule down to single ones, last first.
pub(super) fn shrink(scenario: &Scenario, mut best: Counterexample) -> Counterexample {
    let mut spent = 0;
    let mut width = best.replay.schedule.len();
    while width > 0 {
        let mut end = best.replay.schedule.len();
        let before = end;
        while end > 0 && spent < BUDGET {
            let cut = end.saturating_sub(width)..end;
            let kept = best.replay.schedule.iter().enumerate().filter(|(at, _)| !cut.contains(at));
            let kept = kept.map(|(_, thread)| thread).collect();
            best = still_fails(scenario, &best, &kept, &mut spent).unwrap_or(best);
            end = cut.start.min(best.replay.schedule.len());
        }
        if best.replay.schedule.len() == before {
            width /= 2;
        }
    }
    best
}

/// Tries `steps`, less those whose thread cannot move.
fn still_fails(
    scenario: &Scenario,
    known: &Counterexample,
    steps: &Schedule,
    spent: &mut u64,
) -> Option<Counterexample> {
    let (mut steps, mut schedule) = (steps.iter(), Schedule::default());
    let verdict = known.replay.lend(scenario, false, |run| {
        let verdict = run.finish(&mut |sim: &Simulation| {
            steps
                .find(|thread| sim.runnable().contains(thread))
                .inspect(|&thread| schedule.push(thread))
        });
        *spent += run.sim.now();
        verdict
    });
    let violation = verdict.ok()?.err()?;
    let replay = Replay { schedule, ..known.replay.clone() };
    (violation.property == known.violation.property).then_some(Counterexample { violation, replay })
}
