//! Which degrees of freedom the nodes would keep without some members.

use super::constraints::Contribution;
use super::dofs::Dofs;
use super::placement::ElementKind;
use super::stiffened::stiffened;
use super::structure::Structure;
use crate::math::vector::Span;
use std::collections::HashMap;

/// The elements that stiffen each node, for asking which directions it has without some of them.
pub struct Joints<'a> {
    structure: &'a Structure,
    dofs: &'a Dofs,
    /// Their keys, by node. Bars that bear on their own nodes alone are left out.
    stiffeners: Vec<Vec<usize>>,
    has_members: Vec<bool>,
    /// The directions that move other nodes with members, each with that node.
    movers: HashMap<usize, Vec<(usize, Contribution)>>,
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
                joints.movers.entry(contribution.node).or_default().push((node, contribution));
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

    /// Whether any direction may cease to be a degree of freedom with the element of this key.
    pub fn may_drop(&self, key: usize) -> bool {
        !self.stiffened_nodes(key).is_empty()
    }

    /// What is left of one part of a node's degrees of freedom without the elements of these keys.
    /// The `bare` nodes count as having no member.
    fn left(&self, node: usize, part: usize, without: &[usize], bare: &[usize]) -> Span {
        let whole = self.dofs.blocks[node][part].span;
        if part == 0 && self.has_members[node] && !bare.contains(&node) {
            return whole;
        }
        let others =
            self.stiffeners[node].iter().filter(|key| !without.contains(key)).flat_map(|&key| {
                let slack = self.structure.slack(key);
                stiffened(self.structure, key, |_| true)
                    .into_iter()
                    .map(move |contribution| (contribution, slack))
            });
        let movers = self.movers.get(&node).into_iter().flatten();
        let movers = movers.filter(|mover| !bare.contains(&mover.0));
        let slack = without.iter().map(|&key| self.structure.slack(key)).fold(0.0, f64::max);
        let mut span = Span::default();
        for (contribution, slack) in movers.map(|mover| (mover.1, slack)).chain(others) {
            if span.rank() == whole.rank() {
                break;
            }
            if (contribution.node, contribution.part) == (node, part) {
                span.include_beyond(whole.inside(contribution.vector), slack);
            }
        }
        span
    }

    /// Where the loss of the elements with these keys drops directions. The nodes that are `bare` keep
    /// only those that links pass on to other nodes.
    pub fn reduced_without(&self, keys: &[usize], bare: &[usize]) -> Vec<Reduced> {
        let mut nodes: Vec<_> = keys.iter().flat_map(|&key| self.stiffened_nodes(key)).collect();
        nodes.extend(bare);
        nodes.sort_unstable();
        nodes.dedup();
        let mut reduced = Vec::new();
        for (node, part) in nodes.into_iter().flat_map(|node| [(node, 0), (node, 1)]) {
            let left = self.left(node, part, keys, bare);
            let count = self.dofs.blocks[node][part].span.rank() - left.rank();
            if count > 0 {
                reduced.push(Reduced { node, part, left, count });
            }
        }
        reduced
    }

    /// How many directions cease to be degrees of freedom in that way.
    pub fn dropped_without(&self, keys: &[usize], bare: &[usize]) -> usize {
        self.reduced_without(keys, bare).iter().map(|reduced| reduced.count).sum()
    }
}

/// A node's translations (part 0) or rotations (part 1), of which a loss drops some.
#[derive(Clone, Copy, Debug)]
pub struct Reduced {
    pub node: usize,
    pub part: usize,
    /// The directions that stay degrees of freedom.
    pub left: Span,
    /// The number of the others.
    pub count: usize,
}
