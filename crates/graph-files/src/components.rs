//! The connected components of a graph that was read.

use std::io;

use waitfree_union_find::{ComponentsError, try_connected_components};

use super::{Error, Graph};

/// Marks a component's least node. No graph has so many nodes that a label has this bit.
const LEAST: u32 = 1 << 31;

/// A graph's connected components, whatever the direction of its edges. See the module for
/// an example.
#[derive(Clone, Debug)]
pub struct Components<'a> {
    /// How many there are.
    pub count: usize,
    /// The number of nodes in the largest.
    pub largest: usize,
    graph: &'a Graph,
    /// For each node, the least node of its component. That one has `LEAST` and the component's size.
    labels: Vec<u32>,
}

impl Graph {
    /// Finds the components on rayon's current pool.
    ///
    /// # Panics
    ///
    /// Where [`try_components`](Self::try_components) returns an error.
    #[track_caller]
    pub fn components(&self) -> Components<'_> {
        self.try_components().unwrap_or_else(|error| panic!("{error}"))
    }

    /// As [`components`](Self::components).
    ///
    /// # Errors
    ///
    /// [`Error::Size`] if the memory is refused, and [`Error::Input`] if `edges` was changed to have a
    /// node that the graph has not.
    pub fn try_components(&self) -> Result<Components<'_>, Error> {
        let nodes = renaming_core::SizeError::check("nodes", self.nodes, 0..=LEAST as usize - 1)?;
        let mut labels =
            try_connected_components(nodes, &self.edges).map_err(|error| match error {
                ComponentsError::Size(error) => Error::Size(error),
                error => Error::Input(error.to_string()),
            })?;
        let (mut count, mut largest) = (0, 0);
        for node in 0..nodes {
            let least = labels[node] as usize;
            if least == node {
                (labels[node], count) = (LEAST, count + 1);
            }
            labels[least] += 1;
            largest = largest.max(labels[least] ^ LEAST);
        }
        Ok(Components { count, largest: largest as usize, graph: self, labels })
    }
}

impl Components<'_> {
    /// Writes a CSV with the columns `node` and `component`, in the file's own ids. A component is
    /// called after its first node.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write_labels(&self, out: &mut dyn io::Write) -> io::Result<()> {
        let ids = &self.graph.ids;
        ids.write_table(out, "component", |node, csv| {
            let label = self.labels[node];
            ids.write_cell(if label < LEAST { label as usize } else { node }, csv);
        })
    }
}
