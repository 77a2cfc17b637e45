//! A chart of level bars, each named and with its figure beside it, so that it needs no colour.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;
use renaming_harness::Role;
use renaming_harness::results::{Spread, figure};

use super::canvas::{FAINT, GRID, HEADING, INK, fit, font, label, svg};
use super::lines::whisker;
use super::scale::Scale;

const BAR_PITCH: i32 = 20;
const AXIS_HEIGHT: i32 = 44;
const LONGEST_NAME: usize = 30;

pub(super) struct Bars {
    pub(super) title: String,
    pub(super) subtitle: String,
    /// The quantity, with its unit.
    pub(super) axis: String,
    pub(super) bars: Vec<Bar>,
}

pub(super) struct Bar {
    pub(super) algorithm: String,
    pub(super) role: Role,
    pub(super) value: Spread,
    /// Which of two runs it is from. Run A's bar is hollow.
    pub(super) run: Option<char>,
}

/// As in the page's style sheet.
fn colour(role: Role) -> RGBColor {
    match role {
        Role::Ours => RGBColor(0x00, 0x72, 0xb2),
        Role::Yours => RGBColor(0xd5, 0x5e, 0x00),
        Role::Peer => RGBColor(0x6b, 0x72, 0x7c),
        _ => RGBColor(0xb9, 0xbe, 0xc6),
    }
}

pub(super) fn draw(chart: &Bars) -> anyhow::Result<String> {
    let name = |bar: &Bar| {
        let run = bar.run.map(|run| format!(" · {run}")).unwrap_or_default();
        let role = match bar.role {
            Role::Ours => String::new(),
            _ if bar.algorithm == bar.role.name() => String::new(),
            other => format!(" ({})", other.name()),
        };
        fit(&bar.algorithm, LONGEST_NAME) + &role + &run
    };
    let longest = chart.bars.iter().map(|bar| name(bar).chars().count()).max().unwrap_or(0);
    let left = 16 + 7 * longest as i32;
    let ends = chart.bars.iter().flat_map(|bar| [bar.value.min, bar.value.max]);
    let x = Scale::for_figures(ends, false);
    let height = HEADING + 4 + BAR_PITCH * chart.bars.len() as i32 + AXIS_HEIGHT;

    svg(&chart.title, &chart.subtitle, height, |canvas| {
        let mut plot = ChartBuilder::on(canvas)
            .margin_top(HEADING)
            .margin_left(left)
            .margin_right(48)
            .margin_bottom(4)
            .x_label_area_size(AXIS_HEIGHT - 4)
            .build_cartesian_2d(x, 0..1)?;
        plot.configure_mesh()
            .disable_y_mesh()
            .bold_line_style(GRID)
            .axis_style(FAINT)
            .label_style(font(12.0))
            .x_desc(fit(&chart.axis, 60))
            .draw()?;
        for (bar, at) in chart.bars.iter().zip(0..) {
            let middle = HEADING + 2 + BAR_PITCH * at + BAR_PITCH / 2;
            let [zero, low, median, high] = [0.0, bar.value.min, bar.value.median, bar.value.max]
                .map(|value| plot.backend_coord(&(value, 0)).0);
            let corners = [(zero, middle - 7), (median, middle + 7)];
            let fill = if bar.run == Some('A') { 0.08 } else { 0.65 };
            canvas.draw(&Rectangle::new(corners, colour(bar.role).mix(fill).filled()))?;
            canvas.draw(&Rectangle::new(corners, colour(bar.role)))?;
            if high > low {
                whisker(canvas, (low, middle), (high, middle), INK.into())?;
            }
            canvas.draw_text(&name(bar), &label(HPos::Right), (left - 8, middle))?;
            let value = fit(&figure(bar.value.median), 10);
            canvas.draw_text(&value, &label(HPos::Left), (high.max(zero) + 6, middle))?;
        }
        Ok(())
    })
}
