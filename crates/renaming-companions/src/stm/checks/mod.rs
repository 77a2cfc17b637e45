//! What `verify` runs on each clock, and on a relaxed one whose Δ is too small.

mod ledger;

use ledger::{Balance, Call, Ledger, MOST_EVENTS_TO_ORDER, Sealed};
use relaxed_stm::{Clock, Stm};
use renaming_core::SizeError;
use renaming_harness::verify::{Setup, Subject};
use renaming_harness::world::{World, described, scenario};
use renaming_harness::{Error, Listing};
use renaming_sim::check::{Plan, Scenario, Violation};
use renaming_sim::{Sim, Simulation};

use super::contestants::{CLOCKS, Entry};

/// The capacity is the number of accounts.
///
/// | Case | The threads |
/// |---|---|
/// | `transfer` | check the total, and move money, in one transaction |
/// | `stalled` | move money beside a read-only auditor; a search stalls each commit at each step |
/// | `boxed` | do the same with values that are boxed |
/// | `impatient` | do the same, and run alone after one lost attempt |
/// | `skew` | each read a neighbour's account and write their own |
/// | `retry` | block until it is their turn, the last thread first |
const CASES: [&str; 6] = ["transfer", "stalled", "boxed", "impatient", "skew", "retry"];

const SMALL_DELTA: Entry = (
    Listing::baseline(
        "tl2-small-delta",
        "TL2 on a MultiCounter that stamps writes only 1 into the future",
    ),
    |threads| Clock::relaxed_with_delta(2 * threads, 1),
);

fn call(setup: &Setup, thread: usize, round: usize) -> Call {
    let (from, to) = ((thread + round) % setup.capacity, (thread + round + 1) % setup.capacity);
    match setup.case.as_str() {
        "transfer" => Call::AuditedTransfer { from, to },
        "skew" => Call::Outbid { own: from, rival: to },
        "retry" => Call::AwaitTurn { turn: ((round + 1) * setup.threads - 1 - thread) as u64 },
        _ => Call::Transfer { from, to },
    }
}

impl<B: Balance> World for Ledger<B> {
    fn round(&self, setup: &Setup, thread: usize, round: usize) {
        self.run(call(setup, thread, round));
    }

    fn help(&self, setup: &Setup) {
        (0..setup.rounds).for_each(|_| self.run(Call::Audit));
    }

    fn judge(&self, _: &Setup, sim: &Simulation) -> Result<(), Violation> {
        self.verdict(sim)
    }
}

fn on_accounts<B: Balance>(clock: Clock, setup: &Setup) -> Scenario {
    scenario(setup, &["stalled", "boxed", "impatient"], move |setup, sim| {
        let stm = Stm::try_with_clock_in(clock, Sim).expect("a setup's threads make a valid clock");
        let stm = if setup.case == "impatient" { stm.with_patience(1) } else { stm };
        // Generous for every thread's attempts, its ticks and its waiting, and still finite.
        let attempt = 8 * setup.capacity as u64 + 4 * stm.delta().unwrap_or(0) + 20;
        let threads = setup.threads as u64 + 1;
        sim.limit_steps(20_000 + 10 * attempt * threads * threads * setup.rounds as u64);
        described(sim, Ledger::<B>::new(stm, setup.capacity))
    })
}

fn build(clock: Clock, setup: &Setup) -> Result<Scenario, Error> {
    if setup.case == "skew" {
        let calls = setup.threads * setup.rounds;
        SizeError::check("threads times rounds in the case skew", calls, 1..=MOST_EVENTS_TO_ORDER)?;
    }
    let scenario = if setup.case == "boxed" { on_accounts::<Sealed> } else { on_accounts::<u64> };
    Ok(scenario(clock, setup))
}

fn subject((listing, clock): Entry) -> Subject {
    Subject::new(listing, &CASES, move |setup| build(clock(setup.threads), setup))
        .property("opacity: every attempt sees the right total, with a writer stalled mid-commit")
        .property("serializability, in an order that respects time, and the final state")
        .property("no value is seen torn or dropped")
        .property("no deadlock and no lost wake-up while every thread runs")
}

/// The search in which too small a Δ is caught, and which the derived Δ passes.
fn skewed_clock_check(subject: Subject) -> Subject {
    subject.check(Setup::new("stalled", 2, 2, 3), Plan::new().random(150))
}

fn sound_subject(entry: Entry) -> Subject {
    // Catching up with the relaxed clock takes hundreds of steps, which a search must pay for.
    let is_relaxed = Stm::with_clock(entry.1(1)).delta().is_some();
    let (preemptions, runs) = if is_relaxed { (1, 20) } else { (2, 100) };
    let search = || Plan::new().exhaustive(preemptions).random(runs);
    skewed_clock_check(subject(entry))
        .check(Setup::new("transfer", 2, 2, 1), search())
        .check(Setup::new("stalled", 1, 2, 2), search())
        .check(Setup::new("boxed", 1, 2, 1), search())
        .check(Setup::new("skew", 2, 2, 1), search())
        .check(Setup::new("retry", 2, 1, 1), search())
        .check(Setup::new("impatient", 3, 3, 2), Plan::new().random(2 * runs))
        .check(Setup::new("retry", 3, 1, 2), Plan::new().random(runs))
}

pub(super) fn subjects() -> Vec<Subject> {
    let broken = skewed_clock_check(subject(SMALL_DELTA)).broken();
    CLOCKS.into_iter().map(sound_subject).chain([broken]).collect()
}

#[cfg(test)]
mod tests {
    use renaming_sim::check::Replay;
    use renaming_sim::schedulers::{Random, RoundRobin};

    use super::*;

    #[test]
    fn a_small_delta_never_tears_or_frees_a_value() {
        let scenario = subject(SMALL_DELTA).scenario(&Setup::new("boxed", 3, 3, 3)).unwrap();
        let violation = |seed| {
            let verdict =
                Replay::new(seed).scope(&scenario, |run| run.finish(&mut Random::new(seed)));
            verdict.unwrap().err().map(|violation| violation.property)
        };
        let found: Vec<_> = (0..400).filter_map(violation).collect();
        assert!(!found.is_empty() && found.iter().all(|&property| property == "opacity"));
    }

    #[test]
    fn a_writer_stalled_at_any_step_misleads_nobody_and_holds_up_only_its_own_accounts() {
        for entry in CLOCKS {
            // Thread 2 has accounts 2 and 3, which the writer does not touch; thread 3 audits.
            let scenario = subject(entry).scenario(&Setup::new("stalled", 3, 4, 1)).unwrap();
            let mut auditor_waited = false;
            for stall in 0.. {
                let stalled = Replay::new(stall).scope(&scenario, |run| {
                    let mut writer =
                        |sim: &Simulation| (sim.now() < stall && !sim.is_finished(0)).then_some(0);
                    run.sim.run(&mut writer).unwrap();
                    if run.sim.is_finished(0) {
                        return Ok(false);
                    }
                    for thread in [3, 2] {
                        let end = run.sim.now() + 1000;
                        let mut alone = |sim: &Simulation| {
                            (sim.now() < end && !sim.is_finished(thread)).then_some(thread)
                        };
                        run.sim.run(&mut alone).unwrap();
                    }
                    assert!(run.sim.is_finished(2));
                    auditor_waited |= !run.sim.is_finished(3);
                    assert_eq!(run.finish(&mut RoundRobin::new(1)).unwrap(), Ok(()));
                    Ok(true)
                });
                if !stalled.unwrap() {
                    break;
                }
            }
            assert!(auditor_waited);
        }
    }
}
