//! Every schedule with a bounded number of preemptions, by depth-first search over repeated runs.
//!
//! A preemption is a switch away from a thread that could have gone on. A thread that waits cannot,
//! and is left out until some word changes, which keeps spin loops from making the tree infinite.

use crate::schedulers::RoundRobin;
use crate::{Scheduler, Simulation};

#[derive(Default)]
pub(super) struct Exhaustive {
    bound: usize,
    /// At each branching step of the current run: the option taken, and how many there were.
    path: Vec<(usize, usize)>,
    depth: usize,
    preemptions: usize,
    options: Vec<usize>,
    /// Set if a run offered other options than it did before on the same path.
    pub(super) diverged: bool,
}

impl Exhaustive {
    pub(super) fn new(bound: usize) -> Self {
        Self { bound, ..Self::default() }
    }

    /// Moves on to the next schedule, or says that there is none.
    pub(super) fn advance(&mut self) -> bool {
        (self.depth, self.preemptions) = (0, 0);
        while let Some((taken, options)) = self.path.pop() {
            if taken + 1 < options {
                self.path.push((taken + 1, options));
                return true;
            }
        }
        false
    }
}

impl Scheduler for Exhaustive {
    fn pick(&mut self, sim: &Simulation) -> Option<usize> {
        self.options.clear();
        self.options.extend(sim.runnable().iter().filter(|&&thread| !sim.is_waiting(thread)));
        if self.options.len() < 2 {
            return self.options.pop().or_else(|| RoundRobin::to_completion().pick(sim));
        }
        let current = self.options.iter().position(|&thread| Some(thread) == sim.schedule().last());
        if let Some(current) = current {
            self.options[..=current].rotate_right(1);
            if self.preemptions == self.bound {
                return Some(self.options[0]);
            }
        }
        if self.depth == self.path.len() {
            self.path.push((0, self.options.len()));
        }
        let (taken, options) = self.path[self.depth];
        self.diverged |= options != self.options.len();
        self.depth += 1;
        self.preemptions += usize::from(current.is_some() && taken > 0);
        self.options.get(taken).copied()
    }
}
