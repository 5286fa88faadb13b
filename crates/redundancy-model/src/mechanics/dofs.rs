//! The numbers of the degrees of freedom, and the rows of A in terms of them.

use super::constraints::{Contribution, merge};
use super::element::{Attachment, LocalMode, ModeKind};
use super::stiffened::spans;
use super::structure::Structure;
use crate::description::{Id, Model, Movement, Result};
use crate::math::vector::{self, NEGLIGIBLE, Six, Span, Vector, dot};
use redundancy_core::{Mode, System};
use std::ops::Range;

/// One degree of freedom: one column of A.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dof {
    /// Its node. Those that follow it by a link move with it.
    pub node: Id,
    /// Whether it is a rotation about the axis or a translation along it.
    pub rotation: bool,
    /// A unit vector in global axes.
    pub axis: Vector,
    /// The engine holds the translation or rotation times this, and the force or moment over this.
    pub scale: f64,
}

/// A node's translations or its rotations, which are numbered together.
#[derive(Clone, Copy, Debug, Default)]
pub struct Block {
    pub first: usize,
    pub span: Span,
}

impl Block {
    pub fn dofs(&self) -> Range<usize> {
        self.first..self.first + self.span.rank()
    }
}

#[derive(Clone)]
pub struct Dofs {
    /// Each node's translations and rotations.
    pub blocks: Vec<[Block; 2]>,
    /// Rotations are held times this length. That frees A of units, and so the test for mechanisms.
    pub lever: f64,
}

impl Dofs {
    /// Numbers the degrees of freedom node by node, with rotations in radians.
    pub(crate) fn new(structure: &Structure) -> Self {
        let mut next = 0;
        let mut number = |span: Span| {
            next += span.rank();
            Block { first: next - span.rank(), span }
        };
        let spans = spans(structure, &vec![true; structure.nodes.len()]);
        Self {
            blocks: spans.into_iter().map(|(_, spans)| spans.map(&mut number)).collect(),
            lever: 1.0,
        }
    }

    /// With rotations times a typical member length. A power of two changes no digit.
    pub(crate) fn without_units(self, structure: &Structure) -> Self {
        let members = structure.members();
        let logs = members.iter().map(|&key| structure.length(key).log2());
        let mean = logs.sum::<f64>() / members.len().max(1) as f64;
        Self { lever: mean.round().exp2(), ..self }
    }

    /// Fills `entries` with the forces on the degrees of freedom, in ascending order.
    pub fn fill(&self, mut contributions: Vec<Contribution>, entries: &mut Vec<(usize, f64)>) {
        let unit = |contribution: &Contribution| [1.0, self.lever][contribution.part];
        let sizes = contributions
            .iter()
            .map(|contribution| vector::length(contribution.vector) / unit(contribution));
        let zero = NEGLIGIBLE * sizes.fold(0.0, f64::max);
        merge(&mut contributions);
        entries.clear();
        for contribution in &contributions {
            let block = &self.blocks[contribution.node][contribution.part];
            let values = block
                .span
                .basis()
                .iter()
                .map(|&axis| dot(axis, contribution.vector) / unit(contribution));
            entries.extend(block.dofs().zip(values).filter(|entry| entry.1.abs() > zero));
        }
        entries.sort_unstable_by_key(|entry| entry.0);
    }

    /// Fills `entries` with a mode's row of A, in ascending order.
    pub(crate) fn fill_row(
        &self,
        structure: &Structure,
        attachment: &Attachment,
        mode: &LocalMode,
        entries: &mut Vec<(usize, f64)>,
    ) {
        if !structure.is_direct(attachment) {
            return self.fill(structure.contributions(attachment, mode.actions()), entries);
        }
        entries.clear();
        for (end, node) in attachment.ends.into_iter().enumerate() {
            let parts = [
                (mode.along, [-mode.stretch, mode.stretch][end]),
                (mode.about, mode.turns[end] / self.lever),
            ];
            for (block, (direction, factor)) in
                self.blocks[node].iter().zip(parts).filter(|part| part.1.1 != 0.0)
            {
                let cosines =
                    block.dofs().zip(block.span.basis().iter().map(|&axis| dot(axis, direction)));
                let kept = cosines.filter(|(_, cosine)| cosine.abs() > NEGLIGIBLE);
                entries.extend(kept.map(|(dof, cosine)| (dof, factor * cosine)));
            }
        }
        entries.sort_unstable_by_key(|entry| entry.0);
    }

