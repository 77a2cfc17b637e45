//! What all charts share: a white SVG document with a heading, and text that is safe in it.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub(super) type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub(super) const WIDTH: i32 = 560;
/// The height of the title and the line under it.
pub(super) const HEADING: i32 = 46;
pub(super) const INK: RGBColor = RGBColor(27, 31, 36);
pub(super) const FAINT: RGBColor = RGBColor(85, 92, 102);
pub(super) const GRID: RGBColor = RGBColor(225, 228, 233);

/// Text of `pixels` in height. plotters divides a font's size by 1.24.
pub(super) fn font(pixels: f64) -> TextStyle<'static> {
    ("sans-serif", 1.24 * pixels).into_font().color(&INK)
}

/// The usual text, centred vertically on its position.
pub(super) fn label(side: HPos) -> TextStyle<'static> {
    font(12.0).pos(Pos::new(side, VPos::Center))
}

/// At most `length` characters, and none that XML forbids. plotters escapes the markup characters.
pub(super) fn fit(text: &str, length: usize) -> String {
    let allowed =
        |c: char| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c };
    let cut = text.chars().count() > length;
    let kept = text.chars().map(allowed).take(length - usize::from(cut));
    kept.chain(cut.then_some('…')).collect()
}

/// An SVG document, of which `draw` fills the part below the heading.
pub(super) fn svg(
    title: &str,
    subtitle: &str,
    height: i32,
    draw: impl FnOnce(&Canvas) -> anyhow::Result<()>,
) -> anyhow::Result<String> {
    let mut document = String::new();
    {
        let size = (WIDTH as u32, height as u32);
        let canvas = SVGBackend::with_string(&mut document, size).into_drawing_area();
        canvas.fill(&WHITE)?;
        let title = fit(title, 84);
        let pixels = (860.0 / title.chars().count() as f64).clamp(10.0, 14.0);
        let bold = ("sans-serif", 1.24 * pixels, FontStyle::Bold).into_font().color(&INK);
        canvas.draw_text(&title, &bold, (6, 8))?;
        canvas.draw_text(&fit(subtitle, 88), &font(12.0).color(&FAINT), (6, 27))?;
        draw(&canvas)?;
        canvas.present()?;
    }
    Ok(document)
}
