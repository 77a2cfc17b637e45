//! The `Cargo.toml` line and the program that go with a choice.

use super::candidates::{Candidate, Kind, LEASED};
use super::containers;
use super::needs::{Needs, Scans};

/// As the README writes it.
const CHECKOUT: &str = "path/to/this/checkout/crates/renaming";

pub(super) fn cargo_line(choice: &Candidate, needs: &Needs) -> String {
    let features = [
        (!needs.no_std).then_some("std"),
        Some(if choice.kind == Kind::Growing && needs.no_std {
            "registry-core"
        } else {
            choice.profile.feature
        }),
        needs.wait.then_some("pool"),
    ];
    let features: Vec<_> = features.into_iter().flatten().collect();
    format!(
        "renaming = {{ path = {CHECKOUT:?}, default-features = false, features = {features:?} }}"
    )
}

pub(super) fn program(choice: &Candidate, needs: &Needs) -> String {
    let (profile, scans) = (&choice.profile, needs.scans != Scans::Never);
    let sizes = vec![needs.holders.unwrap_or(1).to_string(); profile.size_arguments].join(", ");
    let new = format!("{}::new({sizes})", profile.type_name);
    let mut imports = vec!["Full", profile.type_name];
    let mut body = Vec::new();
    let mut add = |lines: &[&str]| body.extend(lines.iter().map(|line| format!("    {line}\n")));
    let keep = |guard: &str| format!("std::mem::forget({guard}); // the name is never given back");

    if choice.kind == Kind::Container {
        containers::lines(needs).iter().for_each(|line| add(&[line]));
    } else if choice.kind == Kind::Growing {
        add(&[
            "let registry = Registry::<std::sync::atomic::AtomicU64>::growing();",
            "let entry = registry.register()?; // derefs to its value, and goes back on drop",
            "assert_eq!(entry.index(), 0);",
        ]);
        if needs.one_time {
            add(&[&keep("entry")]);
        }
        if scans {
            add(&["assert_eq!(registry.iter().count(), 1);"]);
        }
    } else if needs.wait {
        imports.push("NamePool");
        add(&[
            &format!("let pool = NamePool::new({new});"),
            "drop(pool.try_acquire()?); // Err(Full) instead of waiting",
            "let name = pool.acquire_blocking(); // or pool.acquire().await",
            "assert!(name.index() < pool.namespace());",
        ]);
        if scans {
            add(&["assert!(pool.held().eq([name.index()]));"]);
        }
    } else {
        let one_time = choice.kind == Kind::OneTime;
        imports.push(if one_time { "OneTimeRenaming" } else { "Renaming" });
        let guard: &[&str] = match choice.kind {
            LEASED => &[
                "let mut lease = names.lease(); // one for each thread",
                "let name = lease.acquire()?; // goes back on drop",
                "let index = name.index();",
            ],
            _ => {
                &["let name = names.acquire()?; // goes back on drop", "let index = name.index();"]
            }
        };
        add(&[&format!("let names = {new};")]);
        add(profile
            .read_write_use
            .filter(|_| one_time || needs.reads_and_writes_only)
            .unwrap_or(guard));
        if needs.one_time && !one_time {
            add(&[&keep("name")]);
        }
        add(&["assert!(index < names.namespace());"]);
        if scans {
            add(&["assert!(names.held().eq([index]));"]);
        }
    }
    if needs.one_time {
        for line in &mut body {
            *line =
                line.replace(", and goes back on drop", "").replace(" // goes back on drop", "");
        }
    }
    imports.sort_unstable();
    format!(
        "use renaming::{{{}}};\n\nfn main() -> Result<(), Full> {{\n{}    Ok(())\n}}\n",
        imports.join(", "),
        body.concat()
    )
}
