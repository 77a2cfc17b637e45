//! Union-find as a lock-step program, in which no two links made together are neighbours.
//!
//! Links made at the same moment can form a chain `a -> b -> c -> ..` of equal ranks. So the links that
//! are proposed in one cycle are first given six colours, with different ones for neighbours, by Cole
//! and Vishkin's "Deterministic Coin Tossing with Applications to Optimal Parallel List Ranking". Then
//! the colours take turns, and a link is dropped if a neighbour was made. Ranks therefore rise strictly
//! along every path, as in the sequential algorithm.
//!
//! Of p processors, number i does the unions i, i + p, i + 2p and so on.

use std::cmp;

use renaming_core::memory::Memory;
use write_all::{Overtaken, SyncAction, SyncRounds, SyncStep, WriteAllConfig};

/// The colour of a processor that has no link to make.
const NO_LINK: u32 = u32::MAX;

/// What all processors do in one round.
#[derive(Clone, Copy, Debug)]
enum Instruction {
    /// Point end 0 or 1 of the union at its grandparent.
    Halve(usize),
    /// Move that end up to its parent.
    Climb(usize),
    /// If both ends are roots, ask to link the lesser. One request for each root wins.
    Propose,
    /// A winner takes its own number as its colour.
    Colour,
    /// Shorten the colour from b bits to about log b + 1.
    Toss,
    /// Make the links of one colour, unless a neighbour was made.
    Link(u32),
    /// Keep the roots that have just gained a child from being linked in this cycle.
    Pin,
    /// Raise such a root's rank if the child's is equal.
    Raise,
    /// Go on to the next union if the two ends have met.
    Advance,
    /// Say so if there is a union left.
    Report,
    /// Halt if nobody has said so.
    Check,
}

use Instruction::*;

/// Four tosses take 32-bit colours to below 64, 12, 8 and 6.
#[rustfmt::skip]
const CYCLE: [Instruction; 26] = [
    Halve(0), Climb(0), Halve(1), Climb(1),
    Propose, Colour, Toss, Toss, Toss, Toss,
    Link(0), Pin, Link(1), Pin, Link(2), Pin, Link(3), Pin, Link(4), Pin, Link(5), Pin,
    Raise, Advance, Report, Check,
];

/// Where each of the program's arrays starts among the cells.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Program {
    unions: usize,
    processors: usize,
    // One cell for each element.
    parent: usize,
    rank: usize,
    proposer: usize,
    pinned_in: usize,
    // One for each processor.
    current: usize,
    colour: usize,
    // Two for each union, and one in all.
    ends: usize,
    busy_in: usize,
}

impl Program {
    /// The program for `unions` on `elements` elements, and a machine with a processor for each worker.
    pub(crate) fn load<M: Memory>(
        elements: u32,
        unions: &[(u32, u32)],
        workers: usize,
        memory: M,
    ) -> (Self, SyncRounds<M>) {
        let mut cells = Vec::new();
        let mut array = |values: &mut dyn Iterator<Item = u32>| {
            let start = cells.len();
            cells.extend(values);
            start
        };
        let program = Self {
            unions: unions.len(),
            processors: workers,
            parent: array(&mut (0..elements)),
            rank: array(&mut (0..elements).map(|_| 0)),
            proposer: array(&mut (0..elements).map(|_| 0)),
            pinned_in: array(&mut (0..elements).map(|_| 0)),
            current: array(&mut (0..workers as u32)),
            colour: array(&mut (0..workers).map(|_| NO_LINK)),
            ends: array(&mut unions.iter().flat_map(|&(a, b)| [a, b])),
            busy_in: array(&mut [0].into_iter()),
        };
        let config = WriteAllConfig::default();
        let machine = SyncRounds::try_with_config_in(&cells, workers, workers, config, memory);
        (program, machine.expect("the example's sizes are small"))
    }

