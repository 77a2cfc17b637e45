//! The synchronous union-find on [`write_all::SyncRounds`], beside the asynchronous [`UnionFind`].
//!
//! It prints the shared-memory steps that each takes for a union in the simulator, and so shows why
//! Anderson and Woll call the step-by-step simulation impractical.
//!
//! ```text
//! cargo run --release -p write-all --example synchronous_union_find
//! ```

mod program;

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use program::Program;
use renaming_core::Caller;
use renaming_sim::{Sim, Simulation, schedulers::LockStep};
use waitfree_union_find::UnionFind;

const ELEMENTS: u32 = 1024;

fn main() {
    let unions = random_unions(ELEMENTS, ELEMENTS as usize, 1);
    println!("SIMULATED: steps a union, for {ELEMENTS} random unions with threads in lock step");
    println!("threads  asynchronous  synchronous  ratio  rounds");
    for threads in [1, 2, 4, 16, 64] {
        let direct = asynchronous_steps(ELEMENTS, &unions, threads) as f64 / unions.len() as f64;
        let (steps, rounds) = synchronous_steps(ELEMENTS, &unions, threads);
        let simulated = steps as f64 / unions.len() as f64;
        let ratio = simulated / direct;
        println!("{threads:7}  {direct:12.1}  {simulated:11.0}  {ratio:5.0}  {rounds:6}");
    }
}

fn random_unions(elements: u32, count: usize, seed: u64) -> Vec<(u32, u32)> {
    let random = Caller::seeded(seed);
    let element = || random.below(elements as usize) as u32;
    (0..count).map(|_| (element(), element())).collect()
}

fn lock_step<T: 'static>(
    threads: usize,
    shared: &Rc<T>,
    body: impl Fn(&T, usize) + 'static,
) -> u64 {
    Simulation::scope(1, |sim| {
        sim.spawn_each(threads, shared, body);
        sim.run(&mut LockStep::new()).expect("no thread panics");
        sim.cost().steps
    })
}

fn asynchronous_steps(elements: u32, unions: &[(u32, u32)], threads: usize) -> u64 {
    let sets = UnionFind::try_new_in(elements as usize, Sim).expect("the size is small");
    lock_step(threads, &Rc::new((sets, unions.to_vec())), move |(sets, unions), thread| {
        unions.iter().skip(thread).step_by(threads).for_each(|&(a, b)| _ = sets.union(a, b));
    })
}

/// The steps and the rounds.
fn synchronous_steps(elements: u32, unions: &[(u32, u32)], threads: usize) -> (u64, u32) {
    let (program, machine) = Program::load(elements, unions, threads, Sim);
    let shared = Rc::new((machine, Cell::new(0)));
    let steps = lock_step(threads, &shared, move |(machine, rounds), thread| {
        rounds.set(machine.work(thread, |step| program.act(step)));
    });
    check(&program.forest(&shared.0), unions);
    (steps, shared.1.get())
}

/// Panics unless `forest` has the sets that [`UnionFind`] makes of `unions`, and no equal-rank link.
fn check(forest: &[(u32, u32)], unions: &[(u32, u32)]) {
    let sets = UnionFind::new(forest.len());
    unions.iter().for_each(|&(a, b)| _ = sets.union(a, b));
    let mut roots = HashMap::new();
    for (element, &(parent, rank)) in (0..).zip(forest) {
        if parent == element {
            assert_eq!(roots.insert(sets.find(element), element), None, "a set is in two trees");
        } else {
            assert!(sets.same_set(element, parent), "{element} is in the wrong set");
            assert!(rank < forest[parent as usize].1, "the rank does not rise above {element}");
        }
    }
}

#[cfg(test)]
mod tests {
    use renaming_core::memory::Native;
    use renaming_sim::schedulers::Random;

    use super::*;

    fn alone(elements: u32, unions: &[(u32, u32)], processors: usize) -> u32 {
        let (program, machine) = Program::load(elements, unions, processors, Native);
        let rounds = machine.work(0, |step| program.act(step));
        check(&program.forest(&machine), unions);
        rounds
    }

    #[test]
    fn it_makes_the_sets_that_union_find_does() {
        for seed in 0..40 {
            let unions = random_unions(1 + seed, (seed * 7 % 50) as usize, seed.into());
            alone(1 + seed, &unions, 1 + seed as usize % 17);
        }
    }

    /// Made all at once, these links would be one chain. One at a time, they would take 255 cycles.
    #[test]
    fn a_path_is_linked_in_few_cycles_and_leaves_no_chain() {
        let path: Vec<_> = (0..255).map(|element| (element, element + 1)).collect();
        let rounds = alone(256, &path, path.len());
        assert!(rounds <= 20 * 26, "{rounds} rounds");
    }

    #[test]
    fn four_tosses_leave_six_colours_and_neighbours_apart() {
        let random = Caller::seeded(1);
        // Neighbours differ in one bit, anywhere in the word.
        let flip = |&colour: &u32| Some(colour ^ 1 << random.below(32));
        let mut colours: Vec<_> = std::iter::successors(Some(0), flip).take(10_000).collect();
        for _ in 0..4 {
            let toss = |at: usize| program::toss(colours[at], colours.get(at + 1).copied());
            colours = (0..colours.len()).map(toss).collect();
        }
        assert!(colours.iter().all(|&colour| colour < 6));
        assert!(colours.is_sorted_by(|one, next| one != next));
    }

    #[test]
    fn one_worker_finishes_when_the_others_freeze() {
        for seed in 0..10 {
            let unions = random_unions(12, 12, seed);
            let (program, machine) = Program::load(12, &unions, 4, Sim);
            let machine = Rc::new(machine);
            Simulation::scope(seed, |sim| {
                sim.spawn_each(4, &machine, move |machine, worker| {
                    machine.work(worker, |step| program.act(step));
                });
                (1..4).for_each(|worker| sim.freeze_after(worker, (seed + 1) * 37 * worker as u64));
                sim.run(&mut Random::new(seed)).unwrap();
                assert!(sim.is_finished(0) && (1..4).all(|worker| sim.is_frozen(worker)));
                check(&program.forest(&machine), &unions);
            });
        }
    }

    #[test]
    fn it_takes_far_more_steps_than_the_asynchronous_algorithm() {
        let unions = random_unions(32, 32, 1);
        assert!(synchronous_steps(32, &unions, 4).0 > 50 * asynchronous_steps(32, &unions, 4));
    }
}
