//! The papers, as results cite them.

pub(crate) const LEVEL_ARRAY: &str = "Alistarh, Kopinsky, Matveev and Shavit, \"The LevelArray: A Fast, \
    Practical Long-Lived Renaming Algorithm\"";
pub(crate) const MOIR_ANDERSON: &str = "Moir and Anderson, \"Fast, Long-Lived Renaming\"";
pub(crate) const RELAXED: &str = "Alistarh, Brown, Kopinsky, Li and Nadiradze, \"Distributionally \
    Linearizable Data Structures\"";
/// The thread counts of that paper, whose machine has 24 hardware threads.
pub(crate) const RELAXED_THREADS: [usize; 6] = [1, 2, 4, 8, 12, 24];
pub(crate) const ANDERSON_WOLL: &str =
    "Anderson and Woll, \"Wait-free Parallel Algorithms for the Union-Find Problem\"";

/// A bound as it is written, and as a function.
pub(crate) type Formula = (&'static str, fn(f64) -> f64);
