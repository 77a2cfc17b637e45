//! `reproduce`, `report` and `--report`, as a user runs them.

mod drawing;
mod refusals;
mod reproduce;
mod side_by_side;

use std::{fs, process::Command};

use serde_json::Value;
use tempfile::TempDir;

const COMPARISON: &str = include_str!("../stored/results-v1.json");
const REPRODUCTION: &str = include_str!("../stored/reproduction-v1.json");

/// A folder to work in, with the two stored runs as `comparison.json` and `reproduction.json`.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.write("comparison.json", COMPARISON);
        desk.write("reproduction.json", REPRODUCTION);
        desk
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), contents).unwrap();
    }

    /// Saves `stored` as `name`, after `edit`.
    fn write_edited(&self, name: &str, stored: &str, edit: impl FnOnce(&mut Value)) {
        let mut run = serde_json::from_str(stored).unwrap();
        edit(&mut run);
        self.write(name, run.to_string());
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.0.path().join(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Standard output if the lab succeeds, and standard error if it refuses without a panic.
    fn lab(&self, arguments: &str) -> Result<String, String> {
        let mut lab = Command::new(env!("CARGO_BIN_EXE_renaming-lab"));
        let output = lab.args(arguments.split(' ')).current_dir(&self.0).output().unwrap();
        let [out, error] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        match output.status.code() {
            Some(0) if error.is_empty() => Ok(out),
            Some(1 | 2) if out.is_empty() => Err(error),
            _ => panic!("{arguments}: {}\n{error}", output.status),
        }
    }
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in {text:.3000}");
    }
}