    /// Each element's parent and rank.
    pub(crate) fn forest<M: Memory>(&self, machine: &SyncRounds<M>) -> Vec<(u32, u32)> {
        let parents = machine.cells().take(self.rank).skip(self.parent);
        parents.zip(machine.cells().skip(self.rank)).collect()
    }

    /// One processor's action in one round.
    pub(crate) fn act<M: Memory>(&self, step: SyncStep<'_, M>) -> Result<SyncAction, Overtaken> {
        let get = |array: usize, index: u32| step.read(array + index as usize);
        let set = |array, index: u32, value| {
            Ok(SyncAction::Write { cell: array + index as usize, value })
        };
        let is_root = |element| Ok(get(self.parent, element)? == element);
        let ends_of = |union| Ok([get(self.ends, 2 * union)?, get(self.ends + 1, 2 * union)?]);
        // The ends of a processor's union, the lesser by rank and number first.
        let link_of = |processor| {
            let [a, b] = ends_of(get(self.current, processor)?)?;
            let (a, b) = ((get(self.rank, a)?, a), (get(self.rank, b)?, b));
            Ok((cmp::min(a, b).1, cmp::max(a, b).1))
        };

        let me = step.processor() as u32;
        let instruction = CYCLE[step.round() as usize % CYCLE.len()];
        let cycle = step.round() / CYCLE.len() as u32 + 1;
        let (union, colour) = (get(self.current, me)?, get(self.colour, me)?);
        match instruction {
            Check if me == 0 && get(self.busy_in, 0)? != cycle => return Ok(SyncAction::Halt),
            _ if union as usize >= self.unions => {}
            Halve(end) => {
                let element = get(self.ends + end, 2 * union)?;
                return set(self.parent, element, get(self.parent, get(self.parent, element)?)?);
            }
            Climb(end) => {
                let element = get(self.ends + end, 2 * union)?;
                return set(self.ends + end, 2 * union, get(self.parent, element)?);
            }
            Propose | Colour => {
                let (from, to) = link_of(me)?;
                let ready = from != to && is_root(from)? && is_root(to)?;
                if let Colour = instruction {
                    let won = ready && get(self.proposer, from)? == me;
                    return set(self.colour, me, if won { me } else { NO_LINK });
                } else if ready {
                    return set(self.proposer, from, me);
                }
            }
            Toss if colour != NO_LINK => {
                let (_, to) = link_of(me)?;
                // The cell may be left over from an earlier cycle.
                let next = get(self.proposer, to)?;
                let theirs = get(self.colour, next)?;
                let has_next = theirs != NO_LINK && link_of(next)?.0 == to;
                return set(self.colour, me, toss(colour, has_next.then_some(theirs)));
            }
            Link(turn) if colour == turn => {
                let (from, to) = link_of(me)?;
                if is_root(to)? && get(self.pinned_in, from)? != cycle {
                    return set(self.parent, from, to);
                }
            }
            Pin | Raise if colour != NO_LINK => {
                let (from, to) = link_of(me)?;
                if get(self.parent, from)? == to {
                    if let Pin = instruction {
                        return set(self.pinned_in, to, cycle);
                    }
                    let rank = cmp::max(get(self.rank, to)?, get(self.rank, from)? + 1);
                    return set(self.rank, to, rank);
                }
            }
            Advance => {
                let [a, b] = ends_of(union)?;
                if a == b {
                    return set(self.current, me, union + self.processors as u32);
                }
            }
            Report => return set(self.busy_in, 0, cycle),
            _ => {}
        }
        Ok(SyncAction::Idle)
    }
}

/// The place of the lowest bit that tells `colour` from the next link's, and then that bit. Two
/// neighbours pick different places, or else have different bits there.
pub(crate) fn toss(colour: u32, next: Option<u32>) -> u32 {
    assert_ne!(Some(colour), next, "neighbours share a colour");
    let place = next.map_or(0, |next| (colour ^ next).trailing_zeros());
    2 * place + (colour >> place & 1)
}
