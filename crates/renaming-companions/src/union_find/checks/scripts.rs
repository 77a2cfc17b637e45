//! What the threads of each case call, and the sequential model of those calls.

use std::fmt;

use renaming_core::memory::Memory;
use renaming_harness::verify::Setup;
use renaming_sim::{Sim, note};

use crate::union_find::contestants::variants::Sets;
use crate::union_find::workloads::graphs::Edge;

#[derive(Clone, Copy, Debug)]
pub(super) enum Call {
    Union(u32, u32),
    SameSet(u32, u32),
    /// Its answer is whether what it found is in the element's set.
    Find(u32),
    /// Its answer is the new element.
    Add,
}

impl Call {
    /// A `bool` is answered as 0 or 1.
    pub(super) fn run(self, sets: &Sets) -> u32 {
        let told = |answer: bool| {
            note(format_args!("{self} is {answer}"));
            answer.into()
        };
        match self {
            Self::Union(a, b) => told(sets.union(a, b)),
            Self::SameSet(a, b) => told(sets.same_set(a, b)),
            Self::Find(element) => {
                let root = sets.find(element);
                note(format_args!("{self} is {root}"));
                sets.same_set(element, root).into()
            }
            Self::Add => {
                let element = sets.add().expect("only the growing subject has this case");
                note(format_args!("{self} is {element}"));
                element
            }
        }
    }

    /// The call on `labels`, which has each element's least set member. `None` if it lacks an element.
    pub(super) fn apply(self, labels: &mut Vec<u32>) -> Option<u32> {
        let label = |element: u32| labels.get(element as usize).copied();
        Some(match self {
            Self::Union(a, b) => {
                let (a, b) = (label(a)?, label(b)?);
                labels.iter_mut().filter(|label| **label == a.max(b)).for_each(|l| *l = a.min(b));
                (a != b).into()
            }
            Self::SameSet(a, b) => (label(a)? == label(b)?).into(),
            Self::Find(element) => label(element).map(|_| 1)?,
            Self::Add => *labels.push_mut(labels.len() as u32),
        })
    }
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Union(a, b) => write!(f, "union({a}, {b})"),
            Self::SameSet(a, b) => write!(f, "same_set({a}, {b})"),
            Self::Find(element) => write!(f, "find({element})"),
            Self::Add => f.write_str("add()"),
        }
    }
}

/// `query` and `finds` start from trees of this many elements, such as 0 -> 1 -> 3 <- 2.
const TREE: usize = 4;

/// The unions that are made before the threads start.
pub(super) fn prelude(setup: &Setup) -> Vec<Edge> {
    if !matches!(setup.case.as_str(), "query" | "finds") {
        return Vec::new();
    }
    let firsts = (0..setup.capacity as u32).step_by(TREE);
    let trees = firsts.flat_map(|at| [(at, at + 1), (at + 2, at + 3), (at + 1, at + 3)]);
    trees.filter(|&(_, greater)| (greater as usize) < setup.capacity).collect()
}

/// The edges of the path 0, 1, 2, .. that the cases `chain` and `batch` unite.
pub(super) fn path(setup: &Setup) -> impl Iterator<Item = Edge> {
    (1..setup.capacity as u32).map(|next| (next - 1, next)).take(setup.threads * setup.rounds)
}

/// Makes the calls of `thread` in `round` through `call`, which gives their answers.
///
/// - `ring`: thread t unites t with t + 1, round a ring. Two elements make that union(0, 1) against
///   union(1, 0).
/// - `query`: thread 0 asks about two elements of one tree, whose root the others link away.
/// - `finds`: all find the deepest element of one tree. All but thread 0 first link its root away.
/// - `mixed`: calls and elements are random.
/// - `chain`: the threads take the edges of [`path`] in turn.
/// - `grow`: each thread adds an element and unites it with the one before.
pub(super) fn perform(setup: &Setup, thread: usize, round: usize, call: &dyn Fn(Call) -> u32) {
    let element = |number: usize| (number % setup.capacity) as u32;
    let random = |bound: usize| Sim::with_caller(|caller| caller.below(bound));
    let turn = round * setup.threads + thread;
    let link_away = Call::Union(element(TREE - 1), element(TREE * (turn - round) + TREE - 1));
    match setup.case.as_str() {
        "ring" => call(Call::Union(element(turn), element(turn + 1))),
        "query" if thread == 0 => call(Call::SameSet(0, element(2 + round * TREE))),
        "query" => call(link_away),
        "finds" => {
            if thread > 0 {
                call(link_away);
            }
            call(Call::Find(0))
        }
        "mixed" => {
            let (a, b) = (random(setup.capacity) as u32, random(setup.capacity) as u32);
            let union = Call::Union(a, b);
            call([union, union, union, Call::SameSet(a, b), Call::Find(a)][random(5)])
        }
        "chain" => match path(setup).nth(turn) {
            Some((a, b)) => call(Call::Union(a, b)),
            None => return,
        },
        "grow" => {
            let added = call(Call::Add);
            call(Call::Union(added - 1, added))
        }
        case => unreachable!("the case {case} has no script"),
    };
}
