//! `moir-anderson`: the paper's Tables 1 and 2 and its conclusion, as names and steps against k.

mod contention;
mod primitives;
mod subjects;

use renaming_harness::charts::Axis;
use renaming_harness::reproduce::Formula;
use renaming_harness::reproduce::{Context, Definition, Figure, Findings, Statement};
use renaming_harness::reproduce::{doubling, no_point};
use renaming_harness::{Error, Listing};
use subjects::Subject;

use super::simulate::Theorem;
use crate::shared::MOIR_ANDERSON;

pub(crate) const EXPERIMENT: Definition = Definition {
    listing: Listing::new("moir-anderson", "names used and steps against k, for each theorem"),
    paper: MOIR_ANDERSON,
    run,
};

const K: Formula = ("k", |k| k);
const TRIANGLE: Formula = ("k(k+1)/2", |k| k * (k + 1.0) / 2.0);

const ONE_TIME_GRID: Subject = Subject::Theorem(Theorem::OneTimeGrid);
const COMPACT: Subject = Subject::Theorem(Theorem::OneTimeCompact);
const GRID: Subject = Subject::Theorem(Theorem::Grid);
const BITMAP: Subject = Subject::Theorem(Theorem::Bitmap);
const COUNTER_TREE: Subject = Subject::Theorem(Theorem::CounterTree);
const BITMAP_TREE: Subject = Subject::Theorem(Theorem::BitmapTree);
const FOLDED: Subject = Subject::Theorem(Theorem::Folded);

const SUBJECTS: [Subject; 9] = [
    ONE_TIME_GRID,
    COMPACT,
    GRID,
    Subject::TestAndSet,
    BITMAP,
    COUNTER_TREE,
    BITMAP_TREE,
    FOLDED,
    Subject::FetchAndDecrement,
];

/// A line of the tables.
struct Line {
    subject: Subject,
    /// An algorithm that needs more names, or more steps.
    control: Subject,
    place: &'static str,
    says: &'static str,
    names: Formula,
    /// An order of growth, or with the paper's primitives an exact count.
    steps: Formula,
}

const LINES: [Line; 8] = [
    Line {
        subject: ONE_TIME_GRID,
        control: GRID,
        place: "Table 1, Theorem 1",
        says: "Reads and writes give one-time renaming to k(k+1)/2 names in O(k) steps.",
        names: TRIANGLE,
        steps: K,
    },
    Line {
        subject: COMPACT,
        control: ONE_TIME_GRID,
        place: "Table 1, Theorem 2",
        says: "Reads and writes give one-time renaming to 2k-1 names in O(k^4) steps.",
        names: ("2k-1", |k| 2.0 * k - 1.0),
        steps: ("k^4", |k| k.powi(4)),
    },
    Line {
        subject: GRID,
        control: COMPACT,
        place: "Table 1, Theorem 3",
        says: "Reads and writes give long-lived renaming to k(k+1)/2 names in O(Nk) steps.",
        names: TRIANGLE,
        steps: ("Nk", |k| k * k),
    },
    Line {
        subject: Subject::TestAndSet,
        control: ONE_TIME_GRID,
        place: "Table 2, Theorem 4",
        says: "test_and_set gives long-lived renaming to k names in O(k) steps.",
        names: K,
        steps: ("k + 1", |k| k + 1.0),
    },
    Line {
        subject: BITMAP,
        control: Subject::TestAndSet,
        place: "Table 2, Theorem 4",
        says: "set_first_zero on words of b bits gives long-lived renaming to k names in O(k/b) steps.",
        names: K,
        steps: ("ceil(k/b) + 1", |k| (k / 64.0).ceil() + 1.0),
    },
    Line {
        subject: COUNTER_TREE,
        control: Subject::TestAndSet,
        place: "Table 2, Theorem 5",
        says: "bounded_decrement gives long-lived renaming to k names in O(log k) steps.",
        names: K,
        steps: ("2 log2 k + 2", |k| 2.0 * k.log2() + 2.0),
    },
    Line {
        subject: BITMAP_TREE,
        control: COUNTER_TREE,
        place: "Table 2, Theorem 6",
        says: "The two together give long-lived renaming to k names in O(log(k/b)) steps.",
        names: K,
        steps: ("2 log2 ceil(k/b) + 2", |k| 2.0 * (k / 64.0).ceil().log2() + 2.0),
    },
    Line {
        subject: FOLDED,
        control: ONE_TIME_GRID,
        place: "Section 6",
        says: "Some of the grid's names are never held together, so roughly k^2/4 suffice.",
        names: ("(k/2 + 1)^2", |k| (k / 2.0 + 1.0).powi(2)),
        steps: K,
    },
];

