//! The worst cases of Anderson and Woll's paper and their cures, on the library's code in the simulator.

use std::rc::Rc;

use renaming_core::SizeError;
use renaming_core::memory::{Atomic, Ordering::Relaxed};
use renaming_harness::Error;
use renaming_scenarios::forest::Shape;
use renaming_sim::schedulers::{LockStep, RoundRobin};
use renaming_sim::{Op, Scheduler, Sim, Simulation};
use waitfree_union_find::{UnionBatch, UnionRequest};

use crate::union_find::contestants::variants::{Sets, Variant};

/// The forest is read again and again during a run, so time grows with the square of this.
const MAX_ELEMENTS: usize = 1 << 14;
const MAX_THREADS: usize = 1024;

/// What came of uniting each element with the next. A chain is a path of links between equal ranks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Chains {
    /// The links of the longest chain seen during the run.
    pub(crate) longest: usize,
    /// The links of the longest chain once every union had returned.
    pub(crate) left: usize,
    /// With one step to store the answer.
    pub(crate) steps_per_union: f64,
}

/// The steps that one find takes on average, when every thread starts at the foot of one chain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Traversal {
    /// The links of the chain.
    pub(crate) chain: usize,
    /// When the threads move together, and none gains from another's halving.
    pub(crate) lock_step: f64,
    /// When each finishes before the next begins.
    pub(crate) one_by_one: f64,
}

/// The order in which [`lock_step_unions`] takes its requests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    /// Thread t takes the edges t, t + p, t + 2p, and so on, so that neighbours link together.
    Given,
    /// One batch, shuffled by this seed. Its steps include taking the requests.
    RandomBatch(u64),
}

/// The paper's equal-rank chain: two threads leapfrog along a path, each stopped just after its link.
/// Without set root the chain takes in all `elements`, and with it no more than one link a thread.
pub(crate) fn equal_rank_chain(elements: usize, set_root: bool) -> Result<Chains, Error> {
    unite_path(2, elements, set_root, Order::Given, |sim, sets| {
        let (mut thread, mut longest) = (0, 0);
        while !sim.runnable().is_empty() {
            let count = sets.set_count();
            while let Some(access) = sim.pending(thread) {
                sim.step(thread)?;
                if access.op == Op::CompareExchange && sets.set_count() < count {
                    break;
                }
            }
            longest = Shape::of(sim).longest_chain().max(longest);
            thread = 1 - thread;
        }
        conclude(sim, longest)
    })
}

/// `threads` threads unite a path in lock step, and start each new union together. In the given order
/// each such phase makes a chain of `threads` links, which set root then has to walk. A random batch
/// keeps the chains short and the steps constant.
pub(crate) fn lock_step_unions(
    threads: usize,
    elements: usize,
    set_root: bool,
    order: Order,
) -> Result<Chains, Error> {
    unite_path(threads, elements, set_root, order, |sim, sets| {
        let (mut longest, mut count) = (0, elements);
        while !sim.runnable().is_empty() {
            // The only plain store is that of an answer, so a thread that has come to one waits there.
            let op = |thread: usize| sim.pending(thread).map(|access| access.op);
            let mut round = sim.runnable().to_vec();
            if round.iter().any(|&thread| op(thread) != Some(Op::Store)) {
                round.retain(|&thread| op(thread) != Some(Op::Store));
            }
            let (loads, rest): (Vec<_>, Vec<_>) =
                round.iter().partition(|&&it| op(it) == Some(Op::Load));
            loads.into_iter().chain(rest).try_for_each(|thread| sim.step(thread))?;
            // Only a link makes a chain longer.
            if std::mem::replace(&mut count, sets.set_count()) != count {
                longest = Shape::of(sim).longest_chain().max(longest);
            }
        }
        conclude(sim, longest)
    })
}

