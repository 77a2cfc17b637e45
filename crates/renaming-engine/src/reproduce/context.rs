//! What every experiment is given: its sizes, its seed, and a way to sweep a parameter.

use std::{array, fmt, iter, time::Duration};

use super::claim::Stopwatch;
use super::record::Scale;
use crate::settings::cores;
use crate::{Error, Trial};
use crate::{benchmark::rotation, charts::Series};

/// What every experiment is given.
pub struct Context<'a> {
    /// How large to be.
    pub scale: Scale,
    /// Decides every random draw.
    pub seed: u64,
    /// Tells the user what runs now.
    pub announce: &'a dyn Fn(&'static str),
}

/// What a sweep's function returns to leave a point out.
pub fn no_point<const K: usize>() -> Result<[f64; K], Error> {
    Ok([f64::NAN; K])
}

/// `first`, twice that, and so on up to `last`.
pub fn doubling(first: usize, last: usize) -> Vec<usize> {
    iter::successors(Some(first), |size| Some(2 * size)).take_while(|&size| size <= last).collect()
}

/// Those of `counts` for which this machine has the cores, and at least the first two.
pub fn within_cores(counts: &[usize]) -> &[usize] {
    &counts[..counts.partition_point(|&threads| threads <= cores()).max(2)]
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("scale", &self.scale).finish_non_exhaustive()
    }
}

impl Context<'_> {
    /// The one for this scale.
    pub fn size<T>(&self, quick: T, standard: T, full: T) -> T {
        match self.scale {
            Scale::Quick => quick,
            Scale::Standard => standard,
            Scale::Full => full,
        }
    }

    /// How many timed runs make a point.
    pub fn repetitions(&self) -> usize {
        self.size(3, 8, 10)
    }

    /// What the timings of this run are worth.
    pub fn stopwatch(&self) -> Stopwatch {
        let (optimised, hurried) = (!cfg!(debug_assertions), self.scale == Scale::Quick);
        Stopwatch { cores: cores(), optimised, hurried }
    }

    fn duration(&self) -> Duration {
        Duration::from_millis(self.size(10, 30, 1000))
    }

    /// A sentence for an experiment's setup.
    pub fn timing(&self) -> String {
        let (runs, duration) = (self.repetitions(), self.duration());
        format!("A timing is the median of {runs} alternating runs of {duration:?}.")
    }

    /// Calls `point` `runs` times for each contestant at each of `xs`, all in alternation.
    /// For each of the figures that it returns, the result has a line for each contestant.
    pub fn sweep<E: Copy, const CONTESTANTS: usize, const FIGURES: usize>(
        &self,
        runs: usize,
        contestants: [(&'static str, E); CONTESTANTS],
        xs: &[usize],
        point: impl Fn(E, usize, &Trial) -> Result<[f64; FIGURES], Error>,
    ) -> Result<[[Series; CONTESTANTS]; FIGURES], Error> {
        let names = contestants.map(|(name, _)| name);
        let point = |at: usize, x, trial: &Trial| point(contestants[at].1, x, trial).map(Vec::from);
        self.lines(runs, &names, xs, FIGURES, &point).map(in_rows)
    }

    /// The lines of a sweep, figure by figure. `point` is given a place in `names`.
    fn lines(
        &self,
        runs: usize,
        names: &[&'static str],
        xs: &[usize],
        figures: usize,
        point: &Point<'_>,
    ) -> Result<Vec<Series>, Error> {
        let mut taken = vec![vec![Vec::new(); xs.len()]; names.len()];
        for repetition in 0..runs {
            for (column, &x) in xs.iter().enumerate() {
                let seed = self.seed.wrapping_add(repetition as u64);
                let trial = Trial { duration: self.duration(), seed, repetition };
                for at in rotation(names.len(), repetition) {
                    (self.announce)(names[at]);
                    let blame = |error| Error::Wrong(format!("{} at {x}: {error}", names[at]));
                    taken[at][column].push(point(at, x, &trial).map_err(blame)?);
                }
            }
        }
        let line = |number: usize| {
            let (figure, at) = (number / names.len(), number % names.len());
            let figures = |runs: &Vec<Vec<f64>>| runs.iter().map(|run| run[figure]).collect();
            let points = xs.iter().zip(&taken[at]).map(|(&x, runs)| (x as f64, figures(runs)));
            Series::of_runs(names[at], points)
        };
        Ok((0..figures * names.len()).map(line).collect())
    }
}

type Point<'a> = dyn Fn(usize, usize, &Trial) -> Result<Vec<f64>, Error> + 'a;

fn in_rows<const COLUMNS: usize, const ROWS: usize>(
    mut lines: Vec<Series>,
) -> [[Series; COLUMNS]; ROWS] {
    array::from_fn(|_| array::from_fn(|_| lines.remove(0)))
}
