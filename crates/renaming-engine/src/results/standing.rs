//! Who won a benchmark.

use super::{ratio::Ratio, row::Row};
use crate::Role;

/// The place of one row in its benchmark.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Standing<'a> {
    /// The row.
    pub row: &'a Row,
    /// From 1. Rows that tie with the first of their group share its rank. A limit has none.
    pub rank: Option<usize>,
    /// Whether another row has its rank.
    pub tied: bool,
    /// Its throughput over that of the best real contestant.
    pub of_best: Option<Ratio>,
}

fn ratio(one: &Row, other: &Row) -> Option<Ratio> {
    Ratio::of(one.throughput.as_ref()?, other.throughput.as_ref()?)
}

fn ties(one: &Row, other: &Row) -> bool {
    match ratio(one, other) {
        Some(ratio) => ratio.is_tie(),
        None => one.cost().is_some() && one.cost() == other.cost(),
    }
}

/// The standings of one benchmark's `rows`, which come best first. Limits are put last.
pub fn standings<'a>(rows: &'a [Row]) -> Vec<Standing<'a>> {
    let (limits, real): (Vec<_>, Vec<_>) = rows.iter().partition(|row| row.role == Role::Limit);
    let mut ranks: Vec<usize> = Vec::new();
    for (at, row) in real.iter().enumerate() {
        ranks.push(
            ranks.last().copied().filter(|&rank| ties(row, real[rank - 1])).unwrap_or(at + 1),
        );
    }
    let standing = |(at, &row): (usize, &&'a Row)| {
        let rank = ranks.get(at).copied();
        let tied = ranks.iter().filter(|&&other| Some(other) == rank).count() > 1;
        Standing { row, rank, tied, of_best: real.first().and_then(|best| ratio(row, best)) }
    };
    real.iter().chain(&limits).enumerate().map(standing).collect()
}

/// The best of ours against the best of the rest, in one timed benchmark.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Outcome<'a> {
    /// The program's own algorithm if it added one, and otherwise the fastest of this project's.
    pub ours: &'a Row,
    /// The fastest peer, or baseline if there is no peer. For the program's own, the fastest other.
    pub rival: &'a Row,
    /// The throughput of `ours` over that of `rival`.
    pub ratio: Ratio,
}

impl<'a> Outcome<'a> {
    /// `None` unless `rows`, which come best first, are timed and have both sides.
    pub fn of(rows: &'a [Row]) -> Option<Self> {
        let best = |roles: &[Role]| rows.iter().find(|row| roles.contains(&row.role));
        let (ours, rival) = match best(&[Role::Yours]) {
            Some(yours) => (yours, best(&[Role::Ours, Role::Peer, Role::Baseline])?),
            None => (best(&[Role::Ours])?, best(&[Role::Peer]).or(best(&[Role::Baseline]))?),
        };
        Some(Self { ours, rival, ratio: ratio(ours, rival)? })
    }

    /// Whether ours is faster, beyond doubt.
    pub fn is_win(&self) -> bool {
        !self.ratio.is_tie() && self.ratio.median > 1.0
    }

    /// Whether ours is slower, beyond doubt.
    pub fn is_loss(&self) -> bool {
        !self.ratio.is_tie() && self.ratio.median < 1.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::spread::Spread;

    fn row(role: Role, samples: [f64; 3]) -> Row {
        let row = r#"{"family": "", "workload": "", "threads": 1, "algorithm": "", "role": "ours",
            "simulated": false, "unit": "", "metrics": {}}"#;
        Row { role, throughput: Spread::of(samples.to_vec()), ..serde_json::from_str(row).unwrap() }
    }

    #[test]
    fn ties_share_a_rank_and_a_limit_has_none() {
        let rows = [
            row(Role::Limit, [20.0; 3]),
            row(Role::Peer, [10.0; 3]),
            row(Role::Ours, [9.0, 9.5, 11.0]),
            row(Role::Baseline, [5.0; 3]),
        ];
        let place = |it: &Standing| (it.rank, it.tied, it.of_best.unwrap().median);
        assert_eq!(
            standings(&rows).iter().map(place).collect::<Vec<_>>(),
            [
                (Some(1), true, 1.0),
                (Some(1), true, 0.95),
                (Some(3), false, 0.5),
                (None, false, 2.0)
            ]
        );
        let outcome = Outcome::of(&rows).unwrap();
        assert!(outcome.rival.role == Role::Peer && !outcome.is_win() && !outcome.is_loss());
        assert!(Outcome::of(&rows[2..]).unwrap().is_win());
    }
}
