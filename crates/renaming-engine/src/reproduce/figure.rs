//! One of our figures, and whether it keeps its limits.

use serde::{Deserialize, Serialize};

use crate::results::{Ratio, figure};

/// One of our figures. With no limit, it is only there to compare with.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Figure {
    /// What it is.
    pub quantity: String,
    /// `None` if it could not be worked out.
    pub value: Option<f64>,
    /// For a timing, the range that the noise of its runs leaves open.
    #[serde(default)]
    pub interval: Option<[f64; 2]>,
    /// The least value that bears the claim out.
    pub at_least: Option<f64>,
    /// The greatest value that bears the claim out.
    pub at_most: Option<f64>,
}

/// How a figure stands to its limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It keeps them, or has none.
    Met,
    /// It does not.
    Missed,
    /// It has no value, or a limit lies inside its interval.
    Unclear,
}

impl Outcome {
    /// The word for it in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Met => "met",
            Self::Missed => "missed",
            Self::Unclear => "unclear",
        }
    }
}

impl Figure {
    /// With no limit yet.
    pub fn new(quantity: impl Into<String>, value: f64) -> Self {
        let value = value.is_finite().then_some(value);
        Self { quantity: quantity.into(), value, interval: None, at_least: None, at_most: None }
    }

    /// A ratio of timings, with its interval.
    pub fn timed(quantity: impl Into<String>, ratio: Option<Ratio>) -> Self {
        let interval = ratio.map(|ratio| [ratio.low, ratio.high]);
        Self { interval, ..Self::new(quantity, ratio.map_or(f64::NAN, |ratio| ratio.median)) }
    }

    /// With a lower limit.
    pub fn at_least(self, limit: f64) -> Self {
        Self { at_least: Some(limit), ..self }
    }

    /// With an upper limit.
    pub fn at_most(self, limit: f64) -> Self {
        Self { at_most: Some(limit), ..self }
    }

    /// Within `share` of 1, either way.
    pub fn near_one(self, share: f64) -> Self {
        self.at_least(1.0 - share).at_most(1.0 + share)
    }

    /// A timing meets or misses a limit only with its whole interval.
    pub fn outcome(&self) -> Outcome {
        let least = self.at_least.unwrap_or(f64::NEG_INFINITY);
        let most = self.at_most.unwrap_or(f64::INFINITY);
        match self.interval.or(self.value.map(|value| [value; 2])) {
            _ if self.at_least.is_none() && self.at_most.is_none() => Outcome::Met,
            Some([low, high]) if least <= low && high <= most => Outcome::Met,
            Some([low, high]) if high < least || most < low => Outcome::Missed,
            _ => Outcome::Unclear,
        }
    }

    /// Its value and any interval, rounded for reading.
    pub fn rounded(&self) -> String {
        let value = self.value.map_or("none".to_owned(), figure);
        match self.interval {
            Some([low, high]) => format!("{value} ({} to {})", figure(low), figure(high)),
            None => value,
        }
    }

    /// Its limits in words, if it has any.
    pub fn rule(&self) -> Option<String> {
        match (self.at_least, self.at_most) {
            (Some(least), Some(most)) => Some(format!("from {least} to {most}")),
            (Some(least), None) => Some(format!("at least {least}")),
            (None, Some(most)) => Some(format!("at most {most}")),
            (None, None) => None,
        }
    }
}
