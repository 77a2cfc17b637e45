//! The benchmark of two cells in the simulator.

use std::{cell::Cell, rc::Rc};

use relaxed_stm::{Clock, Stm, TVar};
use renaming_core::{SizeError, try_boxed_slice};
use renaming_harness::{Error, check, traffic::Traffic};
use renaming_sim::{MAX_THREADS, Sim, Simulation, schedulers::Random};

use super::workloads::{Counts, two_cells::increment_two};

/// Figures 1(c) to 1(e), simulated: about `commits` transactions under a random schedule, and what
/// each cost. Throughput on many cores is limited by the inverse of the traffic's `busiest_line`.
pub(crate) fn simulated(
    clock: Clock,
    threads: usize,
    cells: usize,
    commits: u64,
    seed: u64,
) -> Result<(Traffic, Counts), Error> {
    let each = commits.div_ceil(SizeError::check("threads", threads, 1..=MAX_THREADS)? as u64);
    let stm = Stm::try_with_clock_in(clock, Sim)?;
    let cells = try_boxed_slice(cells, |_| stm.var(0_u64))?;
    let shared = Rc::new((stm, cells, Cell::new(0)));
    let commits = each * threads as u64;
    let traffic = Simulation::scope(seed, |sim| {
        sim.spawn_each(threads, &shared, move |(stm, cells, attempts), _| {
            let own: u64 = (0..each).map(|_| increment_two(stm, cells)).sum();
            attempts.update(|all| all + own);
        });
        Traffic::of_run(sim, &mut Random::new(seed), commits, || ())
    })?;
    let (_, cells, attempts) = Rc::into_inner(shared).expect("every thread has finished");
    check::equal("the sum", cells.into_iter().map(TVar::into_inner).sum(), 2 * commits)?;
    Ok((traffic, Counts { commits, aborts: attempts.get() - commits }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stm::contestants::relaxed_clock;

    #[test]
    fn the_relaxed_clock_has_no_hot_line_and_aborts_more_on_few_cells() {
        let run = |clock, cells| simulated(clock, 24, cells, 2400, 1).unwrap();
        let (exact, exact_counts) = run(Clock::fetch_add(), 10_000);
        let (_, crowded_counts) = run(relaxed_clock(24), 10_000);
        let (roomy, roomy_counts) = run(relaxed_clock(24), 1_000_000);
        assert!(2.0 * roomy.busiest_line < exact.busiest_line, "{roomy:?} {exact:?}");
        assert!(crowded_counts.aborts > 2 * exact_counts.aborts.max(roomy_counts.aborts));
    }
}
