//! Each family is one folder of the same shape.

use std::fs;
use std::path::{Path, PathBuf};

const MODULES: [&str; 7] =
    ["mod", "contestants", "workloads", "simulate", "checks", "claims", "tests"];

/// Words that mark a job, and the modules whose job it is. A claim may have runs of its own.
const JOBS: [(&str, &[&str]); 6] = [
    ("impl Family for", &["mod"]),
    ("timing::", &["workloads", "claims"]),
    ("Simulation::scope", &["simulate", "claims"]),
    ("Subject::new", &["checks"]),
    ("Subject::sized", &["checks", "tests"]),
    ("Statement", &["claims"]),
];

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// All the source of a file or a folder.
fn source(path: &Path) -> String {
    match path.is_dir() {
        true => entries(path).iter().map(|path| source(path)).collect(),
        false => fs::read_to_string(path).unwrap(),
    }
}

#[test]
fn each_family_has_only_the_usual_modules_and_each_of_those_does_its_own_job() {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut families =
        [entries(&here.join("src")), entries(&here.join("../renaming-companions/src"))].concat();
    families
        .retain(|path| !["lib", "shared"].contains(&path.file_stem().unwrap().to_str().unwrap()));
    // The folder `queue` serves both kinds of queue.
    assert_eq!(families.len() + 1, renaming_catalogue::families().len(), "{families:?}");
    for path in families.iter().flat_map(|family| entries(family)) {
        let (module, source) = (path.file_stem().unwrap().to_str().unwrap(), source(&path));
        assert!(MODULES.contains(&module), "{path:?} should be one of {MODULES:?}");
        for (word, homes) in JOBS {
            assert!(!source.contains(word) || homes.contains(&module), "{word} in {path:?}");
        }
    }
}
