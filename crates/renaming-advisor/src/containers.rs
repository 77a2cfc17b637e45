//! What the advisor knows of the id allocator, the slab and the object pools.

use renaming_harness::renaming::Profile;
use renaming_ids::IdAllocator;

use super::needs::{Needs, Purpose, Scans};

const IDS: Profile = Profile {
    type_name: "IdAllocator",
    feature: "ids",
    strength: "It hands out exactly the ids below its bound, and a wrong free is only an error",
    wait_free: false,
    max_capacity: IdAllocator::MAX_BOUND,
    namespace: |k| k,
    bytes: |k| k.max(2048.0) + 256.0,
    steps: |_| 3.0,
    shared_lines: |_| 0.0,
    scan_steps: |k| k,
    read_write_use: None,
    size_arguments: 1,
};

const SLAB: Profile = Profile {
    type_name: "Slab",
    feature: "slab",
    strength: "It grows without a lock, and a stale key finds nothing",
    max_capacity: usize::MAX,
    namespace: |_| usize::MAX,
    // Its segments double, so half of them may be empty.
    bytes: |k| 20.5 * k + 4096.0,
    size_arguments: 0,
    ..IDS
};

const OBJECTS: Profile = Profile {
    type_name: "ObjectPool",
    feature: "object-pool",
    strength: "It makes an object only when none is free, whichever threads come and go",
    bytes: |k| 256.0 * k + 9216.0,
    ..SLAB
};

const BOUNDED_OBJECTS: Profile = Profile {
    type_name: "BoundedObjectPool",
    strength: "It reuses objects, and never has more than its capacity",
    ..OBJECTS
};

/// The one type that serves the purpose, unless that is names.
pub(super) fn profile(needs: &Needs) -> Option<Profile> {
    match needs.purpose {
        Purpose::Names => None,
        Purpose::Ids => Some(IDS),
        Purpose::Values => Some(SLAB),
        Purpose::Objects => Some(if needs.wait { BOUNDED_OBJECTS } else { OBJECTS }),
    }
}

/// The first need that it fails, of those that depend on the purpose.
pub(super) fn objection(needs: &Needs) -> Option<&'static str> {
    match needs.purpose {
        Purpose::Ids | Purpose::Values if needs.wait => Some("it cannot make a caller wait"),
        Purpose::Values | Purpose::Objects if needs.namespace_limit().is_some() => {
            Some("it has no names to keep below a limit")
        }
        Purpose::Objects if needs.no_std => Some("it needs the standard library"),
        Purpose::Objects if needs.scans != Scans::Never => Some("it cannot list what is in use"),
        _ => None,
    }
}

/// The body of a `main` that uses it.
pub(super) fn lines(needs: &Needs) -> Vec<String> {
    let (holders, scans) = (needs.holders.unwrap_or(1), needs.scans != Scans::Never);
    let lines: [&str; 4] = match needs.purpose {
        Purpose::Ids => [
            &format!("let ids = IdAllocator::new({holders});"),
            "let id = ids.allocate()?; // a plain integer",
            if scans { "assert!(ids.iter().eq([id]));" } else { "" },
            "assert!(ids.free(id).is_ok());",
        ],
        Purpose::Values => [
            "let slab = Slab::new();",
            "let key = slab.insert(\"value\"); // to and from a u64",
            if scans { "assert_eq!(slab.iter().count(), 1);" } else { "" },
            "assert_eq!(slab.take(key), Some(\"value\"));",
        ],
        _ if needs.wait => [
            &format!("let pool = BoundedObjectPool::new({holders}, String::new);"),
            "drop(pool.try_get()?); // Err(Full) instead of waiting",
            "let mut buffer = pool.get_blocking(); // or pool.get().await",
            "buffer.push_str(\"scratch\");",
        ],
        _ => [
            "let pool = ObjectPool::with_reset(String::new, String::clear);",
            "let mut buffer = pool.get(); // goes back on drop",
            "buffer.push_str(\"scratch\");",
            "",
        ],
    };
    lines.into_iter().filter(|line| !line.is_empty()).map(str::to_owned).collect()
}
