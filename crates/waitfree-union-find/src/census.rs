//! Counts, labels and sizes, worked out by a pass over the elements so that unions pay nothing for them.

use alloc::{vec, vec::Vec};

use crate::forest::Forest;
use crate::record::{Record, Table};

const NO_LABEL: u32 = u32::MAX;

impl<T: Table> Forest<T> {
    /// How many of the first `len` elements are roots.
    pub(crate) fn roots(&self, len: usize) -> usize {
        (0..len as u32).filter(|&element| self.table.read(element).parent() == element).count()
    }

    /// For each of the first `len` elements, the least element of its set.
    pub(crate) fn labels(&self, len: usize) -> Vec<u32> {
        let mut labels = vec![NO_LABEL; len];
        for element in 0..len as u32 {
            let root = self.find(element) as usize;
            if root >= labels.len() {
                // It was added after this pass began.
                labels.resize(root + 1, NO_LABEL);
            }
            // The first member to arrive is the least, and leaves its number at the root.
            labels[root] = labels[root].min(element);
            labels[element as usize] = labels[root];
        }
        labels.truncate(len);
        labels
    }
}

/// Each label with the number of elements that have it, in increasing order of label.
pub(crate) fn sizes(mut labels: Vec<u32>) -> Vec<(u32, usize)> {
    let mut sizes = Vec::new();
    for element in 0..labels.len() {
        // A label comes before the rest of its set, so its entry can be reused for its place in `sizes`.
        let label = labels[element];
        if label as usize == element {
            labels[element] = sizes.len() as u32;
            sizes.push((label, 0));
        }
        sizes[labels[label as usize] as usize].1 += 1;
    }
    sizes
}
