//! Schedules in which `set_first_zero` and `bounded_decrement` are single steps, as in the paper.
//!
//! The library makes each from a load and a read-modify-write of the same word, and goes round again
//! if a rival comes between the two. Here no rival may, and the pair counts once.

use renaming_sim::{Op, Scheduler, Simulation};

pub(super) struct Fused<'a> {
    inner: &'a mut dyn Scheduler,
    /// The thread that has just loaded, and from where.
    loaded: Option<(usize, usize)>,
    /// For each thread, the steps that were the second half of a primitive.
    pub(super) halves: Vec<u64>,
}

impl<'a> Fused<'a> {
    pub(super) fn new(inner: &'a mut dyn Scheduler, threads: usize) -> Self {
        Self { inner, loaded: None, halves: vec![0; threads] }
    }
}

impl Scheduler for Fused<'_> {
    fn pick(&mut self, sim: &Simulation) -> Option<usize> {
        if let Some((thread, address)) = self.loaded.take()
            && sim.pending(thread).is_some_and(|next| next.address == address && next.op.writes())
        {
            self.halves[thread] += 1;
            return Some(thread);
        }
        let thread = self.inner.pick(sim)?;
        let load = sim.pending(thread).filter(|next| next.op == Op::Load);
        self.loaded = load.map(|load| (thread, load.address));
        Some(thread)
    }
}
