//! A line chart, with a whisker over the runs of each point and a legend below.

use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;
use renaming_harness::charts::Chart;

use super::canvas::{Canvas, FAINT, GRID, HEADING, WIDTH, fit, font, label, svg};
use super::palette::Look;
use super::scale::Scale;

const LEGEND_LINE: i32 = 19;
/// A line with more points than this marks only some, so that the markers stay apart.
const MOST_MARKERS: usize = 17;

/// `looks` has one for each series. The y axis also has room for `twin`, so that the two compare.
pub(super) fn draw(chart: &Chart, looks: &[Look], twin: &Chart) -> anyhow::Result<String> {
    let points = || chart.series.iter().flat_map(|series| &series.points);
    let all = points().chain(twin.series.iter().flat_map(|series| &series.points));
    let y = Scale::for_figures(all.flat_map(|point| [point.y.min, point.y.max]), chart.y.log);
    let x = Scale::for_parameter(points().map(|point| point.x).collect(), chart.x.log);
    let subtitle = match points().map(|point| point.y.samples.len()).max() {
        Some(runs @ 2..) => format!("{}; median and range of {runs} runs", chart.basis.name()),
        _ => chart.basis.name().to_owned(),
    };
    let plot_height = 300 + 20 * chart.series.len().saturating_sub(6).min(12) as i32;
    let short_names = chart.series.iter().all(|series| series.name.chars().count() <= 20);
    let columns = if short_names { 3 } else { 2 };
    let legend_height = chart.series.len().div_ceil(columns) as i32 * LEGEND_LINE + 8;

    svg(&chart.title, &subtitle, HEADING + plot_height + legend_height, |canvas| {
        let mut plot = ChartBuilder::on(canvas)
            .margin_top(HEADING + 4)
            .margin_bottom(legend_height)
            .margin_left(6)
            .margin_right(16)
            .x_label_area_size(42)
            .y_label_area_size(68)
            .build_cartesian_2d(x.clone(), y.clone())?;
        plot.configure_mesh()
            .bold_line_style(GRID)
            .axis_style(FAINT)
            .label_style(font(12.0))
            .x_desc(x.describe(&fit(&chart.x.label, 60)))
            .y_desc(y.describe(&fit(&chart.y.label, 36)))
            .draw()?;
        for (at, (series, &look)) in chart.series.iter().zip(looks).enumerate() {
            let mut path = Vec::new();
            for point in &series.points {
                let [low, middle, high] = [point.y.min, point.y.median, point.y.max]
                    .map(|y| plot.backend_coord(&(point.x, y)));
                if low != high {
                    whisker(canvas, low, high, look.colour.mix(0.6))?;
                }
                path.push(middle);
            }
            line(canvas, &path, look)?;
            let every = path.len().div_ceil(MOST_MARKERS).max(1);
            path.iter().step_by(every).try_for_each(|&centre| marker(canvas, centre, look))?;

            let left = 12 + (at % columns) as i32 * (WIDTH - 12) / columns as i32;
            let middle = HEADING + plot_height + 14 + (at / columns) as i32 * LEGEND_LINE;
            line(canvas, &[(left, middle), (left + 36, middle)], look)?;
            marker(canvas, (left + 18, middle), look)?;
            canvas.draw_text(&fit(&series.name, 34), &label(HPos::Left), (left + 42, middle))?;
        }
        Ok(())
    })
}

fn line(canvas: &Canvas, path: &[(i32, i32)], look: Look) -> anyhow::Result<()> {
    let style = look.colour.stroke_width(2);
    match look.dash {
        Some((dash, gap)) => {
            canvas.draw(&DashedPathElement::new(path.to_vec(), dash, gap, style))?
        }
        None => canvas.draw(&PathElement::new(path, style))?,
    }
    Ok(())
}

fn marker(canvas: &Canvas, (x, y): (i32, i32), look: Look) -> anyhow::Result<()> {
    let outline: Vec<_> = look.marker.iter().map(|(right, down)| (x + right, y + down)).collect();
    if !outline.is_empty() {
        canvas.draw(&Polygon::new(outline, look.colour.filled()))?;
    }
    Ok(())
}

/// An upright or a level line, with a cap at each end.
pub(super) fn whisker(
    canvas: &Canvas,
    from: (i32, i32),
    to: (i32, i32),
    colour: RGBAColor,
) -> anyhow::Result<()> {
    let (across, along) = if from.1 == to.1 { (0, 3) } else { (3, 0) };
    let cap = |(x, y): (i32, i32)| [(x - across, y - along), (x + across, y + along), (x, y)];
    let path: Vec<_> = cap(from).into_iter().chain(cap(to).into_iter().rev()).collect();
    Ok(canvas.draw(&PathElement::new(path, colour))?)
}
