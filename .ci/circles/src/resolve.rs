//! Follows a path through imports and re-exports to the module that defines its item.

use crate::modules::{Modules, Segments};

/// Imports are followed this far, since globs may lead back to where they began.
const DEPTH: usize = 12;

/// `None` if `path`, as written in the module `within`, names a module or nothing of this crate's.
pub(crate) fn definer(modules: &Modules, within: &[String], path: &[String]) -> Option<Segments> {
    follow(modules, within, path, DEPTH)
}

fn follow(modules: &Modules, within: &[String], path: &[String], depth: usize) -> Option<Segments> {
    let ((name, rest), module) = (path.split_first()?, modules.get(within)?);
    let child = [within, std::slice::from_ref(name)].concat();
    let through = |import: &[String], rest: &[String]| {
        follow(modules, within, &[import, rest].concat(), depth.checked_sub(1)?)
    };
    match name.as_str() {
        "crate" => follow(modules, &within[..1], rest, depth),
        "super" => follow(modules, &within[..within.len() - 1], rest, depth),
        "self" => follow(modules, within, rest, depth),
        // At the end of a path, a function goes before a module of the same name.
        _ if !rest.is_empty() && modules.contains_key(&child) => {
            follow(modules, &child, rest, depth)
        }
        _ if module.defined.contains(name) => Some(within.to_vec()),
        _ => match module.bound.get(name) {
            Some(import) => through(import, rest),
            None => module.globs.iter().find_map(|glob| through(glob, path)),
        },
    }
}
