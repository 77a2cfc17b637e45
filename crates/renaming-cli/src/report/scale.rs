//! An axis that is linear or logarithmic as the data decide, and sound for any numbers in a file.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use renaming_harness::results::in_thousands;

/// Values beyond this are drawn at the edge, and those below its inverse as zero.
const HUGE: f64 = 1e18;
const MOST_TICKS: usize = 10;

#[derive(Clone, Debug)]
pub(super) struct Scale {
    log: bool,
    range: Range<f64>,
    ticks: Vec<f64>,
}

impl Scale {
    /// For figures. It is logarithmic if that is wanted, and they are positive and far enough apart.
    /// Otherwise it takes in zero.
    pub(super) fn for_figures(values: impl IntoIterator<Item = f64>, log: bool) -> Self {
        let (low, high) = bounds(values);
        if log && low > 1.0 / HUGE && high > 8.0 * low {
            let range = low / 1.25..high * 1.25;
            return Self { log, ticks: log_ticks(&range), range };
        }
        let (low, high) = (low.min(0.0), if high > 1.0 / HUGE { high * 1.06 } else { 1.0 });
        let ticks = RangedCoordf64::from(low..high).key_points(7);
        Self { log: false, range: low..high, ticks }
    }

    /// For a parameter. If it has few values, those are the ticks.
    pub(super) fn for_parameter(mut values: Vec<f64>, log: bool) -> Self {
        values.sort_by(f64::total_cmp);
        values.dedup();
        let (low, high) = bounds(values.iter().copied());
        let log = log && low > 1.0 / HUGE;
        if values.len() > MOST_TICKS && !log {
            return Self::for_figures(values, false);
        }
        let range = if log {
            let margin = (high / low).powf(0.04).max(1.05);
            low / margin..high * margin
        } else {
            let margin = (0.04 * (high - low)).max(1e-3 * high.abs()).max(1e-3);
            low - margin..high + margin
        };
        let every = values.len().div_ceil(MOST_TICKS).max(1);
        Self { log, range, ticks: values.into_iter().step_by(every).collect() }
    }

    /// `label`, and a warning if the scale is logarithmic.
    pub(super) fn describe(&self, label: &str) -> String {
        if self.log { format!("{label} (log scale)") } else { label.to_owned() }
    }
}

fn bounds(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let tame = values.into_iter().map(|value| value.clamp(-HUGE, HUGE));
    let both = tame.map(|value| (value, value));
    both.reduce(|(low, high), (value, _)| (low.min(value), high.max(value))).unwrap_or((0.0, 1.0))
}

/// 1, 2 and 5 times the powers of ten, or where those are too many some of the powers alone.
fn log_ticks(range: &Range<f64>) -> Vec<f64> {
    let within = |multiples: &[f64]| -> Vec<f64> {
        let powers = (range.start.log10().floor() as i32..=range.end.log10() as i32)
            .map(|exponent| 10_f64.powi(exponent));
        let all = powers.flat_map(|power| multiples.iter().map(move |multiple| multiple * power));
        all.filter(|tick| range.contains(tick)).collect()
    };
    let (fine, coarse) = (within(&[1.0, 2.0, 5.0]), within(&[1.0]));
    let every = coarse.len().div_ceil(MOST_TICKS).max(1);
    if fine.len() <= MOST_TICKS { fine } else { coarse.into_iter().step_by(every).collect() }
}

/// A round number, as briefly as it can be written.
pub(super) fn tick_label(value: f64) -> String {
    if value.abs() >= 1e15 {
        return format!("{value:.1e}");
    }
    let (scaled, suffix) = in_thousands(value);
    let digits = if suffix.is_empty() { format!("{scaled:.6}") } else { format!("{scaled:.2}") };
    format!("{}{suffix}", digits.trim_end_matches('0').trim_end_matches('.'))
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let Range { start, end } = self.range;
        let warp = |value: f64| if self.log { value.ln() } else { value };
        let share = (warp(value.clamp(start, end)) - warp(start)) / (warp(end) - warp(start));
        first + (share * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Scale {
    fn format(value: &f64) -> String {
        tick_label(*value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_lands_on_the_axis() {
        let odd = [0.0, -0.0, 1.0, -3.0, 1e-300, 1e-12, 1e17, f64::MAX, f64::MIN];
        let pairs = odd.iter().flat_map(|&one| odd.map(|other| [one, other]));
        for (values, log) in pairs.flat_map(|pair| [(pair, false), (pair, true)]) {
            for scale in [Scale::for_figures(values, log), Scale::for_parameter(values.into(), log)]
            {
                assert!(scale.range.start < scale.range.end && scale.ticks.len() <= MOST_TICKS);
                assert!(values.iter().all(|value| (0..=100).contains(&scale.map(value, (0, 100)))));
            }
        }
    }

    #[test]
    fn a_log_scale_spaces_powers_evenly_and_gives_way_to_zero() {
        let scale = Scale::for_figures([1.0, 1e4], true);
        assert_eq!((scale.map(&100.0, (0, 100)), scale.ticks.len()), (50, 5));
        assert_eq!(Scale::for_figures([0.0, 1e4], true).describe("steps"), "steps");
        assert_eq!([0.0, 0.05, 1024.0, 2.5e6].map(tick_label), ["0", "0.05", "1024", "2.5 M"]);
    }
}
