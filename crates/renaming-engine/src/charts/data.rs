//! The data of a line chart.

use serde::{Deserialize, Serialize};

use crate::results::Spread;

/// Where a figure comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Basis {
    /// Real threads on this machine.
    Measured,
    /// The library's code under a seeded schedule, with no clock involved.
    Simulated,
}

impl Basis {
    /// The word for it in tables and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Measured => "measured",
            Self::Simulated => "simulated",
        }
    }
}

/// One figure against one parameter, for several algorithms.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chart {
    /// Tells it from the other charts of its run, and is the same in every run.
    pub name: String,
    /// What it shows.
    pub title: String,
    /// Where its figures come from.
    pub basis: Basis,
    /// The parameter.
    pub x: Axis,
    /// The figure.
    pub y: Axis,
    /// Its lines.
    pub series: Vec<Series>,
}

/// One axis of a [`Chart`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Axis {
    /// The quantity, with its unit.
    pub label: String,
    /// Whether a logarithmic scale suits it.
    pub log: bool,
}

impl Axis {
    /// With a linear scale.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), log: false }
    }

    /// With a logarithmic scale.
    pub fn log(label: impl Into<String>) -> Self {
        Self { label: label.into(), log: true }
    }

    /// Both axes of a chart, with logarithmic scales.
    pub fn logs(x: &str, y: &str) -> (Self, Self) {
        (Self::log(x), Self::log(y))
    }
}

/// One line of a [`Chart`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    /// Usually an algorithm's name.
    pub name: String,
    /// Whether it is a formula to compare with, and no result.
    pub reference: bool,
    /// In order of `x`.
    pub points: Vec<Point>,
}

/// One point of a [`Series`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    /// The parameter.
    pub x: f64,
    /// The figure, over one run or several.
    pub y: Spread,
}

impl Series {
    /// Leaves out runs that are not finite, and points that have no other.
    pub fn of_runs(name: &str, points: impl IntoIterator<Item = (f64, Vec<f64>)>) -> Self {
        let point = |(x, mut runs): (f64, Vec<f64>)| {
            runs.retain(|run| run.is_finite());
            Some(Point { x, y: Spread::of(runs)? })
        };
        let points = points.into_iter().filter_map(point).collect();
        Self { name: name.to_owned(), reference: false, points }
    }
}
