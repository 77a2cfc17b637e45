//! Lecture pages and pictures.

use std::{fs, path::Path, process::Output};

use crate::{Site, lab};

fn save(file: &Path, run: &str) -> Output {
    lab(&["teach", "--run", run, "--save"]).arg(file).output().unwrap()
}

#[test]
fn a_saved_run_has_every_step_and_needs_nothing_else() {
    let (site, path) = (Site::start(), "/v1/lock?schedule=0,1x3&freeze=0@1");
    let saved = site.page(&site.page(path).link("id=\"save\""));
    assert_eq!(saved.headers["content-disposition"], "attachment; filename=\"lock.html\"");
    assert_eq!(saved.html.matches("<svg").count(), 5);
    assert!(saved.says("Step 4: T1 finds the lock held"));
    let html = saved.html.replace("href=\"data:,\"", "");
    for outside in ["href=", "src=", "url(", "@import", "<script"] {
        assert!(!html.contains(outside), "{outside}");
    }

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("lecture.html");
    assert!(save(&file, &format!("{}{path}#undo", site.origin)).status.success());
    assert_eq!(fs::read_to_string(&file).unwrap(), saved.html);
}

#[test]
fn a_run_that_is_refused_leaves_the_file_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("lecture.html");
    assert!(save(&file, "splitter").status.success());
    for (run, reason) in [("/v1/splitter?schedule=0x9", "finished"), ("spliter", "the lessons are")]
    {
        let output = save(&file, run);
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8(output.stderr).unwrap().contains(reason), "{run}");
    }
    assert!(fs::read_to_string(&file).unwrap().contains("Goal met"));
}

/// Each picture links to the position that it shows.
#[test]
fn the_tutorials_pictures_are_those_that_the_lessons_draw() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let tutorial = fs::read_to_string(docs.join("tutorial.md")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let pictures: Vec<_> = tutorial.lines().filter_map(|line| line.split_once(".svg)](")).collect();
    assert!(pictures.len() >= 4);
    for (image, address) in pictures {
        let stored = docs.join(image.rsplit('(').next().unwrap()).with_extension("svg");
        let (address, drawn) = (address.trim_end_matches(')'), folder.path().join("drawn.svg"));
        assert!(save(&drawn, address).status.success(), "{address}");
        assert!(
            fs::read(&stored).unwrap() == fs::read(drawn).unwrap(),
            "redraw it: renaming-lab teach --run '{address}' --save {}",
            stored.display()
        );
    }
}
