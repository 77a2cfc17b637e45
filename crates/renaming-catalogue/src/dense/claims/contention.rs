//! The conclusion's claim that time follows the contention: few processes, in an object made for many.

use renaming_harness::Error;
use renaming_harness::charts::Axis;
use renaming_harness::reproduce::{Context, Figure, Findings, Statement, doubling};

use super::subjects::Subject;
use crate::dense::simulate::Theorem;

const CONTENTION: Statement = Statement {
    name: "contention",
    place: "Section 6",
    says: "Every algorithm of the paper takes time in proportion to the level of contention.",
};

/// How much larger the large object is than the small one.
const FACTOR: usize = 16;

#[inline]
pub(super) fn run(run: &Context, found: &mut Findings) -> Result<(), Error> {
    let large = |subject: Subject| subject.greatest_k().min(256);
    let subjects = Theorem::ALL.map(Subject::Theorem).map(|subject| (subject.name(), subject));
    let [lines] = run.sweep(1, subjects, &doubling(1, 16), |subject, processes, trial| {
        Ok([subject.worst(large(subject), processes, trial.seed)?.primitives])
    })?;
    let growth = |subject: Subject| {
        let (large, small) = (large(subject), large(subject) / FACTOR);
        let steps = |k| subject.worst(k, 2, run.seed).map(|worst| worst.primitives);
        // Theorem 3 pays for N at each splitter, and here N is k.
        let has_n = subject == Subject::Theorem(Theorem::Grid);
        let (allowed, per) = if has_n { (FACTOR as f64, " / N") } else { (1.0, "") };
        let quantity = format!("Growth of {}'s steps{per}", subject.name());
        let quantity = format!("{quantity} for 2 processes, from k = {small} to {large}");
        Ok(Figure::new(quantity, steps(large)? / steps(small)? / allowed).at_most(1.5))
    };
    let ours = subjects.iter().map(|&(_, it)| growth(it)).collect::<Result<Vec<_>, Error>>()?;
    let control = (Subject::Collecting.name(), vec![growth(Subject::Collecting)?]);
    found.claims.push(CONTENTION.simulated(ours, control, |figures| figures).or_because(
        "It holds for the grids and the bitmap, which stop as soon as they have a name. A tree is \
         walked to a leaf even by a lone process, and the renaming to 2k-1 names scans a flag for \
         each of the grid's names.",
    ));
    let axes = (Axis::log("processes"), Axis::log("steps per operation"));
    let title = "Most steps against the contention, at a fixed k";
    found.plot("contention", title, axes, &lines);
    Ok(())
}