#[inline]
fn run(run: &Context) -> Result<Findings, Error> {
    let greatest = |subject: Subject| match subject {
        COMPACT => run.size(16, 32, 32),
        _ => subject.greatest_k() / run.size(4, 1, 1),
    };
    let contestants = SUBJECTS.map(|subject| (subject.name(), subject));
    let [names, loops, primitives] =
        run.sweep(1, contestants, &doubling(2, 1024), |subject, k, trial| {
            if k > greatest(subject) {
                return no_point();
            }
            let worst = subject.worst(k, k, trial.seed)?;
            Ok([worst.names, worst.steps, worst.primitives])
        })?;

    let at = |subject| SUBJECTS.iter().position(|&it| it == subject).expect("it is listed");
    let claim = |Line { subject, control, place, says, names: space, steps: time }: Line| {
        let statement = Statement { name: subject.name(), place, says };
        let claim = statement.simulated(subject, (control.name(), control), |tested| {
            let (used, steps) = (names[at(tested)].per(space.1), &primitives[at(tested)]);
            let steps = if subject.uses_primitives() {
                let quantity = format!("Steps over {}, highest", time.0);
                Figure::new(quantity, steps.per(time.1).highest()).at_most(1.0)
            } else {
                steps.keeps_to(&format!("worst steps / {}", time.0), "k", time.1)
            };
            let quantity = format!("Names used over {}, highest", space.0);
            [Figure::new(quantity, used.highest()).at_most(1.0), steps]
        });
        if !subject.uses_primitives() {
            return claim;
        }
        let k = greatest(subject).min(greatest(Subject::FetchAndDecrement));
        let claim = claim
            .beside(format!("Worst steps at k = {k}"), primitives[at(subject)].at(k))
            .beside("The same with this library's loops", loops[at(subject)].at(k));
        if subject != COUNTER_TREE {
            return claim;
        }
        let lock_free = loops[at(Subject::FetchAndDecrement)].at(k);
        claim.beside("The same with its loop of fetch-and-decrement", lock_free)
    };
    let setup = "k processes each take a name, and then give it back if they can: one after another, \
        in lock step, and under a random schedule. N is k, and b is 64. Table 2 is judged with the \
        paper's primitives as single steps: no rival comes between the library's load of a word and \
        its update, and the two count once. Processors have no such primitives, so the steps of the \
        library's loops, which go round again after a lost race, are shown beside that.";
    let mut found = Findings::new(setup.to_owned());
    found.claims.extend(LINES.map(claim));

    let axes = |y| Axis::logs("processes, k", y);
    let used = [&names[..8], &[names[0].beside(TRIANGLE.0, TRIANGLE.1)]].concat();
    found.plot("names", "Names used", axes("greatest name + 1"), &used);
    let (steps, title) =
        (|| axes("steps per operation"), "Most steps, with the paper's primitives");
    found.plot("primitive-steps", title, steps(), &primitives[..8]);
    found.plot("worst-steps", "Most steps, with this library's loops", steps(), &loops);
    contention::run(run, &mut found)?;
    Ok(found)
}
