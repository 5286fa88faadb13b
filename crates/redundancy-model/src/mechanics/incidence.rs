//! Which elements meet at each node.

use super::structure::Structure;

/// The positions of the elements at each node, ascending.
pub struct Incidence {
    starts: Vec<usize>,
    positions: Vec<usize>,
}

impl Incidence {
    pub(crate) fn new(structure: &Structure) -> Self {
        let mut pairs = Vec::with_capacity(2 * structure.order.len());
        for (position, &key) in structure.order.iter().enumerate() {
            pairs.extend(structure.ends(key).map(|node| (node, position)));
        }
        // A spring to the ground names its node twice.
        pairs.dedup();
        pairs.sort_unstable();
        let first_of = |node| pairs.partition_point(|pair| pair.0 < node);
        Self {
            starts: (0..=structure.nodes.len()).map(first_of).collect(),
            positions: pairs.iter().map(|pair| pair.1).collect(),
        }
    }

    #[inline]
    pub fn at(&self, node: usize) -> &[usize] {
        &self.positions[self.starts[node]..self.starts[node + 1]]
    }
}