    /// A member's rows of A with their stiffnesses.
    pub(crate) fn rows(&self, structure: &Structure, key: usize) -> Vec<Mode> {
        let attachment = structure.attachment(key);
        let row = |(index, mode): (usize, LocalMode)| {
            let mut entries = Vec::with_capacity(6);
            self.fill_row(structure, &attachment, &mode, &mut entries);
            let row = Mode::new(entries, mode.stiffness);
            if index > 0 { row.in_same_element() } else { row }
        };
        structure.local_modes(key).into_iter().enumerate().map(row).collect()
    }

    /// A node's translation (part 0) or rotation (part 1), from the values of its degrees of freedom.
    pub(crate) fn vector(&self, node: usize, part: usize, values: &[f64]) -> Vector {
        let vector = vector::combine(self.blocks[node][part].span.basis(), values);
        if part == 0 { vector } else { vector.map(|value| value / self.lever) }
    }

    /// Every node's translation and rotation, from the values of all degrees of freedom.
    pub fn motions(&self, structure: &Structure, values: &[f64]) -> Vec<Six> {
        let motion = |(node, blocks): (usize, &[Block; 2])| {
            [0, 1].map(|part| self.vector(node, part, &values[blocks[part].dofs()]))
        };
        let mut motions: Vec<_> = self.blocks.iter().enumerate().map(motion).collect();
        structure.constraints().spread(&mut motions);
        motions
    }

    /// The node and the block of each degree of freedom.
    pub(crate) fn owners(&self) -> Vec<Option<(usize, usize)>> {
        let count = self.blocks.iter().flatten().map(|block| block.dofs().end).max();
        let mut owners = vec![None; count.unwrap_or(0)];
        for (node, blocks) in self.blocks.iter().enumerate() {
            for (part, block) in blocks.iter().enumerate() {
                owners[block.dofs()].fill(Some((node, part)));
            }
        }
        owners
    }

    /// Where each degree of freedom lies.
    pub fn positions(&self, structure: &Structure) -> Vec<Vector> {
        self.owners().into_iter().flatten().map(|(node, _)| structure.nodes[node]).collect()
    }

    pub(crate) fn system(&self, structure: &Structure) -> redundancy_core::Result<System> {
        let positions = self.positions(structure);
        let mut system = System::new(positions.len())?;
        system.set_positions(positions)?;
        for &key in &structure.order {
            for mode in self.rows(structure, key).iter() {
                system.push(mode)?;
            }
        }
        Ok(system)
    }

    pub(crate) fn describe(&self, structure: &Structure) -> Vec<Dof> {
        let dof = |(dof, (node, part)): (usize, (usize, usize))| {
            let block = &self.blocks[node][part];
            let axis = block.span.basis()[dof - block.first];
            let scale = [1.0, self.lever][part];
            Dof { node: structure.node_id(node).clone(), rotation: part == 1, axis, scale }
        };
        self.owners().into_iter().flatten().enumerate().map(dof).collect()
    }

    /// A motion by degree of freedom, as movements of nodes.
    pub(crate) fn movements(
        &self,
        structure: &Structure,
        motion: &[(usize, f64)],
    ) -> Vec<Movement> {
        let owners = self.owners();
        let mut vectors = indexmap::IndexMap::<_, Vector>::new();
        for &(dof, amount) in motion {
            if let Some(&Some((node, part))) = owners.get(dof) {
                vectors.entry((node, part)).or_default()[dof - self.blocks[node][part].first] =
                    amount;
            }
        }
        vectors.sort_by(|a, _, b, _| a.1.cmp(&b.1));
        let movement = |((node, part), amounts): ((usize, usize), Vector)| {
            let direction =
                vector::unit(vector::combine(self.blocks[node][part].span.basis(), &amounts))?;
            Some(Movement { node: structure.node_id(node).clone(), rotation: part == 1, direction })
        };
        vectors.into_iter().filter_map(movement).collect()
    }
}

impl Model {
    /// Checks the model without analysing it.
    pub fn validate(&self) -> Result<()> {
        Structure::new(self.clone()).map(drop)
    }

    /// A and C. Rows follow the members and their modes; columns follow the nodes, each with its
    /// free translations and then its rotations in radians.
    pub fn system(&self) -> Result<System> {
        Structure::new(self.clone())?.system()
    }
}

impl Structure {
    /// As [`Model::system`].
    pub fn system(&self) -> Result<System> {
        Ok(Dofs::new(self).system(self)?)
    }

    /// The member and the mode of each row of A.
    pub fn mode_names(&self) -> Vec<(Id, ModeKind)> {
        let mut names = Vec::new();
        for &key in &self.order {
            names
                .extend(self.local_modes(key).iter().map(|mode| (self.id(key).clone(), mode.kind)));
        }
        names
    }

    /// What each column of A is.
    pub fn dofs(&self) -> Vec<Dof> {
        Dofs::new(self).describe(self)
    }
}
