//! Which directions of the nodes are degrees of freedom.
//!
//! A free direction is one if a member stiffens it, or if it moves a node that has members.

use super::constraints::Contribution;
use super::placement::ElementKind;
use super::structure::Structure;
use crate::math::vector::Span;

/// What an element stiffens besides the translations of its own nodes.
/// `is_open` says whether a node's rotations still need it, which spares most beams the work.
pub(super) fn stiffened(
    structure: &Structure,
    key: usize,
    is_open: impl Fn(usize) -> bool,
) -> Vec<Contribution> {
    let attachment = structure.attachment(key);
    if !structure.is_direct(&attachment) {
        return structure.stiffened_by(key);
    }
    let mut contributions = Vec::new();
    if structure.placements[key].shape == ElementKind::Beam
        && attachment.ends.into_iter().any(is_open)
    {
        for mode in structure.local_modes(key) {
            let turned = [0, 1].into_iter().filter(|&end| mode.turns[end] != 0.0);
            contributions.extend(turned.map(|end| Contribution {
                node: attachment.ends[end],
                part: 1,
                vector: mode.about,
            }));
        }
    }
    contributions
}

/// The degrees of freedom of each marked node. If a constrained node is marked, all must be.
pub(crate) fn spans(structure: &Structure, marked: &[bool]) -> Vec<(usize, [Span; 2])> {
    let nodes: Vec<_> = (0..marked.len()).filter(|&node| marked[node]).collect();
    let index_of = |node: usize| {
        if nodes.len() == marked.len() { Some(node) } else { nodes.binary_search(&node).ok() }
    };
    let free: Vec<_> = nodes.iter().map(|&node| structure.free(node)).collect();
    let mut found = vec![[Span::default(); 2]; nodes.len()];
    let mut is_used = vec![false; nodes.len()];
    for key in structure.members_at(marked) {
        let is_open =
            |node| index_of(node).is_some_and(|at| found[at][1].rank() < free[at][1].rank());
        let mut contributions = stiffened(structure, key, is_open);
        for at in structure.ends(key).into_iter().filter_map(index_of) {
            if !std::mem::replace(&mut is_used[at], true) {
                found[at][0] = free[at][0];
                contributions.extend(structure.moved_by(nodes[at]));
            }
        }
        for Contribution { node, part, vector } in contributions {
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
