//! What names are for: listing their holders, reclaiming memory, and finding values.

use renaming_sim::Step;

use crate::boards::{Collect, Hazards, Slot, met_a_newer_value, reported};
use crate::lesson::{Bound, Calls, Lesson, Program, Progress};
use crate::programs::{scanning, slab};

pub(super) static COLLECT: Lesson = Lesson {
    name: "collect",
    title: "Collect is no snapshot",
    story: "Small names make it cheap to ask who is here: read every slot, and note those that are held. \
        That is a collect, and T1 makes one, from right to left. T0 is the only other thread, and it holds one name at a \
        time, four times over.",
    goal: "Make the collect find three names held.",
    hint: "Let T0 acquire. Step T1 until it has just read that slot. Then let T0 release and acquire \
        again, further on, and repeat.",
    moral: "The array never looked like that. A collect promises less: every name that it lists was held \
        at some time during it, and it lists every name that was held throughout. The next lessons show \
        that this is enough.",
    program: Program::Own("lesson-collect", scanning::collect),
    // T0 draws its slots from right to left, the way that the collect goes.
    seed: 52,
    board: &Collect,
    calls: Calls::Repeated {
        name: |thread, call| {
            if thread == 1 { "collect" } else { ["acquire", "release"][call % 2] }.into()
        },
        bound: Bound::Linear,
    },
    freezing: false,
    solution: "schedule=0,0,1x3,0x3,1,0x3,1x3",
    check: |now| Progress::met_if(reported(now) >= 3, format!("Found so far: {}.", reported(now))),
};

const ROLES: Calls = Calls::Repeated {
    name: |thread, call| {
        if thread == 1 { "replace" } else { ["acquire", "read"][call.min(1)] }.into()
    },
    bound: Bound::Retries,
};

pub(super) static RECLAIM: Lesson = Lesson {
    name: "reclaim",
    title: "Freed too soon",
    story: "T1 replaces a node, and wants to free the old one, which T0 may still be reading. So a reader \
        takes a name, and announces its node in that name's hazard pointer. T1 collects the names, and \
        frees the node only if no hazard points at it.",
    goal: "Make T0 read a node that has been freed.",
    hint: "Stop T0 when it has read the pointer, but has not set its hazard. Then run T1 to its end.",
    moral: "The scan was right about everything that it saw. But for one step T0 had the pointer and had \
        told nobody, and a thread can be held up for any time at any step.",
    program: Program::Broken("lesson-reclaim", || scanning::reclaim(false)),
    seed: 0,
    board: &Hazards { checks: false },
    calls: ROLES,
    freezing: false,
    solution: "schedule=0x3,1x4,0,0",
    check: |now| {
        let read_freed = now.threads[0]
            .steps
            .iter()
            .any(|step| step.location == "node 1 freed" && step.before == 1);
        Progress::met_if(read_freed, "")
    },
};

pub(super) static HAZARD: Lesson = Lesson {
    name: "hazard",
    title: "One of them notices",
    story: "The cure is one more read. With its hazard set, the reader checks that its node is still the \
        current one. So each thread writes first, a hazard or the pointer, and then reads what the other \
        writes. Can both miss each other?",
    goal: "Have node 1 freed after T0 has read the pointer to it, and let T0 finish.",
    hint: "Do as before: stop T0 when it has read the pointer, and run T1 to its end. Then run T0.",
    moral: "If the scan misses the hazard, the hazard came after the unlink, and the reader's check sees \
        that. If the check passes, name and hazard were there throughout the scan, so the collect cannot \
        miss them. On a real processor, each side needs a fence between its write and its read.",
    program: Program::Own("lesson-hazard", || scanning::reclaim(true)),
    seed: 0,
    board: &Hazards { checks: true },
    calls: ROLES,
    freezing: false,
    solution: "schedule=0x3,1x4,0x8",
    check: |now| {
        let is_old =
            |step: &&Step| step.location == "current" && step.before == scanning::OLD.into();
        let reads = now.threads[0].steps.iter().filter(is_old).count();
        // A reader that found the old node current twice was seen, or had left.
        let met = reads == 1 && now.all_finished() && now.somebody("has retired");
        Progress::met_if(met, "")
    },
};

pub(super) static STALE_KEY: Lesson = Lesson {
    name: "stale-key",
    title: "A stale key",
    story: "A slab keeps each value in the slot of a name. T0 has the key of Ada, and looks her up. T1 \
        removes Ada and inserts Bob, who gets the same slot. T0 checks that the slot is live, and then \
        counts itself in with a compare-and-swap. Can you slip Bob in between?",
    goal: "Let T0 pass its check on Ada, and make its compare-and-swap once Bob is in the slot.",
    hint: "Step T0 until it is about to try a CAS. Run T1 to its end, and then step T0.",
    moral: "Same slot, live again, no readers: without more to go on, the CAS would have won and T0 would \
        have read Bob. That is the ABA problem. But word and key also hold a generation, which moves on \
        each time the slot is emptied, so the stale key finds nothing.",
    program: Program::Own("lesson-stale-key", slab::reuse),
    seed: 0,
    board: &Slot,
    calls: Calls::Repeated {
        name: |thread, call| if thread == 0 { "get" } else { ["remove", "insert"][call] }.into(),
        bound: Bound::Retries,
    },
    freezing: false,
    solution: "schedule=0x4,1x11,0",
    check: |now| Progress::met_if(now.steps.iter().any(met_a_newer_value), ""),
};
