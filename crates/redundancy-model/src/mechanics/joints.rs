//! Which degrees of freedom the nodes would keep without one member.

use super::constraints::Contribution;
use super::dofs::Dofs;
use super::placement::ElementKind;
use super::stiffened::stiffened;
use super::structure::Structure;
use crate::math::vector::Span;
use std::collections::HashMap;

/// The elements that stiffen each node, for asking which directions it has without one of them.
pub(crate) struct Joints<'a> {
    structure: &'a Structure,
    dofs: &'a Dofs,
    /// Their keys, by node. Bars that bear on their own nodes alone are left out.
    stiffeners: Vec<Vec<usize>>,
    has_members: Vec<bool>,
    /// The directions that move other nodes with members.
    movers: HashMap<usize, Vec<Contribution>>,
}

impl<'a> Joints<'a> {
    pub fn new(structure: &'a Structure, dofs: &'a Dofs) -> Self {
        let count = structure.nodes.len();
        let stiffeners = vec![Vec::new(); count];
        let has_members = vec![false; count];
        let mut joints = Self { structure, dofs, stiffeners, has_members, movers: HashMap::new() };
        for &key in &structure.order {
            for node in structure.ends(key) {
                joints.has_members[node] = true;
            }
            for node in joints.stiffened_nodes(key) {
                joints.stiffeners[node].push(key);
            }
        }
        for &node in structure.constraints().nodes.keys().filter(|&&node| joints.has_members[node])
        {
            for contribution in structure.moved_by(node) {
                joints.movers.entry(contribution.node).or_default().push(contribution);
            }
        }
        joints
    }

    fn stiffened_nodes(&self, key: usize) -> Vec<usize> {
        let structure = self.structure;
        let attachment = self.structure.attachment(key);
        if structure.is_direct(&attachment) {
            let is_beam = structure.placements[key].shape == ElementKind::Beam;
            return if is_beam { attachment.ends.into() } else { Vec::new() };
        }
        let mut nodes: Vec<_> =
            structure.stiffened_by(key).iter().map(|contribution| contribution.node).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    /// What is left of one part of a node's degrees of freedom without an element.
    fn left(&self, node: usize, part: usize, without: usize) -> Span {
        let whole = self.dofs.blocks[node][part].span;
        if part == 0 && self.has_members[node] {
            return whole;
        }
        let others = self.stiffeners[node].iter().filter(|&&key| key != without).flat_map(|&key| {
            let slack = self.structure.slack(key);
            stiffened(self.structure, key, |_| true)
                .into_iter()
                .map(move |contribution| (contribution, slack))
        });
        let movers = self.movers.get(&node).into_iter().flatten();
        let slack = self.structure.slack(without);
        let mut span = Span::default();
        for (contribution, slack) in movers.map(|&contribution| (contribution, slack)).chain(others)
        {
            if span.rank() == whole.rank() {
                break;
            }
            if (contribution.node, contribution.part) == (node, part) {
                span.include_beyond(whole.inside(contribution.vector), slack);
            }
        }
        span
    }

    /// The node, the part and what is left of it, wherever this element's loss drops directions.
    pub fn reduced_without(&self, key: usize) -> Vec<(usize, usize, Span)> {
        let parts = self.stiffened_nodes(key).into_iter().flat_map(|node| [(node, 0), (node, 1)]);
        let left = parts.map(|(node, part)| (node, part, self.left(node, part, key)));
        left.filter(|(node, part, span)| span.rank() < self.dofs.blocks[*node][*part].span.rank())
            .collect()
    }

    /// How many rotations cease to be degrees of freedom without this element.
    pub fn dropped_without(&self, key: usize) -> usize {
        let dropped = |(node, part, left): (usize, usize, Span)| {
            self.dofs.blocks[node][part].span.rank() - left.rank()
        };
        self.reduced_without(key).into_iter().map(dropped).sum()
    }
}
