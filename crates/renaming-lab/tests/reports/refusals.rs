//! Bad files and bad paths.

use serde_json::json;

use crate::{COMPARISON, Desk, REPRODUCTION, assert_has};

#[test]
fn a_damaged_or_newer_file_is_named_with_its_fault_and_nothing_is_written() {
    let desk = Desk::new();
    desk.write("cut.json", &REPRODUCTION[..900]);
    desk.write("empty.json", "");
    desk.write("table.csv", "format_version,family\n1,renaming\n");
    desk.write("packed.gz", [0x1f, 0x8b, 8, 0]);
    desk.write("trace.json", include_str!("../stored/trace-v1.json"));
    desk.write_edited("newer.json", COMPARISON, |run| *run = json!({ "format_version": 2 }));
    desk.write_edited("newer-too.json", REPRODUCTION, |run| run["format_version"] = json!(7));
    desk.write_edited("wrong.json", REPRODUCTION, |run| run["seed"] = json!("one"));
    desk.write("page.html", "kept");
    for (file, fault) in [
        ("cut.json", "damaged: EOF"),
        ("empty.json", "it is empty"),
        ("table.csv", "--json"),
        ("packed.gz", "not text"),
        ("trace.json", "no results file"),
        ("newer.json", "format version 2"),
        ("newer-too.json", "a newer renaming-lab"),
        ("wrong.json", "invalid type"),
        ("absent.json", "cannot read"),
    ] {
        let error = desk.lab(&format!("report comparison.json {file} -o page.html")).unwrap_err();
        assert_has(&error, &[file, fault]);
    }
    assert_eq!(desk.read("page.html"), "kept");
}

#[test]
fn a_page_that_cannot_be_written_is_refused_before_the_run() {
    let desk = Desk::new();
    for command in ["reproduce --full", "compare --duration 1h", "report comparison.json"] {
        for (path, fault) in [("absent/page.html", "no folder absent"), (".", "it is a folder")] {
            assert_has(&desk.lab(&format!("{command} --report {path}")).unwrap_err(), &[fault]);
        }
    }
    let error = desk.lab("report comparison.json --charts reproduction.json").unwrap_err();
    assert_has(&error, &["cannot make the folder"]);
}

#[test]
fn a_page_never_replaces_an_input() {
    let desk = Desk::new();
    for command in ["report comparison.json", "compare --graph comparison.json"] {
        let error = desk.lab(&format!("{command} --report ./comparison.json")).unwrap_err();
        assert_has(&error, &["also an input"]);
    }
    assert_eq!(desk.read("comparison.json"), COMPARISON);
}
