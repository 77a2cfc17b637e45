//! The papers, as results cite them.

pub(crate) const RELAXED: &str = "Alistarh, Brown, Kopinsky, Li and Nadiradze, \"Distributionally \
    Linearizable Data Structures\"";
/// The thread counts of that paper, whose machine has 24 hardware threads.
pub(crate) const RELAXED_THREADS: [usize; 6] = [1, 2, 4, 8, 12, 24];
pub(crate) const ANDERSON_WOLL: &str =
    "Anderson and Woll, \"Wait-free Parallel Algorithms for the Union-Find Problem\"";
