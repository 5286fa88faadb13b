//! What an optimiser needs of a structure: its rows for other coordinates, and how they change.

use super::Analysis;
use crate::description::Id;
use crate::math::spatial::NodeTree;
use crate::math::vector::{self, GLOBAL, Six, Vector, cross, dot, padded};
use crate::mechanics::constraints::Contribution;
use crate::mechanics::dofs::Dofs;
use crate::mechanics::element::LocalMode;
use crate::mechanics::placement::ElementKind;
use crate::mechanics::precision::Precision;
use crate::mechanics::{ModeKind, Structure};
use redundancy_core::algebra::Rows;
use std::ops::Range;

/// A copy of a structure whose nodes can be moved, for optimisers.
///
/// Members are named by their position in the model, and nodes by theirs.
#[derive(Clone)]
#[doc(hidden)]
pub struct Skeleton {
    structure: Structure,
    dofs: Dofs,
}

impl Skeleton {
    /// Its degrees of freedom are the engine's, until it is moved.
    pub fn of(analysis: &Analysis) -> Self {
        Self {
            structure: analysis.assembly.structure.clone(),
            dofs: analysis.assembly.dofs.clone(),
        }
    }

    /// Puts every node in a new place. Returns whether every member is still valid.
    pub fn move_to(&mut self, points: &[Vector]) -> bool {
        let structure = &mut self.structure;
        for (node, point) in structure.nodes.values_mut().zip(points) {
            *node = *point;
        }
        structure.constraints.take();
        let is_valid = |key: usize| {
            let hint =
                structure.member(key).and_then(|member| member.y_axis.as_deref()).map(padded);
            vector::axes(structure.chord(key), hint).is_some()
        };
        if !structure.members().iter().all(|&key| is_valid(key)) {
            return false;
        }
        self.dofs = Dofs { lever: self.dofs.lever, ..Dofs::new(structure) };
        true
    }

    /// Where the nodes are.
    pub fn points(&self) -> Vec<Vector> {
        self.structure.nodes.values().copied().collect()
    }

    /// The node that stands for this one.
    pub fn node_number(&self, id: &Id) -> Option<usize> {
        self.structure.nodes.get_index_of(self.structure.joins.kept(id))
    }

    /// Where each degree of freedom lies.
    pub fn dof_points(&self) -> Vec<Vector> {
        self.dofs.positions(&self.structure)
    }

    /// The number of bars and beams. The springs come after them.
    pub fn members(&self) -> usize {
        self.structure.members().len()
    }

    /// A member's or a spring's nodes.
    pub fn ends(&self, position: usize) -> [usize; 2] {
        self.structure.ends(self.structure.order[position])
    }

    /// A member's length.
    pub fn length(&self, position: usize) -> f64 {
        self.structure.length(self.structure.order[position])
    }

    /// A member's local axes.
    pub fn axes(&self, position: usize) -> vector::Axes {
        self.structure.axes(self.structure.order[position])
    }

    /// The rows of each member and spring.
    pub fn modes(&self) -> Vec<Range<usize>> {
        self.structure.order.iter().map(|&key| self.structure.modes(key)).collect()
    }

    /// A typical member's length, and how far each node may be off.
    pub fn length_and_uncertainty(&self) -> [f64; 2] {
        let precision = Precision::of(&self.structure);
        [precision.typical_length, precision.uncertainty(&self.structure)]
    }

    /// Finds the nodes within a radius of a segment, along each axis.
    pub fn node_finder(&self) -> impl Fn([Vector; 2], f64) -> Vec<usize> + use<> {
        let tree = NodeTree::new(self.structure.nodes.values().copied());
        move |segment, radius| tree.near(segment, radius).collect()
    }

    /// The row of A of a new bar.
    pub fn bar_row(&self, ends: [usize; 2]) -> Vec<(usize, f64)> {
        let [start, end] = ends.map(|node| self.structure.nodes[node]);
        let along = vector::unit(vector::difference(end, start)).unwrap_or_default();
        let mut contributions = Vec::new();
        let mut entries = Vec::new();
        for (node, sign) in ends.into_iter().zip([-1.0, 1.0]) {
            self.structure.constraints().pass_on(
                node,
                [vector::times(sign, along), [0.0; 3]],
                &mut contributions,
            );
        }
        self.dofs.fill(contributions, &mut entries);
        entries
    }

    /// Every node's translation under a motion of the degrees of freedom.
    pub fn translations(&self, motion: &[f64]) -> Vec<Vector> {
        self.dofs.motions(&self.structure, motion).into_iter().map(|[shift, _]| shift).collect()
    }

    /// A and C, with zeros written out so that the rows of a member share their columns. If
    /// `may_turn`, those are all the columns that it would have in any direction.
    pub fn rows(&self, may_turn: bool) -> Rows {
        let mut rows = Rows::default();
        let mut columns = Vec::new();
        for &key in &self.structure.order {
            let modes = self.dofs.rows(&self.structure, key);
            columns.clear();
            columns.extend(modes.iter().flat_map(|mode| mode.entries()).map(|entry| entry.0));
            if may_turn {
                columns.extend(
                    self.reached(key).flat_map(|(node, part)| self.dofs.blocks[node][part].dofs()),
                );
            }
            columns.sort_unstable();
            columns.dedup();
            for (index, mode) in modes.iter().enumerate() {
                let mut entries = mode.entries().iter().peekable();
                let value = |&dof: &usize| {
                    (dof, entries.next_if(|entry| entry.0 == dof).map_or(0.0, |entry| entry.1))
                };
                rows.push(columns.iter().map(value), mode.stiffness(), index > 0);
            }
        }
        rows
    }

