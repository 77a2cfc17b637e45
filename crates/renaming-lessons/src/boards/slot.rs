//! One slot of a slab, and a key to it.

use renaming_sim::{Op, Step};

use super::board::{Board, Line};
use crate::canvas::Canvas;
use crate::moment::{Moment, Turn, changed};
use crate::programs::slab::VALUES;

const FIND: Line = "each call: find the slab's memory";
const CHECK: Line = "get: is it live, in my generation?";
const COUNT_IN: Line = "  if so: CAS, to count myself in";
const COUNT_OUT: Line = "  read the value; count myself out";
const WITHDRAW: Line = "remove: CAS the slot to not live";
const VACATE: Line = "last to leave: generation += 1";
const RELEASE: Line = "  release the slot's name";
const ACQUIRE: Line = "insert: acquire a name";
const FILL: Line = "  fill that slot, and make it live";

const READER: usize = 0;
const FIRST_GENERATION: usize = 1;
const SLOT: &str = "slot 0";
const PHASES: [&str; 5] = ["free", "reserved", "live", "removed", "leaving"];

pub(crate) struct Slot;

/// The fields of a slot's word, as `slot.rs` of `renaming-slab` lays them out.
struct State {
    generation: usize,
    readers: u32,
    phase: &'static str,
}

impl State {
    fn of(word: u64) -> Self {
        Self {
            generation: (word >> 32) as usize,
            readers: word as u32 >> 12,
            phase: PHASES[word as usize & 7],
        }
    }

    fn describe(&self) -> String {
        format!("{}, in generation {}", self.phase, self.generation)
    }
}

/// Whether `step` is a compare-and-swap of the reader that found another value live in the slot.
pub(crate) fn met_a_newer_value(step: &Step) -> bool {
    step.thread == READER && step.access.op == Op::CompareExchange && {
        let State { generation, phase, .. } = State::of(step.before);
        generation > FIRST_GENERATION && phase == "live"
    }
}

impl Board for Slot {
    fn code(&self) -> &'static [Line] {
        &[FIND, CHECK, COUNT_IN, COUNT_OUT, WITHDRAW, VACATE, RELEASE, ACQUIRE, FILL]
    }

    fn line(&self, turn: Turn<'_>) -> Line {
        let inserts = turn.call().len() < turn.past.len();
        match (turn.word == SLOT, turn.op) {
            _ if self.is_pointer(turn.word) => FIND,
            (true, _) if inserts => FILL,
            (false, _) if inserts => ACQUIRE,
            (false, _) if turn.word.starts_with("word") => RELEASE,
            (_, Op::Store) => VACATE,
            _ if turn.thread != READER => WITHDRAW,
            (_, Op::Load) => CHECK,
            (_, Op::CompareExchange) => COUNT_IN,
            _ => COUNT_OUT,
        }
    }

    fn intent(&self, turn: Turn<'_>) -> &'static str {
        match self.line(turn) {
            FIND => "read a pointer",
            CHECK => "check its key",
            COUNT_IN => "try a CAS",
            COUNT_OUT => "leave",
            WITHDRAW => "remove",
            VACATE => "empty the slot",
            RELEASE => "release",
            ACQUIRE => "acquire",
            _ => "fill the slot",
        }
    }

    fn tell(&self, turn: Turn<'_>, step: &Step, _: &Moment) -> String {
        let state = || State::of(step.after).describe();
        match (self.line(turn), turn.op) {
            (FIND, _) => "reads a pointer to the slab's memory".into(),
            (RELEASE, _) => "gives the slot's name back".into(),
            (ACQUIRE, _) if changed(step) => "acquires name 0, which is the slot's index".into(),
            (ACQUIRE, _) => "looks for a free name".into(),
            _ if turn.word != SLOT => {
                "looks for readers that have not counted themselves in".into()
            }
            (_, Op::Load) => format!("finds the slot {}", state()),
            (_, Op::CompareExchange) if !changed(step) => {
                format!(
                    "fails its compare-and-swap, as the word has changed: the slot is {}",
                    state()
                )
            }
            (COUNT_IN, _) => "counts itself in, so the value will stay until it leaves".into(),
            (_, Op::FetchSub) => "counts itself out".into(),
            _ => format!("makes the slot {}", state()),
        }
    }

    fn picture(&self, now: &Moment) -> Canvas {
        let (mut canvas, state) = (Canvas::new(270), State::of(now.value(SLOT)));
        canvas.rect((260, 100), (430, 180), "box");
        canvas.text((260, 30), "strong", "slot 0: one word, and a value");
        let fields = [
            format!("generation {}", state.generation),
            state.phase.into(),
            format!("counted: {}", state.readers),
        ];
        for (at, field) in (0..).zip(fields) {
            canvas.word((128 + 132 * at, 72), (132, 40), now.touched(SLOT), field);
        }
        let has_value = ["live", "removed"].contains(&state.phase);
        canvas.rect((260, 142), (132, 56), if has_value { "box won" } else { "box open" });
        canvas.text(
            (260, 142),
            "strong",
            if has_value { VALUES[state.generation - FIRST_GENERATION] } else { "" },
        );
        let stale = state.generation > FIRST_GENERATION;
        canvas.rect((170, 234), (250, 44), if stale { "box alarm" } else { "box" });
        canvas.text((186, 234), "note", format!("key: slot 0, generation {FIRST_GENERATION}"));
        canvas.token((70, 234), &now.threads[READER], now.threads[READER].is_finished());
        let name = if now.value("word[0]") & 1 == 1 { "name 0: held" } else { "name 0: free" };
        canvas.word((384, 234), (132, 44), now.touched("word[0]"), name);
        canvas.token((474, 234), &now.threads[1], now.threads[1].is_finished());
        canvas
    }

    fn legend(&self) -> &'static str {
        "T0 has Ada's key, which turns red once it is stale. The slot's index is a name."
    }

    fn is_pointer(&self, word: &str) -> bool {
        word.starts_with("segment") || word == "posts"
    }
}
