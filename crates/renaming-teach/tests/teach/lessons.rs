//! Goals, moves and stored addresses.

use crate::Site;

const MET: &str = "Goal met";

/// For each lesson: a stored address that meets its goal, and a near miss. Teachers keep
/// such addresses, so these must never be edited to make a test pass.
const STORED: [(&str, &str, &str); 25] = [
    ("race", "0,0,1,1,0,1", "0x3,1,1"),
    ("splitter", "0x3,1,1,0", "0,1,0,1,0,1,0,1"),
    ("grid", "0x4,1x6,2x7,3x5,2x5", "0x4,1x6,2x8,3x10"),
    ("unguarded-grid", "0x4,1x6,2x4,3x4", "0x4,1x6,2x4,3x3"),
    ("guarded-grid", "0x4,1x6,2x8,3x6", "0x4,1x5,2x5,3x5,1x5,2x3"),
    ("bitmap", "0,1,1,0,2,2,0x3", "0,1,1,0,0"),
    ("lock", "0,1x3,2x3&freeze=0@1", "0x4,1x6,2x6&freeze=0@4"),
    ("wait-free", "0,0,1x3,2x3&freeze=0@2", "1x3,2x3,0&freeze=0@1"),
    ("tree", "0x5,1x4,0x8", "0x16"),
    ("unbounded-tree", "0x3,1x3,0x6", "0x12,1x12,2x12"),
    ("levelarray", "0x6,1x6,2x6,3,3,0x3,1x3", "0,0,1,1,2,2,3,3"),
    ("chain", "0x5,1x5,0x6,1x6", "0x5,1x5,0x6"),
    ("two-choice", "0,0,2x3,0", "0x9,1x9,2x9"),
    ("compact", "0x4,1x31,0x25", "0x29,1x24,2x19"),
    ("reopen", "0,0,1x4,0x7", "0x5,1x4,0,0"),
    ("reset", "0x3,1x5,0x6", "1x5,0x3"),
    ("long-lived-grid", "0x7,1x10,0,0,2x7", "0x9,2x7"),
    ("lease", "0x4,1x12,0x16,1x3", "0x15,1x4"),
    ("collect", "0,0,1x3,0x3,1,0x3,1x3", "0,0,1x3,0x3,1x6"),
    ("reclaim", "0x3,1x4,0,0", "0x4,1x3,0x3"),
    ("hazard", "0x3,1x4,0x8", "0x8,1x3"),
    ("stale-key", "0x4,1x11,0", "1x11,0x4"),
    ("queue", "0x4,1x10", "0x6,1x6"),
    ("transaction", "1x4,0x17,1x10", "0x17,1x7"),
    ("write-all", "0x4,1x18&freeze=0@4", "0x5,1x16&freeze=0@5"),
];

#[test]
fn stored_addresses_keep_their_meaning_and_a_near_miss_does_not_pass() {
    let site = Site::start();
    assert_eq!(site.lessons().len(), STORED.len());
    for (name, right, wrong) in STORED {
        assert!(site.page(&format!("/v1/{name}?schedule={right}")).says(MET), "{name}");
        assert!(!site.page(&format!("/v1/{name}?schedule={wrong}")).says(MET), "{name}");
    }
    let page = site.page("/v1/levelarray?schedule=0x6&hint=1");
    assert!(page.says("Step 6: T0 wins slot 25 in level 1 with a swap. It gets name 25."));
}

#[test]
fn every_lesson_has_a_hint_and_a_solution_that_replays_to_its_goal() {
    let site = Site::start();
    for start in site.lessons() {
        let page = site.page(&start);
        assert!(!page.says(MET) && !page.says("Hint: "), "{start}");
        let hinted = site.page(&page.link(">Hint"));
        assert!(site.page(&hinted.link("step-0")).says("Hint: "), "{start}");
        let replay = site.page(&page.link(">Solution"));
        assert_eq!(replay.text().matches(MET).count(), 1, "{start}");
        assert!(site.page(&replay.link("Play on from here")).says(MET), "{start}");
    }
}

#[test]
fn a_goal_that_was_met_stays_met_after_any_move() {
    let site = Site::start();
    assert!(site.page("/v1/chain?schedule=0x5,1x5,0x6,1x6,0").says(MET));
    for (name, right, _) in STORED {
        let won = site.page(&format!("/v1/{name}?schedule={right}"));
        let moves =
            ["id=\"step-", "id=\"end-", "id=\"freeze-", "id=\"play"].map(|mark| won.links(mark));
        for address in moves.concat() {
            let address = if address.contains("do=") { site.redirect(&address) } else { address };
            assert!(site.page(&address).says(MET), "{address}");
        }
    }
    let thawed = site.page("/v1/lock?schedule=0,1x3,2x3&freeze=0@1").link("Thaw");
    assert_eq!(thawed, "/v1/lock?schedule=0,1x3,2x3&thawed=0@7");
    assert!(site.page(&site.redirect(&format!("{thawed}&do=random-run"))).says(MET));
    assert!(!site.page(&site.page(&thawed).link("Undo")).says(MET));
}