    /// The nodes and parts whose motion reaches a member's ends.
    fn reached(&self, key: usize) -> impl Iterator<Item = (usize, usize)> {
        let parts = if self.structure.placements[key].shape == ElementKind::Bar { 1 } else { 2 };
        self.structure.ends(key).into_iter().flat_map(move |node| {
            let dependents = self
                .structure
                .constraints()
                .dependents(node)
                .iter()
                .filter(move |one| one.part < parts);
            let followed = dependents.flat_map(|one| &one.terms).map(|term| (term.node, term.part));
            (0..parts).map(move |part| (node, part)).chain(followed)
        })
    }

    fn motion(&self, node: usize, value: &impl Fn(usize) -> f64) -> Six {
        let own = |node: usize, part: usize| {
            let mut values = [0.0; 3];
            for (slot, dof) in values.iter_mut().zip(self.dofs.blocks[node][part].dofs()) {
                *slot = value(dof);
            }
            self.dofs.vector(node, part, &values)
        };
        let mut motion = [own(node, 0), own(node, 1)];
        for dependent in self.structure.constraints().dependents(node) {
            let amounts = dependent
                .terms
                .iter()
                .map(|&Contribution { node, part, vector }| dot(vector, own(node, part)));
            vector::add(&mut motion[dependent.part], amounts.sum(), dependent.axis);
        }
        motion
    }

    /// The gradient of Σ B_md S_md by a member's chord, where `weight` gives S by mode and degree of freedom.
    ///
    /// Moving the end by δ lengthens the member by x·δ, and turns its axes by x × δ / L and by the roll
    /// that keeps its section to its rule.
    pub fn chord_gradient(&self, position: usize, weight: impl Fn(usize, usize) -> f64) -> Vector {
        let structure = &self.structure;
        let key = self.structure.order[position];
        let attachment = structure.attachment(key);
        let axes @ [x, ..] = structure.axes(key);
        let mut by_turning = [0.0; 3];
        let mut by_length = 0.0;
        for (index, mode) in structure.local_modes(key).into_iter().enumerate() {
            let LocalMode { along, stretch, about, turns, .. } = mode;
            let [start, end] = attachment
                .at_ends(attachment.ends.map(|node| self.motion(node, &|dof| weight(index, dof))));
            let shift = vector::difference(end[0], start[0]);
            let turn = vector::combine(&[start[1], end[1]], &turns);
            let slide = stretch * dot(along, shift);
            let root = mode.stiffness.sqrt();
            vector::add(&mut by_turning, root * stretch, cross(along, shift));
            vector::add(&mut by_turning, root, cross(about, turn));
            let shear_lever = if mode.kind == ModeKind::Axial { 0.0 } else { slide };
            by_length +=
                root * (mode.length_exponent / 2.0 * (slide + dot(about, turn)) - shear_lever);
        }
        let parts = [x, cross(by_turning, x), self.roll(key, axes)];
        vector::combine(
            &parts,
            &[by_length, 1.0, dot(by_turning, x)].map(|rate| rate / structure.length(key)),
        )
    }

    /// L times the gradient of the angle about x.
    fn roll(&self, key: usize, [x, y, z]: vector::Axes) -> Vector {
        match self.structure.member(key).and_then(|member| member.y_axis.as_deref()).map(padded) {
            // z stays at right angles to the given vector.
            Some(hint) => vector::times(-dot(x, hint) / dot(y, hint), z),
            // y stays level.
            None if dot(z, GLOBAL[2]) > 1e-6 => vector::times(x[2] / z[2], y),
            None => [0.0; 3],
        }
    }

    /// The nodes that a change of shape must leave: those that are held or constrained, those without a
    /// member, and those whose moving would give a hinge a rotation that it does not have now.
    pub fn fixed_nodes(&self) -> Vec<bool> {
        let structure = &self.structure;
        let mut beams = vec![0; structure.nodes.len()];
        let mut is_fixed = vec![true; structure.nodes.len()];
        let turned_ends = |key: usize| {
            let modes = structure.local_modes(key);
            let ends = structure.ends(key).into_iter().enumerate();
            ends.filter(move |(end, _)| modes.iter().any(|mode| mode.turns[*end] != 0.0))
                .map(|end| end.1)
        };
        for &key in structure.members() {
            for node in structure.ends(key) {
                is_fixed[node] = false;
            }
            for node in turned_ends(key) {
                beams[node] += 1;
            }
        }
        let is_partial = |node: usize| {
            beams[node] > 1
                && self.dofs.blocks[node][1].span.rank() < structure.free(node)[1].rank()
        };
        for &key in &structure.order {
            if structure.member(key).is_none() || turned_ends(key).any(is_partial) {
                for node in structure.ends(key) {
                    is_fixed[node] = true;
                }
            }
        }
        for (node, is_fixed) in is_fixed.iter_mut().enumerate() {
            let is_held =
                structure.support_of(node).is_some_and(|held| !held.support.fix.is_empty());
            *is_fixed |= is_held || structure.constraints().contains(node);
        }
        is_fixed
    }
}
