//! The distribution of a cost over many operations.

use crate::charts::Series;

/// The costs of many operations. What an empty one cannot work out is NaN.
#[derive(Clone, Debug, PartialEq)]
pub struct Distribution(Vec<u64>);

impl Distribution {
    /// Of `costs`, in any order.
    pub fn of(mut costs: Vec<u64>) -> Self {
        costs.sort_unstable();
        Self(costs)
    }

    /// The mean cost.
    pub fn mean(&self) -> f64 {
        self.0.iter().sum::<u64>() as f64 / self.0.len() as f64
    }

    /// The least cost that no more than `share` of the operations exceed.
    pub fn exceeded_by(&self, share: f64) -> f64 {
        let above = (share * self.0.len() as f64) as usize;
        self.0.iter().rev().nth(above).map_or(f64::NAN, |&cost| cost as f64)
    }

    /// The share of the operations that cost more than `cost`.
    pub fn share_above(&self, cost: u64) -> f64 {
        (self.0.len() - self.0.partition_point(|&it| it <= cost)) as f64 / self.0.len() as f64
    }

    /// The greatest difference between the two tails: Kolmogorov and Smirnov's distance.
    pub fn distance(&self, other: &Self) -> f64 {
        let costs = [self, other].into_iter().flat_map(|it| it.0.chunk_by(u64::eq));
        let apart = |same: &[u64]| (self.share_above(same[0]) - other.share_above(same[0])).abs();
        costs.map(apart).fold(f64::NAN, f64::max)
    }

    /// The share above each of `costs`, as far as it is not zero.
    pub fn tail(&self, name: &str, costs: impl Iterator<Item = u64>) -> Series {
        let points = costs.map(|cost| (cost as f64, self.share_above(cost)));
        Series::of_runs(name, points.filter(|point| point.1 > 0.0).map(|(x, y)| (x, vec![y])))
    }
}