#[test]
fn a_page_tells_the_step_the_bound_and_the_verdict() {
    let site = Site::start();
    let page = site.page("/v1/splitter?schedule=0x3,1,1,0");
    assert!(page.says("Step 6: T0 finds the id of T1 in X, so it goes down."));
    assert!(page.says("T1 went right2 of at most"));
    assert!(site.page("/v1/splitter?schedule=0x4,1,1").says("this run has missed it"));
    let page = site.page("/v1/unguarded-grid?schedule=0x4,1x6,2x4,3x4");
    assert!(page.says("uniqueness: threads 2 and 3 both hold name 2"));
}

/// These are steps that the operation and the word alone do not tell apart.
#[test]
fn steps_that_look_alike_get_their_own_sentences() {
    let site = Site::start();
    for (run, words) in [
        ("chain?schedule=0x5", "T0 links 0 under 1."),
        ("chain?schedule=0x6", "T0 raises the rank of 1 to 1. Its union returns."),
        ("chain?schedule=0x5,1x5,0", "T0 fails to raise the rank of 1"),
        ("chain?schedule=1x4,0x6,1", "T1 fails to link 1"),
        ("race?schedule=0,0,1,1,0", "It never sees that T1 has signed X since."),
        ("reset?schedule=0x3,1x5,0x3", "T0 clears its own bit, and no other."),
        (
            "compact?schedule=0x4,1x31,0x14",
            "counted 2 in a room for 2, and has not the greatest id",
        ),
        ("lease?schedule=0x4,1x12,0", "T0 loses the race for run 0, and waits for the line"),
        ("hazard?schedule=0x3,1x4,0,0", "T0 finds that the pointer has moved on"),
        (
            "stale-key?schedule=0x4,1x11,0",
            "the slot is live, in generation 2. It has found nothing.",
        ),
        ("transaction?schedule=1x4,0x17,1x3", "B at version 1, which is newer than its start at 0"),
        ("bitmap?schedule=0,1,1,0", "expects 00 in word[0], and finds 10"),
        (
            "bitmap?schedule=0,1,1,0,0",
            "T0 wins a bit of word[0] with test-and-set. It gets name 1.",
        ),
        ("bitmap?schedule=0,1,1,0,2,2,0", "T0  seen := word"),
        ("lock?schedule=0x3", "T0 marks name 0 as taken."),
        ("lock?schedule=0x5", "T0 clears its flag. It has given name 0 back."),
        ("tree?schedule=0x5", "T0 sets the flag of name 0."),
        ("tree?schedule=0x6", "T0 clears the flag of name 0."),
        ("tree?schedule=0,1,1,0", "as the room for names 0–1 is now 1, and will try again"),
        ("unbounded-tree?schedule=0x3,1,1", "name 0 from 0 to -1, and goes high"),
        ("two-choice?schedule=0,0,2x3,0", "the fuller choice: it held 1, and bin[0] only 0"),
    ] {
        let page = site.page(&format!("/v1/{run}"));
        assert!(page.says(words), "{run}: {}", page.text());
    }
}

#[test]
fn moves_lead_to_plain_addresses() {
    let site = Site::start();
    assert_eq!(site.redirect("/v1/grid?schedule=0x4&do=end-1"), "/v1/grid?schedule=0x4,1x6");
    assert_eq!(site.redirect("/v1/tree?hint=1&do=call-2"), "/v1/tree?schedule=2x5&hint=1");
    assert!(site.page(&site.redirect("/v1/grid?do=random-step")).says("Step 1: "));
    let mut runs: Vec<_> = (0..5).map(|_| site.redirect("/v1/grid?do=random-run")).collect();
    assert!(runs.iter().all(|run| site.page(run).links("id=\"step-").is_empty()));
    runs.dedup();
    assert!(runs.len() > 1);

    let frozen = site.page("/v1/lock?schedule=0").link("freeze-0");
    assert_eq!(frozen, "/v1/lock?schedule=0&freeze=0@1");
    let page = site.page(&frozen);
    assert_eq!([page.link("Thaw"), page.link("Undo")], ["/v1/lock?schedule=0", "/v1/lock#undo"]);
    assert!(page.links("step-0").is_empty());
}

#[test]
fn a_thread_that_spins_is_not_run_for_ever() {
    let site = Site::start();
    assert_eq!(site.redirect("/v1/lock?schedule=0&do=end-1"), "/v1/lock?schedule=0,1x3");
    let stuck = site.page(&site.redirect("/v1/lock?schedule=0&freeze=0@1&do=random-run"));
    assert!(stuck.says(MET) && stuck.says("Step 7: "));
    assert!(site.page(&stuck.link("step-1")).says(MET));

    let longest = "/v1/lock?schedule=0,1x499";
    assert!(site.page(longest).says("at most 500 steps"));
    assert!(site.page(longest).links("id=\"step-").is_empty());
    assert_eq!(site.redirect(&format!("{longest}&do=end-0")), longest);
}
