//! Notes the compiler's version, which saved results carry.

use std::{env, process::Command};

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let output = env::var_os("RUSTC").and_then(|rustc| Command::new(rustc).arg("-V").output().ok());
    if let Some(output) = output.filter(|output| output.status.success()) {
        let version = String::from_utf8_lossy(&output.stdout);
        let words: Vec<_> = version.split_whitespace().take(2).collect();
        println!("cargo::rustc-env=RENAMING_COMPILER={}", words.join(" "));
    }
}
