//! Which degrees of freedom the nodes have, and the rows of A in terms of them.

use crate::element::LocalMode;
use crate::structure::Structure;
use crate::vector::{self, GLOBAL, NEGLIGIBLE, Span, Vector, dot};
use crate::{Direction, Id, Kind, Movement};
use redundancy_core::{Mode, System};
use std::ops::Range;

/// One degree of freedom: one column of A.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dof {
    /// Its node.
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
pub(crate) struct Block {
    pub first: usize,
    pub span: Span,
}

impl Block {
    pub fn dofs(&self) -> Range<usize> {
        self.first..self.first + self.span.rank()
    }
}

#[derive(Clone)]
pub(crate) struct Dofs {
    /// Each node's translations and rotations.
    pub blocks: Vec<[Block; 2]>,
    /// Rotations are held times this length. That frees A of units, and so the test for mechanisms.
    lever: f64,
}

/// The directions that a node's support leaves free: translations, then rotations.
pub(crate) fn unsupported(structure: &Structure, node: usize) -> [Span; 2] {
    let support = structure.supports.get(structure.node_id(node));
    let (fix, axes) = support.map_or((&[][..], GLOBAL), |(support, axes)| (&support.fix, *axes));
    let is_free = |direction: &Direction| {
        direction.exists_in(structure.dimension) && !fix.contains(direction)
    };
    [0, 3].map(|first| {
        Span::of((0..3).filter(|at| is_free(&Direction::ALL[first + at])).map(|at| axes[at]))
    })
}

/// The axes about which a member's modes stiffen one of its ends.
pub(crate) fn stiffened_axes(modes: &[LocalMode], end: usize) -> impl Iterator<Item = Vector> {
    modes.iter().filter(move |mode| mode.turns[end] != 0.0).map(|mode| mode.about)
}

/// The degrees of freedom of each marked node: its free translations, and those free rotations
/// that a member stiffens. A node without members has none.
pub(crate) fn spans(structure: &Structure, marked: &[bool]) -> Vec<(usize, [Span; 2])> {
    let nodes: Vec<_> = (0..marked.len()).filter(|&node| marked[node]).collect();
    let free: Vec<_> = nodes.iter().map(|&node| unsupported(structure, node)).collect();
    let mut found = vec![[Span::default(); 2]; nodes.len()];
    for key in structure.members_at(marked) {
        let modes = if structure.member(key).kind == Kind::Bar {
            Vec::new()
        } else {
            structure.local_modes(key)
        };
        for (end, node) in structure.links[key].ends.into_iter().enumerate() {
            let Ok(at) =
                (if nodes.len() == marked.len() { Ok(node) } else { nodes.binary_search(&node) })
            else {
                continue;
            };
            found[at][0] = free[at][0];
            stiffened_axes(&modes, end)
                .for_each(|axis| found[at][1].include(free[at][1].project(axis)));
        }
    }
    // The support's own axes keep A sparser, and read better.
    for (found, free) in
        found.iter_mut().zip(free).filter(|(found, free)| found[1].rank() == free[1].rank())
    {
        found[1] = free[1];
    }
    nodes.into_iter().zip(found).collect()
}

impl Dofs {
    /// Numbers the degrees of freedom node by node, with rotations in radians.
    pub fn new(structure: &Structure) -> Self {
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
    pub fn without_units(self, structure: &Structure) -> Self {
        let log_length = |&key: &usize| {
            let [start, end] = structure.links[key].ends.map(|node| structure.nodes[node]);
            vector::length(vector::difference(end, start)).log2()
        };
        let mean = structure.order.iter().map(log_length).sum::<f64>()
            / structure.order.len().max(1) as f64;
        Self { lever: mean.round().exp2(), ..self }
    }

    /// A member's rows of A with their stiffnesses.
    pub fn rows(&self, structure: &Structure, key: usize) -> Vec<Mode> {
        let row = |(index, mode): (usize, LocalMode)| {
            let mut entries = Vec::with_capacity(6);
            for (end, node) in structure.links[key].ends.into_iter().enumerate() {
                let parts = [
                    (mode.along, [-mode.stretch, mode.stretch][end]),
                    (mode.about, mode.turns[end] / self.lever),
                ];
                for (block, (direction, factor)) in
                    self.blocks[node].iter().zip(parts).filter(|part| part.1.1 != 0.0)
                {
                    let cosines = block
                        .dofs()
                        .zip(block.span.basis().iter().map(|&axis| dot(axis, direction)));
                    let kept = cosines.filter(|(_, cosine)| cosine.abs() > NEGLIGIBLE);
                    entries.extend(kept.map(|(dof, cosine)| (dof, factor * cosine)));
                }
            }
            let row = Mode::new(entries, mode.stiffness);
            if index > 0 { row.in_same_element() } else { row }
        };
        structure.local_modes(key).into_iter().enumerate().map(row).collect()
    }

    /// The node and the block of each degree of freedom.
    fn owners(&self) -> Vec<Option<(usize, usize)>> {
        let count = self.blocks.iter().flatten().map(|block| block.dofs().end).max();
        let mut owners = vec![None; count.unwrap_or(0)];
        for (node, blocks) in self.blocks.iter().enumerate() {
            for (part, block) in blocks.iter().enumerate() {
                owners[block.dofs()].fill(Some((node, part)));
            }
        }
        owners
    }

    pub fn system(&self, structure: &Structure) -> redundancy_core::Result<System> {
        let positions: Vec<_> =
            self.owners().into_iter().flatten().map(|(node, _)| structure.nodes[node]).collect();
        let mut system = System::new(positions.len())?;
        system.set_positions(positions)?;
        for &key in &structure.order {
            self.rows(structure, key).iter().try_for_each(|mode| system.push(mode))?;
        }
        Ok(system)
    }

    pub fn describe(&self, structure: &Structure) -> Vec<Dof> {
        let dof = |(dof, (node, part)): (usize, (usize, usize))| {
            let block = &self.blocks[node][part];
            let (axis, scale) = (block.span.basis()[dof - block.first], [1.0, self.lever][part]);
            Dof { node: structure.node_id(node).clone(), rotation: part == 1, axis, scale }
        };
        self.owners().into_iter().flatten().enumerate().map(dof).collect()
    }

    /// A motion by degree of freedom, as movements of nodes.
    pub fn movements(&self, structure: &Structure, motion: &[(usize, f64)]) -> Vec<Movement> {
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
