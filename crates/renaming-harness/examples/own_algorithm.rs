//! Puts an algorithm of your own through the contract tests, the simulator and the comparison.
//!
//! `cargo run --release --example own_algorithm`

use renaming_core::memory::Ordering::{AcqRel, Acquire, Release};
use renaming_core::memory::{Atomic, Inspect, Memory, Native, Visit};
use renaming_core::{Full, Renaming, Seen, SizeError};
use renaming_harness::{Meter, Renamings, Settings, contract};
use renaming_sim::Sim;
use renaming_sim::check::{Claims, Plan, Workout};

#[global_allocator]
static METER: Meter = Meter;

/// Test-and-set from left to right. Being generic over the memory is what lets the simulator run it.
pub(crate) struct Flags<M: Memory = Native>(Vec<Atomic<bool, M>>);

impl<M: Memory> Flags<M> {
    const MAX_CAPACITY: usize = 1 << 20;

    fn try_new_in(capacity: usize, _memory: M) -> Result<Self, SizeError> {
        SizeError::check("capacity", capacity, 1..=Self::MAX_CAPACITY)?;
        Ok(Self((0..capacity).map(|_| Atomic::new(false)).collect()))
    }
}

// SAFETY: one compare-and-swap at a time sees `false`, and it pairs with the releasing store.
unsafe impl<M: Memory> Renaming for Flags<M> {
    fn capacity(&self) -> usize {
        self.0.len()
    }

    fn namespace(&self) -> usize {
        self.0.len()
    }

    fn acquire_index(&self) -> Result<usize, Full> {
        let take = |flag: &Atomic<bool, M>| flag.compare_exchange(false, true, AcqRel, Acquire);
        self.0.iter().position(|flag| take(flag).is_ok()).ok_or(Full)
    }

    unsafe fn release_index(&self, index: usize) {
        self.0[index].store(false, Release);
    }

    fn scan(&self, from: usize) -> Option<Seen> {
        (from..self.0.len()).find(|&index| self.0[index].load(Acquire)).map(Seen::one)
    }
}

impl<M: Memory> Inspect for Flags<M> {
    fn inspect(&self, visit: &mut Visit<'_>) {
        self.0.iter().enumerate().for_each(|(i, flag)| visit(flag, format_args!("flag[{i}]")));
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    contract::check(|capacity| Flags::try_new_in(capacity, Native).expect("it is in range"));
    println!("The contract tests pass.");

    // With three threads an acquire takes up to three steps, so the second claim is false.
    let plan = Plan::new().exhaustive(2).random(200).freeze_each();
    for steps in [3, 2] {
        let claims = Claims::default().steps(steps, 1);
        let make = || Flags::try_new_in(3, Sim).expect("it is in range");
        let scenario = Workout::new(3).with_scanner().scenario(make, claims);
        let Some(found) = plan.run(&scenario)?.counterexample else {
            println!("No schedule tried breaks the contract or a bound of {steps} steps.");
            continue;
        };
        println!("Found a violation of {}", found.violation);
        let trace = found.replay.scope(&scenario, |run| {
            let _verdict = run.finish(&mut found.replay.schedule.replay())?;
            Ok(run.sim.trace())
        })?;
        trace.iter().for_each(|step| println!("    {step}"));
    }

    let family = Renamings::new().with("flags", |capacity| Flags::try_new_in(capacity, Native));
    let mut settings = Settings::quick();
    settings.algorithms = ["flags", "levelarray", "sbitmap"].map(String::from).to_vec();
    settings.workloads = ["single", "steady"].map(String::from).to_vec();
    println!("\n{}", family.compare(&settings)?);
    Ok(())
}
