//! A machine with few cores, little memory or other work.

use std::process::{Command, Output};
use std::sync::{Arc, Weak};
use std::{hint::spin_loop, thread};

use crate::{json, text};

/// Runs the lab in a shell, after the words `before`.
fn limited(before: &str, arguments: &str) -> Output {
    let line = format!("{before} \"$0\" {arguments}");
    Command::new("sh").args(["-c", &line, env!("CARGO_BIN_EXE_renaming-lab")]).output().unwrap()
}

#[test]
fn too_many_threads_for_the_memory_are_an_error() {
    for (kib, flags) in [(500_000, ""), (2_400_000, ""), (500_000, "--simulate")] {
        let flags =
            format!("--quick --threads 1024 --workloads single --algorithms levelarray {flags}");
        let Output { status, stderr, .. } = limited(&format!("ulimit -v {kib}; exec"), &flags);
        let error = text(stderr);
        assert!(status.code() == Some(1) && error.starts_with("error: "), "{status}: {error}");
        assert!(error.contains("memory") || error.contains("cannot start a thread"), "{error}");
    }
}

#[test]
fn one_core_gets_one_thread() {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let allowed = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:")).unwrap();
    let core = allowed.trim().split([',', '-']).next().unwrap();
    let flags = "--quick --algorithms levelarray --family renaming --repetitions 1 --json";
    let output = limited(&format!("exec taskset -c {core}"), flags);
    let results: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    for row in results["rows"].as_array().unwrap() {
        assert!(row["threads"] == 1 || row["workload"] == "oversubscribed", "{row}");
    }
    assert!(results["notes"].to_string().contains("handoff with --threads 1 is skipped"));
}

#[test]
fn more_threads_than_cores_get_a_warning() {
    let threads = renaming_harness::cores() + 1;
    let flags =
        format!("--quick --workloads single --algorithms bitmap --threads {threads} --json");
    assert!(json(&flags)["warnings"].to_string().contains("threads outnumber the cores"));
}

#[test]
fn a_busy_machine_gets_a_warning_unless_nothing_is_timed() {
    let running = Arc::new(());
    for rival in 0..3 * renaming_harness::cores() {
        let running: Weak<()> = Arc::downgrade(&running);
        thread::spawn(move || {
            renaming_harness::timing::pinner()(rival);
            while running.strong_count() > 0 {
                spin_loop();
            }
        });
    }
    let flags = "--quick --workloads single --algorithms bitmap --threads 1 --json";
    assert!(json(flags)["warnings"].to_string().contains("the machine is busy"));
    assert!(json(&format!("{flags} --simulate"))["warnings"].is_null());
}
