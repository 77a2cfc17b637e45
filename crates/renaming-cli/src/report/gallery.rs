//! Draws a page's charts in one palette, and keeps each under a file name.

use std::collections::BTreeMap;

use maud::{Markup, PreEscaped, html};
use renaming_harness::{
    charts::{Chart, Series},
    results::figure,
};

use super::bars::{self, Bars};
use super::lines;
use super::palette::{Look, Palette};
use super::scale::tick_label;

/// Leaves room for a number and the extension within any file system's limit.
const LONGEST_STEM: usize = 120;

pub(super) struct Gallery {
    palette: Palette,
    files: BTreeMap<String, String>,
}

impl Gallery {
    pub(super) fn new() -> Self {
        Self { palette: Palette::new(), files: BTreeMap::new() }
    }

    /// A number that differs for each run of a page that has drawn something, for its anchors.
    pub(super) fn next_number(&self) -> usize {
        self.files.len()
    }

    pub(super) fn take_files(&mut self) -> Vec<(String, String)> {
        std::mem::take(&mut self.files).into_iter().collect()
    }

    pub(super) fn bars(&mut self, name: &str, chart: &Bars) -> anyhow::Result<Markup> {
        let svg = bars::draw(chart)?;
        Ok(html! { figure { (self.keep(name, &chart.title, svg)) } })
    }

    /// Its y axis also has room for `twin`, which may be the chart itself.
    pub(super) fn lines(
        &mut self,
        name: &str,
        chart: &Chart,
        twin: &Chart,
    ) -> anyhow::Result<Markup> {
        let results = chart.series.iter().filter(|series| !series.reference);
        let names: Vec<_> = results.map(|series| &*series.name).collect();
        let mut looks = self.palette.looks(&names).into_iter();
        let look = |series: &Series| if series.reference { None } else { looks.next() };
        let looks: Vec<_> =
            chart.series.iter().map(look).map(|look| look.unwrap_or(Look::REFERENCE)).collect();
        let svg = lines::draw(chart, &looks, twin)?;
        Ok(html! {
            figure {
                (self.keep(name, &chart.title, svg))
                details { summary { "Figures" } div.scroll { (table(chart)) } }
            }
        })
    }

    fn keep(&mut self, name: &str, title: &str, svg: String) -> Markup {
        // plotters has escaped all text in it.
        let image = html! { div role="img" aria-label=(title) { (PreEscaped(&svg)) } };
        let (stem, mut number) = (slug(name), 1);
        let mut file = format!("{stem}.svg");
        while self.files.contains_key(&file) {
            number += 1;
            file = format!("{stem}-{number}.svg");
        }
        self.files.insert(file, svg);
        image
    }
}

/// Lower-case letters and digits with hyphens between, which is safe as a file's name or an anchor.
pub(super) fn slug(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut slug = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
    slug.truncate(LONGEST_STEM);
    if slug.is_empty() { "chart".to_owned() } else { slug }
}

fn table(chart: &Chart) -> Markup {
    let points = chart.series.iter().flat_map(|series| &series.points);
    let mut xs: Vec<_> = points.map(|point| point.x).collect();
    xs.sort_by(f64::total_cmp);
    xs.dedup();
    let cell = |series: &Series, x| {
        let point = series.points.iter().find(|point| point.x == x);
        point.map(|point| figure(point.y.median)).unwrap_or_default()
    };
    html! {
        table {
            thead { tr { th { (chart.x.label) } @for series in &chart.series { th.number { (series.name) } } } }
            @for x in xs {
                tr { td { (tick_label(x)) } @for series in &chart.series { td.number { (cell(series, x)) } } }
            }
        }
    }
}
