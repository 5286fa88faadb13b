//! Links and equations, solved: the motion of some directions in terms of the others.

mod eliminate;

use crate::math::vector::{self, Six, Span, Vector, dot};
use std::collections::BTreeMap;

/// A vector that acts on a node's translation (part 0) or its rotation (part 1).
#[derive(Clone, Copy, Debug)]
pub struct Contribution {
    pub node: usize,
    pub part: usize,
    pub vector: Vector,
}

/// A direction whose motion is the sum of its terms. None of those is dependent itself.
#[derive(Clone, Debug)]
pub struct Dependent {
    pub part: usize,
    pub axis: Vector,
    pub terms: Vec<Contribution>,
}

/// A node that a link or an equation names.
#[derive(Clone, Debug, Default)]
pub struct ConstrainedNode {
    /// The translations and the rotations that are neither held nor dependent.
    pub free: [Span; 2],
    pub dependents: Vec<Dependent>,
    /// The node whose turning moves this one, on the arm of a link.
    pub leader: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Constraints {
    pub nodes: BTreeMap<usize, ConstrainedNode>,
    /// Constraints among held directions alone. Moved supports must meet them, and the reactions
    /// that they name are not determined.
    pub conditions: Vec<Vec<Contribution>>,
    /// The longest arm, by which rotations are compared with translations.
    pub reach: f64,
}

fn total(terms: &[Contribution], motions: &[Six]) -> f64 {
    terms.iter().map(|term| dot(term.vector, motions[term.node][term.part])).sum()
}

impl Constraints {
    pub fn contains(&self, node: usize) -> bool {
        self.nodes.contains_key(&node)
    }

    pub fn dependents(&self, node: usize) -> &[Dependent] {
        self.nodes.get(&node).map_or(&[], |constrained| &constrained.dependents)
    }

    fn all_dependents(&self) -> impl Iterator<Item = (usize, &Dependent)> {
        let nodes = self.nodes.iter();
        nodes.flat_map(|(&node, constrained)| {
            constrained.dependents.iter().map(move |one| (node, one))
        })
    }

    /// Where a force and a moment on a node arrive: at the node, and at those that it follows.
    /// A free direction takes its share of each contribution.
    pub fn pass_on(&self, node: usize, action: Six, contributions: &mut Vec<Contribution>) {
        contributions.extend([0, 1].map(|part| Contribution { node, part, vector: action[part] }));
        for Dependent { part, axis, terms } in self.dependents(node) {
            let amount = dot(*axis, action[*part]);
            if amount != 0.0 {
                let scaled = |term: &Contribution| Contribution {
                    vector: vector::times(amount, term.vector),
                    ..*term
                };
                contributions.extend(terms.iter().map(scaled));
            }
        }
    }

    /// Moves the forces on dependent directions to those that they follow.
    pub fn gather(&self, forces: &mut [Six]) {
        for (node, Dependent { part, axis, terms }) in self.all_dependents() {
            let amount = dot(*axis, forces[node][*part]);
            vector::add(&mut forces[node][*part], -amount, *axis);
            for term in terms {
                vector::add(&mut forces[term.node][term.part], amount, term.vector);
            }
        }
    }

    /// Completes motions in which the dependent directions are still zero.
    pub fn spread(&self, motions: &mut [Six]) {
        for (node, Dependent { part, axis, terms }) in self.all_dependents() {
            let amount = total(terms, motions);
            vector::add(&mut motions[node][*part], amount, *axis);
        }
    }

    /// The first condition that these motions of the supports break.
    pub(crate) fn broken_condition(&self, motions: &[Six]) -> Option<&[Contribution]> {
        let is_broken = |terms: &&Vec<Contribution>| {
            let sizes = terms.chunks(1).map(|term| total(term, motions).abs());
            total(terms, motions).abs() > 1e-6 * sizes.fold(0.0, f64::max)
        };
        self.conditions.iter().find(is_broken).map(Vec::as_slice)
    }
}

/// Adds up the contributions on each part of a node, and sorts them.
pub(crate) fn merge(contributions: &mut Vec<Contribution>) {
    contributions.sort_by_key(|contribution| (contribution.node, contribution.part));
    contributions.dedup_by(|next, kept| {
        let is_same = (next.node, next.part) == (kept.node, kept.part);
        if is_same {
            vector::add(&mut kept.vector, 1.0, next.vector);
        }
        is_same
    });
}
