//! What a loss takes from a structure.

use super::incidence::Incidence;
use super::structure::Structure;

/// The default is no damage at all.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Damage {
    /// The positions of the lost elements, ascending.
    pub lost: Vec<usize>,
    /// The nodes whose supports are lost.
    pub freed: Vec<usize>,
    /// A node that goes with its loads and its links.
    pub joint: Option<usize>,
}

impl Damage {
    pub fn of_elements(positions: impl IntoIterator<Item = usize>) -> Self {
        let mut lost: Vec<_> = positions.into_iter().collect();
        lost.sort_unstable();
        lost.dedup();
        Self { lost, ..Self::default() }
    }

    #[inline]
    pub fn loses(&self, position: usize) -> bool {
        self.lost.binary_search(&position).is_ok()
    }

    pub fn keys<'a>(&'a self, structure: &'a Structure) -> impl Iterator<Item = usize> + Clone {
        self.lost.iter().map(|&position| structure.order[position])
    }

    /// The modes of the lost elements, ascending.
    pub fn modes(&self, structure: &Structure) -> Vec<usize> {
        self.keys(structure).flat_map(|key| structure.modes(key)).collect()
    }

    /// The nodes at which it takes something away, ascending.
    pub fn nodes(&self, structure: &Structure) -> Vec<usize> {
        let ends = self.keys(structure).flat_map(|key| structure.ends(key));
        let mut nodes: Vec<_> = ends.chain(self.freed.iter().copied()).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    /// Those of them that it leaves without any element.
    pub fn bare_nodes(&self, structure: &Structure, incidence: &Incidence) -> Vec<usize> {
        let mut nodes = self.nodes(structure);
        nodes.retain(|&node| incidence.at(node).iter().all(|&position| self.loses(position)));
        nodes
    }

    /// Whether it takes a whole part of the structure, such as a single span, so that nothing takes over.
    pub fn leaves_nothing(&self, structure: &Structure, incidence: &Incidence) -> bool {
        let is_cut_off = |node: usize| {
            incidence.at(node).iter().all(|&position| self.loses(position))
                && !structure.constraints().contains(node)
        };
        self.keys(structure).flat_map(|key| structure.ends(key)).all(is_cut_off)
            && self.keys(structure).any(|key| structure.member(key).is_some())
    }

    /// Whether a support still holds the node in any direction.
    pub fn leaves_support(&self, structure: &Structure, node: usize) -> bool {
        let is_held = structure.support_of(node).is_some_and(|held| !held.support.fix.is_empty());
        is_held && !self.freed.contains(&node)
    }
}
