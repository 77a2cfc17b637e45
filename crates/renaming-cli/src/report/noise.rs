//! Whether two runs differ by more than their noise.

use renaming_harness::results::Spread;

/// Fewer runs than this say too little about their own noise.
const LEAST_RUNS: usize = 3;
/// Runs of one process agree more closely than two processes do, so less than this never counts.
const LEAST_CHANGE: f64 = 0.05;

pub(super) const RULE: &str = "A difference is marked only if the medians are further apart than the \
    ranges of both runs added together, and by more than 5%. That takes three repetitions on each \
    side, or else simulated figures from the same seed, which have no noise.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    Higher,
    Lower,
    WithinNoise,
    NoiseUnknown,
}

impl Change {
    /// From `a` to `b`. `repeatable` says that the same code would give the same figures in both.
    pub(super) fn of(a: &Spread, b: &Spread, repeatable: bool) -> Self {
        let noise = if repeatable {
            0.0
        } else if a.samples.len().min(b.samples.len()) >= LEAST_RUNS {
            (a.max - a.min) + (b.max - b.min)
        } else {
            return Self::NoiseUnknown;
        };
        let least = noise.max(LEAST_CHANGE * a.median.abs().min(b.median.abs()));
        match b.median - a.median {
            change if change > least => Self::Higher,
            change if change < -least => Self::Lower,
            _ => Self::WithinNoise,
        }
    }

    pub(super) fn is_marked(self) -> bool {
        matches!(self, Self::Higher | Self::Lower)
    }

    pub(super) fn words(self) -> &'static str {
        match self {
            Self::Higher => "▲ higher in B",
            Self::Lower => "▼ lower in B",
            Self::WithinNoise => "within the noise",
            Self::NoiseUnknown => "too few runs to tell",
        }
    }
}
