//! What each family, workload and algorithm of a page is, as far as the catalogue knows.

use maud::{Markup, html};
use renaming_harness::results::Row;
use renaming_harness::{Family, Listing};

use super::overview::Anchored;

pub(super) struct Glossary(Vec<Box<dyn Family>>);

impl Glossary {
    pub(super) fn new() -> Self {
        Self(renaming_catalogue::families())
    }

    fn find(&self, family: &str) -> Option<&dyn Family> {
        self.0.iter().map(Box::as_ref).find(|it| it.listing().name == family)
    }

    pub(super) fn family(&self, name: &str) -> &'static str {
        self.find(name).map_or("", |family| family.listing().summary)
    }

    /// The workloads and algorithms of one family's `benchmarks`.
    pub(super) fn describe(&self, benchmarks: &[Anchored], open: bool) -> Markup {
        let Some(family) = self.find(&benchmarks[0].1[0].family) else { return html! {} };
        let list = |listings: Vec<Listing>, name: fn(&Row) -> &str| {
            let rows = || benchmarks.iter().flat_map(|(_, rows)| *rows);
            html! {
                dl { @for it in listings.iter().filter(|it| rows().any(|row| name(row) == it.name)) {
                    dt class=[it.role.map(|role| role.name())] { (it.name) } dd { (it.summary) }
                } }
            }
        };
        html! {
            details open[open] {
                summary { "What the workloads and algorithms are" }
                div.origins {
                    (list(family.workloads(), |row| &row.workload))
                    (list(family.algorithms(), |row| &row.algorithm))
                }
            }
        }
    }
}