/// The paper's lower bound: `threads` unions stop just after their links, before set root can help, and
/// then as many finds walk the chain. In lock step each pays for all of it.
pub(crate) fn lock_step_traversal(threads: usize) -> Result<Traversal, Error> {
    let walk = |scheduler: &mut dyn Scheduler| {
        unite_path(threads, threads.saturating_add(1), true, Order::Given, |sim, sets| {
            let mut lock_step = LockStep::new();
            sim.run(&mut |sim: &Simulation| {
                (sets.set_count() > 1).then(|| lock_step.pick(sim))?
            })?;
            (0..threads).for_each(|thread| sim.freeze_after(thread, 0));
            let (chain, before) = (Shape::of(sim).longest_chain(), sim.now());
            sim.spawn_each(threads, sets, move |sets, _| assert_eq!(sets.find(0), threads as u32));
            sim.run(scheduler)?;
            Ok((chain, (sim.now() - before) as f64 / threads as f64))
        })
    };
    let (chain, lock_step) = walk(&mut LockStep::new())?;
    let (_, one_by_one) = walk(&mut RoundRobin::to_completion())?;
    Ok(Traversal { chain, lock_step, one_by_one })
}

/// Lets `drive` schedule threads that are about to unite each of `elements` with the next.
fn unite_path<T>(
    threads: usize,
    elements: usize,
    set_root: bool,
    order: Order,
    drive: impl FnOnce(&mut Simulation, &Rc<Sets>) -> Result<T, Error>,
) -> Result<T, Error> {
    SizeError::check("threads", threads, 1..=MAX_THREADS)?;
    let last = SizeError::check("elements", elements, 2..=MAX_ELEMENTS)? as u32 - 1;
    let sets =
        Rc::new(if set_root { Variant::Halving } else { Variant::NoSetRoot }.build(elements));
    Simulation::scope(0, |sim| {
        sim.describe(sets.clone());
        match order {
            Order::Given => sim.spawn_each(threads, &sets, move |sets, thread| {
                let answer = Atomic::<bool, Sim>::new(false);
                for element in (thread as u32..last).step_by(threads) {
                    answer.store(sets.union(element, element + 1), Relaxed);
                }
            }),
            Order::RandomBatch(seed) => {
                let requests: Vec<_> =
                    (0..last).map(|at| UnionRequest::Union(at, at + 1)).collect();
                let batch = UnionBatch::try_with_seed_in(&requests, seed, Sim)?;
                sim.spawn_each(threads, &sets, move |sets, _| sets.run_batch(&batch));
            }
        }
        drive(sim, &sets)
    })
}

fn conclude(sim: &Simulation, longest: usize) -> Result<Chains, Error> {
    let shape = Shape::of(sim);
    shape.check_order().map_err(|violation| Error::Wrong(violation.to_string()))?;
    if !shape.roots().windows(2).all(|pair| pair[0] == pair[1]) {
        return Err(Error::Wrong("the path did not end as one set".to_owned()));
    }
    let steps_per_union = sim.now() as f64 / (shape.parents.len() - 1) as f64;
    Ok(Chains { longest, left: shape.longest_chain(), steps_per_union })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_threads_chain_every_element_unless_set_root_is_on() {
        for elements in [10, 200] {
            let (off, on) = (equal_rank_chain(elements, false), equal_rank_chain(elements, true));
            let (off, on) = (off.unwrap(), on.unwrap());
            assert_eq!((off.longest, off.left), (elements - 1, elements - 2));
            assert_eq!((on.longest, on.left), (2, 0));
        }
    }

    #[test]
    fn finds_in_lock_step_each_pay_for_the_whole_chain() {
        let (short, long) = (lock_step_traversal(16).unwrap(), lock_step_traversal(128).unwrap());
        assert_eq!((short.chain, long.chain), (16, 128));
        assert!(long.lock_step > 7.0 * short.lock_step, "{short:?} {long:?}");
        assert!(long.one_by_one < 1.2 * short.one_by_one, "{short:?} {long:?}");
    }

    #[test]
    fn a_random_batch_breaks_up_the_chains_of_lock_step() {
        let given = lock_step_unions(32, 600, true, Order::Given).unwrap();
        let random = lock_step_unions(32, 600, true, Order::RandomBatch(1)).unwrap();
        assert_eq!((given.longest, given.left, random.left), (32, 0, 0));
        assert!(random.longest <= 4, "{random:?}");
        assert!(2.0 * random.steps_per_union < given.steps_per_union, "{random:?} {given:?}");
    }

    #[test]
    fn sizes_out_of_range_are_refused() {
        assert!(equal_rank_chain(1, true).is_err() && lock_step_traversal(0).is_err());
    }
}
