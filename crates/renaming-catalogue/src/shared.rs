//! What more than one family uses.

// The papers, as results cite them.
pub(crate) const LEVEL_ARRAY: &str = "Alistarh, Kopinsky, Matveev and Shavit, \"The LevelArray: A Fast, \
    Practical Long-Lived Renaming Algorithm\"";
pub(crate) const MOIR_ANDERSON: &str = "Moir and Anderson, \"Fast, Long-Lived Renaming\"";

/// How many different `values` there are.
pub(crate) fn count_distinct(mut values: Vec<usize>) -> usize {
    values.sort_unstable();
    values.dedup();
    values.len()
}
