//! What a page says before its details: the findings, and a matrix for each family.

use maud::{Markup, html};
use renaming_harness::Role;
use renaming_harness::results::{Outcome, Row, Standing, figure, standings};

/// One benchmark's rows, and the anchor of its chart.
pub(super) type Anchored<'a> = (String, &'a [Row]);

/// The findings name this many losses, the worst first.
const MOST_LOSSES: usize = 10;

pub(super) fn findings(all: &[Anchored]) -> Markup {
    let outcomes: Vec<_> =
        all.iter().filter_map(|(anchor, rows)| Some((anchor, Outcome::of(rows)?))).collect();
    let count = |test: fn(&Outcome) -> bool| outcomes.iter().filter(|(_, it)| test(it)).count();
    let (wins, lost) = (count(|it| it.is_win()), count(|it| it.is_loss()));
    let mut losses: Vec<_> = outcomes.iter().filter(|(_, it)| it.is_loss()).collect();
    losses.sort_by(|one, other| one.1.ratio.median.total_cmp(&other.1.ratio.median));
    let families = outcomes.chunk_by(|one, next| one.1.ours.family == next.1.ours.family);
    html! {
        @if !outcomes.is_empty() {
            h2 { "Findings" }
            p {
                @if outcomes.iter().any(|(_, it)| it.ours.role == Role::Yours) {
                    "Against the best other, your algorithm "
                } @else {
                    "Against the best peer, or baseline where there is no peer, the best of ours "
                }
                b { "wins " (wins) ", ties " (outcomes.len() - wins - lost) " and loses " (lost) }
                " of the timed benchmarks. A tie is one whose runs cannot tell the two apart."
            }
            div.charts {
                div.scroll { table {
                    thead { tr { th { "Family" } th.number { "Wins" } th.number { "Ties" } th.number { "Losses" } th.number { "Range of ratios" } } }
                    @for family in families { (tally(&family.iter().map(|(_, it)| *it).collect::<Vec<_>>())) }
                } }
                @if lost > 0 {
                    div.scroll { table {
                        thead { tr { th { "The worst losses" } th { "Ratio" } } }
                        @for (anchor, it) in losses.iter().take(MOST_LOSSES) { tr {
                            td { a href={ "#" (anchor) } { (it.ours.title()) } }
                            td.name { (it.ratio) " " (it.rival.algorithm) }
                        } }
                    } }
                }
            }
        }
        p.aside {
            "In a matrix, a timed cell is the share of the winner's speed, and a simulated one is a cost. \
             Winners, and those that tie with them, are bold, and ~ marks a noisy figure. Roles: "
            @for role in [Role::Ours, Role::Yours, Role::Peer, Role::Baseline, Role::Limit] {
                @if all.iter().any(|(_, rows)| rows.iter().any(|row| row.role == role)) {
                    span.key.(role.name()) { (role.name()) } " "
                }
            }
        }
    }
}

fn tally(outcomes: &[Outcome]) -> Markup {
    let wins = outcomes.iter().filter(|it| it.is_win()).count();
    let losses = outcomes.iter().filter(|it| it.is_loss()).count();
    let mut ratios: Vec<_> = outcomes.iter().map(|it| it.ratio).collect();
    ratios.sort_by(|one, other| one.median.total_cmp(&other.median));
    html! {
        tr {
            td.name { (outcomes[0].ours.family) }
            @for count in [wins, outcomes.len() - wins - losses, losses] { td.number { (count) } }
            td.number { (ratios[0]) @if let [_, .., last] = ratios[..] { " to " (last) } }
        }
    }
}

/// One family's benchmarks against its algorithms, which are in the order of their roles.
pub(super) fn matrix(benchmarks: &[Anchored]) -> Markup {
    let rows = benchmarks.iter().flat_map(|(_, rows)| *rows);
    let mut columns: Vec<_> = rows.map(|row| (row.role, row.algorithm.as_str())).collect();
    let order = [Role::Yours, Role::Ours, Role::Peer, Role::Baseline, Role::Limit];
    columns.sort_by_key(|&(role, name)| (order.iter().position(|&it| it == role), name));
    columns.dedup();
    html! {
        div.scroll { table.matrix.wide[columns.len() > 12] {
            thead { tr { th { "Benchmark" } @for (role, name) in &columns { th.number.(role.name()) { span { (name) } } } } }
            @for (anchor, rows) in benchmarks {
                @let (standings, title) = (standings(rows), rows[0].title());
                tr {
                    td {
                        a href={ "#" (anchor) } { (title.split_once(" / ").map_or(&*title, |(_, rest)| rest)) }
                        @if rows[0].simulated { @if let Some((cost, _)) = rows[0].headlines().first() {
                            span.aside { " (simulated " (cost) ")" }
                        } }
                    }
                    @for (_, name) in &columns {
                        @match standings.iter().find(|it| it.row.algorithm == *name) {
                            Some(standing) => (cell(standing)),
                            None => td {},
                        }
                    }
                }
            }
        } }
    }
}

fn cell(standing: &Standing) -> Markup {
    let best = standing.rank == Some(1);
    let Some(ratio) = standing.of_best else {
        let cost = standing.row.headlines().first().map(|(_, cost)| figure(cost.median));
        return html! { td.number.best[best] { (cost.unwrap_or_default()) } };
    };
    let shade = if standing.rank.is_some() { 0.45 * ratio.median.clamp(0.0, 1.0) } else { 0.0 };
    html! {
        td.number.best[best] title={ "interval " (ratio.interval()) } style=(format!("background: rgba(0, 158, 115, {shade:.2})")) {
            @if ratio.is_noisy() { "~" }
            (format!("{:.2}", ratio.median))
        }
    }
}
