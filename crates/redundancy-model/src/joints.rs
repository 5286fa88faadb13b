//! Which directions of the nodes are degrees of freedom, with all members and without one.
//!
//! A free direction is one if a member stiffens it, or if it moves a node that has members.

use crate::dofs::Dofs;
use crate::structure::{Shape, Structure};
use crate::ties::Bearing;
use crate::vector::Span;
use std::collections::HashMap;

/// What an element stiffens besides the translations of its own nodes.
/// `is_open` says whether a node's rotations still need it, which spares most beams the work.
fn stiffened(structure: &Structure, key: usize, is_open: impl Fn(usize) -> bool) -> Vec<Bearing> {
    let attachment = structure.attachment(key);
    if !structure.is_direct(&attachment) {
        return structure.stiffened_by(key);
    }
    let mut bearings = Vec::new();
    if structure.placements[key].shape == Shape::Beam && attachment.ends.into_iter().any(is_open) {
        for mode in structure.local_modes(key) {
            let turned = [0, 1].into_iter().filter(|&end| mode.turns[end] != 0.0);
            bearings.extend(turned.map(|end| Bearing {
                node: attachment.ends[end],
                part: 1,
                vector: mode.about,
            }));
        }
    }
    bearings
}

/// The degrees of freedom of each marked node. If a tied node is marked, all must be.
pub(crate) fn spans(structure: &Structure, marked: &[bool]) -> Vec<(usize, [Span; 2])> {
    let nodes: Vec<_> = (0..marked.len()).filter(|&node| marked[node]).collect();
    let index_of = |node: usize| {
        if nodes.len() == marked.len() { Some(node) } else { nodes.binary_search(&node).ok() }
    };
    let free: Vec<_> = nodes.iter().map(|&node| structure.free(node)).collect();
    let (mut found, mut is_used) =
        (vec![[Span::default(); 2]; nodes.len()], vec![false; nodes.len()]);
    for key in structure.members_at(marked) {
        let is_open =
            |node| index_of(node).is_some_and(|at| found[at][1].rank() < free[at][1].rank());
        let mut bearings = stiffened(structure, key, is_open);
        for at in structure.ends(key).into_iter().filter_map(index_of) {
            if !std::mem::replace(&mut is_used[at], true) {
                found[at][0] = free[at][0];
                bearings.extend(structure.moved_by(nodes[at]));
            }
        }
        for Bearing { node, part, vector } in bearings {
            if let Some(at) =
                index_of(node).filter(|&at| found[at][part].rank() < free[at][part].rank())
            {
                found[at][part].include_beyond(free[at][part].inside(vector), structure.slack(key));
            }
        }
    }
    // The support's own axes keep A sparser, and read better.
    for (found, free) in found.iter_mut().flatten().zip(free.iter().flatten()) {
        if found.rank() == free.rank() {
            *found = *free;
        }
    }
    nodes.into_iter().zip(found).collect()
}

/// The elements that stiffen each node, for asking which directions it has without one of them.
pub(crate) struct Joints<'a> {
    structure: &'a Structure,
    dofs: &'a Dofs,
    /// Their keys, by node. Bars that bear on their own nodes alone are left out.
    stiffeners: Vec<Vec<usize>>,
    has_members: Vec<bool>,
    /// The directions that move other nodes with members.
    movers: HashMap<usize, Vec<Bearing>>,
}

impl<'a> Joints<'a> {
    pub fn new(structure: &'a Structure, dofs: &'a Dofs) -> Self {
        let count = structure.nodes.len();
        let (stiffeners, has_members) = (vec![Vec::new(); count], vec![false; count]);
        let mut joints = Self { structure, dofs, stiffeners, has_members, movers: HashMap::new() };
        for &key in &structure.order {
            structure.ends(key).into_iter().for_each(|node| joints.has_members[node] = true);
            for node in joints.stiffened_nodes(key) {
                joints.stiffeners[node].push(key);
            }
        }
        for &node in structure.ties().nodes.keys().filter(|&&node| joints.has_members[node]) {
            for bearing in structure.moved_by(node) {
                joints.movers.entry(bearing.node).or_default().push(bearing);
            }
        }
        joints
    }

    fn stiffened_nodes(&self, key: usize) -> Vec<usize> {
        let (structure, attachment) = (self.structure, self.structure.attachment(key));
        if structure.is_direct(&attachment) {
            let is_beam = structure.placements[key].shape == Shape::Beam;
            return if is_beam { attachment.ends.into() } else { Vec::new() };
        }
        let mut nodes: Vec<_> =
            structure.stiffened_by(key).iter().map(|bearing| bearing.node).collect();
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
                .map(move |bearing| (bearing, slack))
        });
        let movers = self.movers.get(&node).into_iter().flatten();
        let slack = self.structure.slack(without);
        let mut span = Span::default();
        for (bearing, slack) in movers.map(|&bearing| (bearing, slack)).chain(others) {
            if span.rank() == whole.rank() {
                break;
            }
            if (bearing.node, bearing.part) == (node, part) {
                span.include_beyond(whole.inside(bearing.vector), slack);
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
