//! A statement, our figures, those of a control, and the verdict that follows from the three.

use serde::{Deserialize, Serialize};

use super::figure::{Figure, Outcome};
use crate::charts::Basis;

/// A statement, set beside our figures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Claim {
    /// Tells it from the other claims of its experiment, and is the same in every run.
    pub name: String,
    /// What is claimed, paraphrased.
    pub statement: String,
    /// Where.
    pub place: String,
    /// Whose claim it is.
    #[serde(default)]
    pub source: Source,
    /// Where our figures come from.
    pub basis: Basis,
    /// What we found.
    pub figures: Vec<Figure>,
    /// The same test on something that must fail it. `None` in a file of version 1.
    #[serde(default)]
    pub control: Option<Control>,
    /// What follows from the figures.
    pub verdict: Verdict,
    /// Why it is not reproduced, or not tested.
    pub reason: Option<String>,
}

/// Whose claim it is. Each kind is counted apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Source {
    /// A paper's theorem, or the result of its experiment.
    #[default]
    Paper,
    /// A paper's statement, tried on a workload that the paper never ran.
    OtherWorkload,
    /// This library's.
    Library,
}

impl Source {
    /// In the order of a tally.
    pub const ALL: [Self; 3] = [Self::Paper, Self::OtherWorkload, Self::Library];

    /// What a tally calls these claims.
    pub fn heading(self) -> &'static str {
        match self {
            Self::Paper => "The papers' claims",
            Self::OtherWorkload => "On workloads that the papers never ran",
            Self::Library => "This library's own claims",
        }
    }

    /// What a single claim is marked with.
    pub fn remark(self) -> &'static str {
        match self {
            Self::Paper => "",
            Self::OtherWorkload => "; on a workload that the paper never ran",
            Self::Library => "; this library's own claim",
        }
    }
}

/// Something of which the claim is false, put to the same test.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Control {
    /// What it is.
    pub name: String,
    /// Its figures that have limits, in the order of the claim's.
    pub figures: Vec<Figure>,
}

impl Control {
    /// The figures that miss their limits. If there is none, the test shows nothing.
    pub fn misses(&self) -> impl Iterator<Item = &Figure> {
        self.figures.iter().filter(|figure| figure.outcome() == Outcome::Missed)
    }

    /// A sentence on how it fared.
    pub fn summary(&self) -> String {
        match self.misses().next() {
            Some(miss) => format!("{} fails. {}: {}", self.name, miss.quantity, miss.rounded()),
            None => format!("{} does not fail", self.name),
        }
    }
}

/// Whether our figures bear a claim out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// Every figure keeps its limits, and the control does not.
    Reproduced,
    /// Some figure misses its limits.
    NotReproduced,
    /// This run cannot tell.
    NotTested,
}

impl Verdict {
    /// In the order of a tally.
    pub const ALL: [Self; 3] = [Self::Reproduced, Self::NotReproduced, Self::NotTested];

    /// The words for it in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::NotReproduced => "not reproduced",
            Self::NotTested => "not tested",
        }
    }
}

/// What the timings of a run are worth.
#[derive(Clone, Copy, Debug)]
pub struct Stopwatch {
    /// The machine's hardware threads.
    pub cores: usize,
    /// Whether this is a release build.
    pub optimised: bool,
    /// Whether the runs are too few and too short for an interval.
    pub hurried: bool,
}

impl Stopwatch {
    /// Why it cannot judge a claim about `threads` threads.
    fn objection(self, threads: usize) -> Option<String> {
        let Self { cores, optimised, hurried } = self;
        if cores < threads {
            Some(format!("It is about {threads} hardware threads, and this machine has {cores}."))
        } else if !optimised {
            Some("Timings of a debug build say nothing: build with --release.".to_owned())
        } else {
            hurried.then(|| "Quick timings are too short to judge: leave out --quick.".to_owned())
        }
    }
}

/// A claim that has yet to meet its figures.
#[derive(Clone, Copy, Debug)]
pub struct Statement<'a> {
    /// See [`Claim::name`].
    pub name: &'a str,
    /// See [`Claim::place`].
    pub place: &'a str,
    /// See [`Claim::statement`].
    pub says: &'a str,
}

impl Statement<'_> {
    /// Puts `subject` and a named `control` to one `test`, whose figures no clock went into.
    pub fn simulated<T, F: Into<Vec<Figure>>>(
        self,
        subject: T,
        (name, control): (&str, T),
        test: impl Fn(T) -> F,
    ) -> Claim {
        self.judged(test(subject).into(), name, test(control).into())
    }

    /// `limited` are the figures of the control, which is called `name`.
    fn judged(self, figures: Vec<Figure>, name: &str, mut limited: Vec<Figure>) -> Claim {
        limited.retain(|figure| figure.rule().is_some());
        let control = Control { name: name.to_owned(), figures: limited };
        let (verdict, reason) = judge(&figures, &control);
        Claim {
            name: self.name.to_owned(),
            statement: self.says.to_owned(),
            place: self.place.to_owned(),
            source: Source::Paper,
            basis: Basis::Simulated,
            figures,
            control: Some(control),
            verdict,
            reason,
        }
    }

    /// The same for timings, of a claim that is about `threads` hardware threads.
    pub fn measured<T, F: Into<Vec<Figure>>>(
        self,
        (stopwatch, threads): (Stopwatch, usize),
        subject: T,
        control: (&str, T),
        test: impl Fn(T) -> F,
    ) -> Claim {
        self.simulated(subject, control, test).timed_by(stopwatch, threads)
    }
}

fn judge(figures: &[Figure], control: &Control) -> (Verdict, Option<String>) {
    let those = |outcome: Outcome, verb: &str| {
        let sentence = |figure: &Figure| {
            Some(format!("{}: {}, {verb} {}.", figure.quantity, figure.rounded(), figure.rule()?))
        };
        let chosen = figures.iter().filter(|figure| figure.outcome() == outcome);
        let sentences: Vec<_> = chosen.filter_map(sentence).collect();
        (!sentences.is_empty()).then(|| sentences.join(" "))
    };
    if let Some(misses) = those(Outcome::Missed, "not") {
        (Verdict::NotReproduced, Some(misses))
    } else if let Some(doubts) = those(Outcome::Unclear, "which may or may not be") {
        (Verdict::NotTested, Some(doubts))
    } else if control.misses().next().is_none() {
        let why = "The control does not fail, so at this size the test shows nothing.";
        (Verdict::NotTested, Some(why.to_owned()))
    } else {
        (Verdict::Reproduced, None)
    }
}

impl Claim {
    fn timed_by(self, stopwatch: Stopwatch, threads: usize) -> Self {
        let claim = Self { basis: Basis::Measured, ..self };
        match stopwatch.objection(threads) {
            Some(why) => Self { verdict: Verdict::NotTested, reason: Some(why), ..claim },
            None => claim,
        }
    }

    /// Gives a known cause as the reason, should the claim not be reproduced. Without one, the reason
    /// names the figures that missed.
    pub fn or_because(mut self, cause: impl Into<String>) -> Self {
        if self.verdict == Verdict::NotReproduced {
            self.reason = Some(cause.into());
        }
        self
    }

    /// Adds a figure to compare with, which has no part in the verdict.
    pub fn beside(mut self, quantity: impl Into<String>, value: f64) -> Self {
        self.figures.push(Figure::new(quantity, value));
        self
    }

    /// Counts it apart from the papers' claims.
    pub fn counted_as(self, source: Source) -> Self {
        Self { source, ..self }
    }
}
