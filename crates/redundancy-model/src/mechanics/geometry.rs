//! Where the elements of a structure lie, and on which directions of which nodes they bear.

use super::constraints::{Contribution, merge};
use super::element::{self, Attachment, Element, LocalMode};
use super::placement::ElementKind;
use super::structure::Structure;
use super::{joining, support};
use crate::math::vector::{self, Axes, GLOBAL, NEGLIGIBLE, Six, Span, Vector, padded};

/// No tolerance makes directions alike that differ by more than this angle.
const WIDEST_SLACK: f64 = 0.02;

impl Structure {
    /// The diagonal of the box around its bars and beams. Springs alone set no limit.
    pub fn size(&self) -> f64 {
        let ends = || self.members().iter().flat_map(|&key| self.ends(key));
        let spread = |axis: usize| {
            let places = || ends().map(|node| self.nodes[node][axis]);
            places().fold(f64::NEG_INFINITY, f64::max) - places().fold(f64::INFINITY, f64::min)
        };
        vector::length([0, 1, 2].map(spread))
    }

    /// From the first node to the second, without the components that are within their precision.
    pub fn gap(&self, nodes: [usize; 2]) -> Vector {
        let [start, end] = nodes.map(|node| self.nodes[node]);
        let exact = self.tolerance.unwrap_or(0.0).max(vector::rounding(start));
        let kept = |part: f64| if joining::is_within([part; 3], exact) { 0.0 } else { part };
        vector::difference(end, start).map(kept)
    }

    pub fn attachment(&self, key: usize) -> Attachment {
        let ends = self.ends(key);
        if matches!(self.placements[key].shape, ElementKind::Bar | ElementKind::Beam) {
            return Attachment { ends, arms: None, is_grounded: false };
        }
        let (arms, is_grounded) = match self.element(key) {
            Element::Member(member) => (member.offsets.arms(), false),
            Element::Spring(spring) => {
                let gap = self.gap(ends);
                let offset = padded(spring.offset.as_deref().unwrap_or(&[]));
                let arm = |share| vector::combine(&[gap, offset], &[share, 1.0]);
                ([arm(0.5), arm(-0.5)], spring.nodes.len() == 1)
            }
        };
        Attachment { ends, arms: Some(arms), is_grounded }
    }

    /// From a member's start to its end, or from a spring's first node to its last.
    pub fn chord(&self, key: usize) -> Vector {
        let [start, end] = self.ends(key).map(|node| self.nodes[node]);
        let mut chord = vector::difference(end, start);
        if self.placements[key].shape == ElementKind::Offset
            && let Some([first, second]) = self.attachment(key).arms
        {
            vector::add(&mut chord, 1.0, vector::difference(second, first));
        }
        chord
    }

    pub fn length(&self, key: usize) -> f64 {
        vector::length(self.chord(key))
    }

    /// How far a member's ends may be off: by the tolerance, or by the rounding of large coordinates.
    pub(crate) fn exact_within(&self, key: usize) -> f64 {
        let rounding = self.ends(key).map(|node| vector::rounding(self.nodes[node]));
        self.tolerance.unwrap_or(0.0).max(rounding[0]).max(rounding[1])
    }

    /// The angle by which that may set a member's axes apart from its neighbour's.
    pub(crate) fn slack(&self, key: usize) -> f64 {
        if self.placements[key].shape == ElementKind::Spring {
            return NEGLIGIBLE;
        }
        (4.0 * self.exact_within(key) / self.length(key)).clamp(NEGLIGIBLE, WIDEST_SLACK)
    }

    pub fn axes(&self, key: usize) -> Axes {
        let member = match self.element(key) {
            Element::Member(member) => member,
            Element::Spring(spring) => return vector::turned(&spring.x_axis, &spring.y_axis),
        };
        let chord @ [x, y, _] = self.chord(key);
        let is_plumb = self.dimension == 3
            && self.tolerance.is_some_and(|length| joining::is_within([x, y, 0.0], length));
        let given = member.y_axis.as_deref().map(padded);
        let plumb = if is_plumb { vector::axes(chord, Some(GLOBAL[1])) } else { None };
        match (given, plumb) {
            (None, Some(axes)) => axes,
            _ => vector::axes(chord, given).expect("the member has been checked"),
        }
    }

    pub fn local_modes(&self, key: usize) -> Vec<LocalMode> {
        let axes = self.axes(key);
        match self.element(key) {
            Element::Member(member) => {
                element::modes(member, self.section(key), self.dimension, axes, self.length(key))
            }
            Element::Spring(spring) => element::spring_modes(spring, axes),
        }
    }

    /// The translations and the rotations that a node's support leaves free.
    pub fn unsupported(&self, node: usize) -> [Span; 2] {
        support::free_directions(self.support_of(node), self.dimension)
    }

    /// Those of them that follow no other node.
    pub fn free(&self, node: usize) -> [Span; 2] {
        self.constraints()
            .nodes
            .get(&node)
            .map_or_else(|| self.unsupported(node), |constrained| constrained.free)
    }

    /// Whether the element bears on its own two nodes alone, and without arms.
    pub(crate) fn is_direct(&self, attachment: &Attachment) -> bool {
        attachment.arms.is_none()
            && !attachment.ends.iter().any(|&node| self.constraints().contains(node))
    }

    /// Where a force and a moment at each end arrive, through arms and links. They are not merged.
    pub fn contributions(&self, attachment: &Attachment, actions: [Six; 2]) -> Vec<Contribution> {
        let mut contributions = Vec::with_capacity(8);
        for (node, action) in attachment.ends.into_iter().zip(attachment.at_nodes(actions)) {
            self.constraints().pass_on(node, action, &mut contributions);
        }
        contributions
    }

    /// The directions that an element stiffens, each as a vector of length up to about 1.
    pub(crate) fn stiffened_by(&self, key: usize) -> Vec<Contribution> {
        let attachment = self.attachment(key);
        let arms = attachment.arms.into_iter().flatten().map(vector::length);
        let lever = Some(arms.fold(self.length(key), f64::max)).filter(|&lever| lever > 0.0);
        let of_mode = |mode: LocalMode| {
            normalised(
                self.contributions(&attachment, mode.actions()),
                lever.unwrap_or(self.constraints().reach),
            )
        };
        self.local_modes(key).into_iter().flat_map(of_mode).collect()
    }

    /// The same for the directions of other nodes that move this one.
    pub(crate) fn moved_by(&self, node: usize) -> impl Iterator<Item = Contribution> {
        let constraints = self.constraints();
        let translations =
            constraints.dependents(node).iter().filter(|dependent| dependent.part == 0);
        translations.flat_map(|dependent| normalised(dependent.terms.clone(), constraints.reach))
    }
}

/// The merged contributions over the largest before merging, so that what cancels comes out small.
fn normalised(mut contributions: Vec<Contribution>, lever: f64) -> Vec<Contribution> {
    let unit = |contribution: &Contribution| [1.0, lever][contribution.part];
    let sizes = contributions
        .iter()
        .map(|contribution| vector::length(contribution.vector) / unit(contribution));
    let largest = sizes.fold(0.0, f64::max);
    merge(&mut contributions);
    contributions.retain(|contribution| {
        vector::length(contribution.vector) > NEGLIGIBLE * largest * unit(contribution)
    });
    for contribution in &mut contributions {
        contribution.vector =
            vector::times((largest * unit(contribution)).recip(), contribution.vector);
    }
    contributions
}
