//! Arithmetic on the lines of a chart. What cannot be worked out is NaN, which decides nothing.

use super::figure::Figure;
use crate::charts::{Axis, Basis, Chart, Point, Series};
use crate::results::{Ratio, Spread};

/// How much faster than its bound a figure may grow over the upper half of a sweep.
const GROWTH_ALLOWED: f64 = 1.5;

impl Series {
    /// A line through `points`.
    pub fn of(name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::of_runs(name, points.into_iter().map(|(x, y)| (x, vec![y])))
    }

    /// A formula to draw beside this line.
    pub fn beside(&self, name: &str, formula: fn(f64) -> f64) -> Self {
        Self { reference: true, ..Self::of(name, self.pairs().map(|(x, _)| (x, formula(x)))) }
    }

    /// The same line under another name.
    pub fn named(&self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self.clone() }
    }

    /// Each x with its median y.
    pub fn pairs(&self) -> impl DoubleEndedIterator<Item = (f64, f64)> {
        self.points.iter().map(|Point { x, y }| (*x, y.median))
    }

    /// Its y at `x`.
    pub fn at(&self, x: usize) -> f64 {
        self.pairs().find(|pair| pair.0 == x as f64).map_or(f64::NAN, |(_, y)| y)
    }

    /// Its y at the greatest x.
    pub fn last(&self) -> f64 {
        self.pairs().next_back().map_or(f64::NAN, |(_, y)| y)
    }

    /// Its greatest y.
    pub fn highest(&self) -> f64 {
        highest(self.pairs().map(|(_, y)| y))
    }

    /// Its least y.
    pub fn lowest(&self) -> f64 {
        lowest(self.pairs().map(|(_, y)| y))
    }

    /// This line divided by a formula.
    pub fn per(&self, formula: fn(f64) -> f64) -> Self {
        Self::of(&self.name, self.pairs().map(|(x, y)| (x, y / formula(x))))
    }

    /// This line divided by another, where both have a point.
    pub fn over(&self, other: &Self) -> Self {
        Self::of(&self.name, self.pairs().map(|(x, y)| (x, y / other.at(x as usize))))
    }

    /// Its runs at `x` over those of `other` at `other_x`, pair by pair.
    pub fn ratio(&self, x: usize, other: &Self, other_x: usize) -> Option<Ratio> {
        Ratio::of(self.runs_at(x)?, other.runs_at(other_x)?)
    }

    fn runs_at(&self, x: usize) -> Option<&Spread> {
        self.points.iter().find(|point| point.x == x as f64).map(|point| &point.y)
    }

    /// The test of "this is O(`bound`)": divided by the bound, it must not grow much from the middle of
    /// the sweep to its end. `quotient` names that quotient, and `parameter` the x.
    pub fn keeps_to(&self, quotient: &str, parameter: &str, bound: fn(f64) -> f64) -> Figure {
        let scaled: Vec<_> = self.per(bound).pairs().collect();
        let ((from, before), (to, after)) = match scaled[..] {
            [_, .., last] => (scaled[(scaled.len() - 1) / 2], last),
            _ => return Figure::new(quotient, f64::NAN).at_most(GROWTH_ALLOWED),
        };
        let quantity = format!("Growth of {quotient} from {parameter} = {from} to {to}");
        Figure::new(quantity, after / before).at_most(GROWTH_ALLOWED)
    }
}

/// The greatest of `values`.
pub fn highest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NAN, f64::max)
}

/// The least of `values`.
pub fn lowest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NAN, f64::min)
}

impl Basis {
    /// A chart of those `series` that have a point.
    pub fn chart(
        self,
        name: &str,
        title: &str,
        (x, y): (Axis, Axis),
        series: impl IntoIterator<Item = Series>,
    ) -> Chart {
        let series = series.into_iter().filter(|series| !series.points.is_empty()).collect();
        Chart { name: name.to_owned(), title: title.to_owned(), basis: self, x, y, series }
    }
}
