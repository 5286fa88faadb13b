//! The lengths over which the members are free to buckle, intact and after a loss.

use super::holds::Search;
use super::links::{self, Tied};
use redundancy_model::mechanics::Structure;
use redundancy_model::mechanics::damage::Damage;
use redundancy_model::mechanics::incidence::Incidence;
use std::cell::RefCell;
use std::collections::HashSet;
use std::collections::{BTreeMap, HashMap};

/// For buckling about local y and about local z, and then for [`TWIST`].
pub(crate) type Lengths = [f64; 3];

/// The index of the length for torsional and lateral-torsional buckling.
pub(super) const TWIST: usize = 2;

/// Looks a member up in the result of [`Holds::changed_by`].
pub(crate) fn changed_lengths(changed: &[(usize, Lengths)], position: usize) -> Option<Lengths> {
    let at = changed.binary_search_by_key(&position, |entry| entry.0).ok()?;
    Some(changed[at].1)
}

pub(crate) struct Holds {
    /// By position, in the intact structure.
    pub lengths: Vec<Lengths>,
    /// By position, the node from which an element sticks out, if it leads to no support.
    roots: Vec<Option<usize>>,
    links: HashMap<usize, Tied>,
    /// By node, the other nodes that it helps to anchor.
    tied: HashMap<usize, Vec<usize>>,
}

impl Holds {
    pub(super) fn new(structure: &Structure, incidence: &Incidence) -> Self {
        let damage = &Damage::default();
        let links = links::partial(structure);
        let tied = &RefCell::default();
        let mut roots = vec![None; structure.order.len()];
        for mut node in 0..structure.nodes.len() {
            loop {
                let search =
                    Search { structure, incidence, roots: &roots, damage, links: &links, tied };
                let Some(position) = search.only_way_on(node, None) else { break };
                node = search.other_end(position, node);
                roots[position] = Some(node);
            }
        }
        let search = Search { structure, incidence, roots: &roots, damage, links: &links, tied };
        let mut lengths = vec![[0.0; 3]; structure.members().len()];
        for (position, way) in (0..lengths.len()).flat_map(|at| [0, 1, TWIST].map(|way| (at, way)))
        {
            if lengths[position][way] == 0.0 {
                let (pieces, length) = search.segment(position, way);
                for piece in
                    pieces.into_iter().filter(|&piece| search.are_alike([position, piece], way))
                {
                    lengths[piece][way] = length;
                }
            }
        }
        Self { lengths, roots, links, tied: tied.take() }
    }

    /// The position and the new lengths of each beam whose lengths the damage changes, in order.
    pub(super) fn changed_by(
        &self,
        structure: &Structure,
        incidence: &Incidence,
        damage: &Damage,
    ) -> Vec<(usize, Lengths)> {
        let search = Search {
            structure,
            incidence,
            roots: &self.roots,
            damage,
            links: &self.links,
            tied: &RefCell::default(),
        };
        let mut nodes = damage.nodes(structure);
        // What the loss leaves sticking out no longer holds the node at its root.
        for mut node in nodes.clone() {
            let mut last = None;
            while let Some(position) = search.only_way_on(node, last) {
                node = search.other_end(position, node);
                last = Some(position);
                nodes.push(node);
            }
        }
        nodes.extend(nodes.clone().iter().filter_map(|node| self.tied.get(node)).flatten());
        nodes.sort_unstable();
        nodes.dedup();
        let mut changed = BTreeMap::new();
        let mut open: Vec<_> = nodes
            .iter()
            .flat_map(|&node| search.left_at(node))
            .filter(|&at| search.is_beam(at))
            .flat_map(|at| [0, 1, TWIST].map(|way| (at, way)))
            .collect();
        let mut seen = HashSet::new();
        while let Some((position, way)) = open.pop() {
            if !seen.insert((position, way)) {
                continue;
            }
            let known = changed.get(&position).unwrap_or(&self.lengths[position])[way];
            let (pieces, length) = search.segment(position, way);
            // Its other pieces would find the same segment.
            let alike = pieces.iter().filter(|&&piece| search.are_alike([position, piece], way));
            seen.extend(alike.map(|&piece| (piece, way)));
            if (length - known).abs() <= 1e-9 * length {
                continue;
            }
            for piece in pieces {
                if search.are_alike([position, piece], way) {
                    changed.entry(piece).or_insert(self.lengths[piece])[way] = length;
                } else {
                    open.extend([0, 1, TWIST].map(|way| (piece, way)));
                }
            }
        }
        changed.into_iter().collect()
    }
}
