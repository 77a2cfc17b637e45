//! The check on small crates, with and without circles.

use std::process::Command;

/// The modules of the first circle in a crate whose root is `source`.
fn circle(source: &str) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("src")).unwrap();
    std::fs::write(folder.path().join("src/lib.rs"), format!("mod a; {source}")).unwrap();
    std::fs::write(folder.path().join("src/a.rs"), "pub struct A(crate::b::B);").unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_circles")).arg(folder.path()).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    let found = text.lines().next().unwrap().split_once("a circle of ");
    assert_eq!(output.status.success(), found.is_none(), "{text}");
    found.map(|(_, modules)| modules.replace("crate::", ""))
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    for source in [
        "mod b { pub struct B; use crate::a::A; }",
        "mod b { pub struct B; fn f(_: super::a::A) {} }",
        "mod b { pub struct B; use crate::{a::{self as other}}; fn f(_: other::A) {} }",
        "mod b { pub struct B; fn f() { assert!(size_of::<crate::a::A>() == 0) } }",
        "mod b { pub struct B; use crate::Alias; } pub use a::A as Alias;",
        "mod b { pub struct B; use super::*; fn f(_: A) {} } pub use a::*;",
    ] {
        assert_eq!(circle(source).as_deref(), Some("a, b"), "{source}");
    }
}

#[test]
fn a_circle_may_be_long_or_pass_through_a_parent_or_a_folder() {
    for (source, modules) in [
        ("mod b { pub struct B(crate::c::C); } mod c { pub struct C(crate::a::A); }", "a, b, c"),
        ("mod b { pub struct B(super::Root); } struct Root(a::A);", "crate, a, b"),
        (
            "mod b { pub use one::B; mod one { pub struct B; } mod two { use crate::a::A; } }",
            "a, b",
        ),
    ] {
        assert_eq!(circle(source).as_deref(), Some(modules), "{source}");
    }
}

#[test]
fn re_exports_and_tests_make_no_circle() {
    for source in [
        "mod b { pub struct B(crate::Root); } pub struct Root; pub use a::A;",
        "mod b { pub struct B; #[cfg(test)] mod tests { use crate::a::A; } }",
    ] {
        assert_eq!(circle(source), None, "{source}");
    }
}
