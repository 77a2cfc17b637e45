//! The union of the paper's coarse-grained algorithm, which sets both roots' ranks before it links.
//!
//! The library's batches use its usual union, so this is a model of the paper's, with and without
//! that modification.

use std::rc::Rc;

use renaming_core::Caller;
use renaming_core::memory::{Atomic, Ordering::SeqCst};
use renaming_harness::{Error, check};
use renaming_sim::schedulers::LockStep;
use renaming_sim::{Scheduler, Sim, Simulation};

/// Ordered by rank, and for roots then by index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Record {
    rank: u32,
    parent: u32,
}

impl Record {
    fn word(self) -> u64 {
        u64::from(self.rank) << 32 | u64::from(self.parent)
    }
}

struct Forest {
    records: Vec<Atomic<u64, Sim>>,
    ranks_first: bool,
}

impl Forest {
    fn read(&self, element: u32) -> Record {
        let word = self.records[element as usize].load(SeqCst);
        Record { rank: (word >> 32) as u32, parent: word as u32 }
    }

    fn replace(&self, element: u32, old: Record, new: Record) -> bool {
        let word = &self.records[element as usize];
        word.compare_exchange(old.word(), new.word(), SeqCst, SeqCst).is_ok()
    }

    /// Halves the path. Gives the root, and the rank of the element just before it.
    fn find(&self, mut element: u32) -> (Record, Option<u32>) {
        let mut below = None;
        loop {
            let record = self.read(element);
            if record.parent == element {
                return (record, below);
            }
            let above = self.read(record.parent);
            if above.parent == record.parent {
                return (above, Some(record.rank));
            }
            self.replace(element, record, Record { parent: above.parent, ..record });
            (element, below) = (above.parent, Some(above.rank));
        }
    }

    fn raise(&self, root: Record) {
        self.replace(root.parent, root, Record { rank: root.rank + 1, ..root });
    }

    /// Finds the root, and makes its rank greater than that of the element just before it.
    fn set_root(&self, element: u32) {
        let (root, below) = self.find(element);
        if below == Some(root.rank) {
            self.raise(root);
        }
    }

    fn root_to_link(&self, mut element: u32) -> Record {
        loop {
            let (root, below) = self.find(element);
            if !self.ranks_first || below != Some(root.rank) {
                return root;
            }
            self.raise(root);
            element = root.parent;
        }
    }

    fn union(&self, a: u32, b: u32) {
        loop {
            let (a, b) = (self.root_to_link(a), self.root_to_link(b));
            let (lesser, greater) = (a.min(b), a.max(b));
            if lesser.parent == greater.parent {
                return;
            }
            if self.replace(lesser.parent, lesser, Record { parent: greater.parent, ..lesser }) {
                if lesser.rank == greater.rank {
                    self.raise(greater);
                }
                return self.set_root(lesser.parent);
            }
        }
    }

    fn longest_chain(&self) -> usize {
        let mut above = vec![0; self.records.len()];
        // Between equal ranks the parent has the greater index.
        for child in (0..self.records.len() as u32).rev() {
            let Record { rank, parent } = self.read(child);
            if parent != child && self.read(parent).rank == rank {
                above[child as usize] = above[parent as usize] + 1;
            }
        }
        above.into_iter().max().unwrap_or(0)
    }
}

/// What came of one batch.
#[derive(Clone, Copy)]
pub(super) struct Batch {
    /// The links of the longest chain of equal ranks, at the end of any round.
    pub(super) longest: f64,
    pub(super) steps_per_union: f64,
}

/// Unites each of `elements` with the next, on `threads` threads in lock step. With a `shuffle`
/// seed the unions come in random order.
pub(super) fn unite_path(
    threads: usize,
    elements: usize,
    ranks_first: bool,
    shuffle: Option<u64>,
) -> Result<Batch, Error> {
    let records = (0..elements as u64).map(Atomic::new).collect();
    let forest = Rc::new(Forest { records, ranks_first });
    let mut requests: Vec<u32> = (1..elements as u32).collect();
    if let Some(dice) = shuffle.map(Caller::seeded) {
        (1..requests.len()).for_each(|last| requests.swap(last, dice.below(last + 1)));
    }
    let (mut longest, unions) = (0, requests.len());
    let steps = Simulation::scope(0, |sim| {
        let shared = Rc::new((forest.clone(), requests));
        sim.spawn_each(threads, &shared, move |(forest, requests), thread| {
            let own = requests.iter().skip(thread).step_by(threads);
            own.for_each(|&next| forest.union(next - 1, next));
        });
        let mut lock_step = LockStep::new();
        while !sim.runnable().is_empty() {
            for _ in 0..sim.runnable().len() {
                lock_step.pick(sim).into_iter().try_for_each(|thread| sim.step(thread))?;
            }
            longest = forest.longest_chain().max(longest);
        }
        Ok::<_, Error>(sim.now())
    })?;
    let roots = (0..elements as u32).filter(|&at| forest.read(at).parent == at).count();
    check::equal("the number of sets", roots as u64, 1)?;
    Ok(Batch { longest: longest as f64, steps_per_union: steps as f64 / unions as f64 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_modified_union_mends_a_rank_that_a_stalled_union_left() {
        for (ranks_first, longest) in [(true, 0), (false, 2)] {
            // 0 is linked under 1, whose rank is still to be raised. 2 has the same rank.
            let forest = Forest { records: [1, 1, 2].map(Atomic::new).into(), ranks_first };
            let forest = Rc::new(forest);
            Simulation::scope(0, |sim| {
                sim.spawn_each(1, &forest, |forest, _| forest.union(0, 2));
                while forest.read(1).parent == 1 && forest.read(2).parent == 2 {
                    sim.step(0).unwrap();
                }
                assert_eq!(forest.longest_chain(), longest);
            });
        }
    }
}
