//! The circles among a crate's imports.

use petgraph::{algo::tarjan_scc, graphmap::DiGraphMap};

use crate::modules::Modules;
use crate::resolve::definer;

/// Each circle in words, with one example of each import in it.
pub(crate) fn circles(modules: &Modules) -> Vec<String> {
    let mut imports = Vec::new();
    for (from, module) in modules {
        for path in &module.mentioned {
            let Some(to) = definer(modules, from, path).filter(|to| to != from) else { continue };
            // The import is between the two modules at which the paths part.
            let shared = from.iter().zip(&to).take_while(|(one, other)| one == other).count();
            let outer = |path: &[String]| path[..path.len().min(shared + 1)].join("::");
            let example = format!("{} names {}", from.join("::"), path.join("::"));
            imports.push((outer(from), outer(&to), example));
        }
    }
    let graph: DiGraphMap<&str, &str> =
        imports.iter().map(|(from, to, example)| (&**from, &**to, &**example)).collect();
    let describe = |mut circle: Vec<&str>| {
        circle.sort_unstable();
        let edges = graph
            .all_edges()
            .filter(|(from, to, _)| [from, to].into_iter().all(|module| circle.contains(module)));
        let lines: String =
            edges.map(|(from, to, why)| format!("\n  {from} -> {to}: {why}")).collect();
        format!("a circle of {}{lines}", circle.join(", "))
    };
    tarjan_scc(&graph).into_iter().filter(|group| group.len() > 1).map(describe).collect()
}
