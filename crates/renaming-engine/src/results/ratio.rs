//! How much faster one algorithm is than another, and how sure that is.
//!
//! The algorithms of a benchmark alternate, so run i of one and run i of another met nearly the same
//! machine. The ratio of each such pair cancels what drifts slowly. Its interval is the sign test's,
//! which assumes nothing about the shape of the noise and, from 8 pairs on, ignores the extremes.

use std::fmt;

use super::spread::Spread;

/// The interval is the narrowest with this confidence. Fewer than 5 pairs cannot reach it.
const CONFIDENCE: f64 = 0.9;
/// Where the code lies in memory moves a figure by this factor, which no repetition averages out.
const SAME: f64 = 1.02;
/// An interval with ends further apart than this factor says little.
const NOISY: f64 = 1.3;
/// A tie whose interval is narrower than this factor is a result, and not a lack of one.
const SETTLED: f64 = 1.08;

/// The median of paired ratios, with a confidence interval.
///
/// ```
/// use renaming_harness::results::{Ratio, Spread};
///
/// let runs = |samples: [f64; 5]| Spread::of(samples.to_vec()).unwrap();
/// // The machine halves its speed after two runs, and the ratio stays sharp.
/// let ratio = Ratio::of(&runs([8.0, 8.0, 4.0, 4.0, 4.0]), &runs([4.0, 4.0, 2.0, 2.0, 2.0])).unwrap();
/// assert_eq!((ratio.low, ratio.median, ratio.high), (2.0, 2.0, 2.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ratio {
    /// The median over the pairs of runs.
    pub median: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
    /// The probability that such an interval holds the true median: 0.9 or more from 5 pairs on.
    pub confidence: f64,
}

impl Ratio {
    /// `one` over `other`. `None` if no pair of their runs has a finite ratio.
    pub fn of(one: &Spread, other: &Spread) -> Option<Self> {
        let pairs = one.samples.iter().zip(&other.samples).map(|(one, other)| one / other);
        let mut ratios: Vec<f64> = pairs.filter(|ratio| ratio.is_finite()).collect();
        ratios.sort_by(f64::total_cmp);
        let (dropped, confidence) = sign_test(ratios.len());
        let (low, high) = (*ratios.get(dropped)?, ratios[ratios.len() - 1 - dropped]);
        Some(Self { median: Spread::of(ratios)?.median, low, high, confidence })
    }

    /// Whether the runs cannot tell the two apart.
    pub fn is_tie(&self) -> bool {
        self.low <= SAME && self.high >= 1.0 / SAME
    }

    /// Whether the interval is too wide to quote the median.
    pub fn is_noisy(&self) -> bool {
        self.high > NOISY * self.low
    }

    /// Whether more runs could change what it says.
    pub fn is_unclear(&self) -> bool {
        self.is_noisy() || self.is_tie() && self.high > SETTLED * self.low
    }

    /// The interval, such as `2.9-3.2`, or `-` for a single pair.
    pub fn interval(&self) -> String {
        if self.confidence == 0.0 {
            return "-".to_owned();
        }
        format!("{}-{}", rounded(self.low), rounded(self.high))
    }
}

/// The median, such as `3.1x`.
impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x", rounded(self.median))
    }
}

fn rounded(ratio: f64) -> String {
    let decimals = match ratio {
        9.95.. => 0,
        1.995.. => 1,
        0.0995.. => 2,
        _ => 3,
    };
    format!("{ratio:.decimals$}")
}

/// How many of `pairs` sorted ratios to drop at each end, and the confidence that leaves. The interval
/// misses the median only if no more than that many ratios fall on one side of it.
fn sign_test(pairs: usize) -> (usize, f64) {
    let mut term = 0.5_f64.powi(pairs.min(1000) as i32);
    let (mut dropped, mut tail) = (0, term);
    loop {
        term *= (pairs.min(1000) - dropped) as f64 / (dropped + 1) as f64;
        if 1.0 - 2.0 * (tail + term) < CONFIDENCE {
            return (dropped, (1.0 - 2.0 * tail).max(0.0));
        }
        (dropped, tail) = (dropped + 1, tail + term);
    }
}

#[cfg(test)]
mod tests {
    use renaming_core::Caller;

    use super::*;

    fn against_one(samples: &[f64]) -> Ratio {
        let ones = Spread::of(vec![1.0; samples.len()]).unwrap();
        Ratio::of(&Spread::of(samples.to_vec()).unwrap(), &ones).unwrap()
    }

    #[test]
    fn the_interval_is_the_sign_tests() {
        assert_eq!([1, 3, 5].map(sign_test), [(0, 0.0), (0, 0.75), (0, 0.9375)]);
        assert_eq!([8, 15, 100].map(|pairs| sign_test(pairs).0), [1, 3, 41]);
    }

    #[test]
    fn a_wild_run_does_not_decide() {
        let mut runs = vec![2.0, 2.1, 0.01, 1.9, 2.0];
        assert!(against_one(&runs).is_tie() && against_one(&runs).is_unclear());
        runs.extend([2.0, 2.05, 1.95]);
        assert!(!against_one(&runs).is_tie() && !against_one(&runs).is_unclear());
    }

    #[test]
    fn equals_are_nearly_always_a_tie() {
        let random = Caller::seeded(1);
        let noise = || (0..9).map(|_| 50.0 + random.below(100) as f64).collect();
        let ratio = || Ratio::of(&Spread::of(noise())?, &Spread::of(noise())?);
        assert!((0..1000).filter(|_| ratio().unwrap().is_tie()).count() >= 900);
    }
}
