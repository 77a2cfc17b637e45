//! Places in the triangular grid (Figure 3), and their names. For k = 4:
//!
//! ```text
//!         j = 0  1  2  3
//! i = 0       0  1  2  3      right: j + 1
//!     1       4  5  6         down:  i + 1
//!     2       7  8
//!     3       9
//! ```

use core::fmt;

/// Row `i` and column `j`. The default is the top left corner.
#[derive(Clone, Copy, Default)]
pub(crate) struct Position {
    pub(crate) i: usize,
    pub(crate) j: usize,
}

impl Position {
    /// How many positions a grid of side `k` has.
    pub(crate) const fn count(k: usize) -> usize {
        k * (k + 1) / 2
    }

    /// Every position, in the order of their names.
    pub(crate) fn all(k: usize) -> impl Iterator<Item = Self> {
        (0..k).flat_map(move |i| (0..k - i).map(move |j| Self { i, j }))
    }

    #[inline]
    pub(crate) fn is_inside(self, k: usize) -> bool {
        self.i + self.j < k
    }

    /// The paper's i(k - (i-1)/2) + j, arranged so that the division is exact.
    #[inline]
    pub(crate) fn name(self, k: usize) -> usize {
        self.i * (2 * k + 1 - self.i) / 2 + self.j
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{},{}]", self.i, self.j)
    }
}

#[cfg(test)]
mod tests {
    use super::Position;

    #[test]
    fn names_count_the_positions_row_by_row() {
        for k in 1..40 {
            assert!(Position::all(k).map(|at| at.name(k)).eq(0..Position::count(k)));
        }
    }
}
