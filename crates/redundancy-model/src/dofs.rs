//! Which degrees of freedom the nodes have, and the rows of A in terms of them.

use crate::element::LocalMode;
use crate::structure::Structure;
use crate::vector::{self, NEGLIGIBLE, Span, Vector, dot};
use crate::{Id, Kind, Movement};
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
    pub lever: f64,
}

/// Widens the span of a node's rotations by those of the `free` ones that one end of a member stiffens.
fn stiffen(span: &mut Span, free: Span, structure: &Structure, key: usize, end: usize) {
    if span.rank() == free.rank() || structure.member(key).kind == Kind::Bar {
        return;
    }
    for mode in structure.local_modes(key).iter().filter(|mode| mode.turns[end] != 0.0) {
        span.include_beyond(free.inside(mode.about), structure.slack(key));
    }
}

/// The beams at each node, for asking which rotations the node has without one of them.
pub(crate) struct Joints<'a> {
    structure: &'a Structure,
    /// The key and the end of each.
    beams_at: Vec<Vec<(usize, usize)>>,
}

impl<'a> Joints<'a> {
    pub fn new(structure: &'a Structure) -> Self {
        let mut beams_at = vec![Vec::new(); structure.nodes.len()];
        for &key in structure.order.iter().filter(|&&key| structure.member(key).kind != Kind::Bar) {
            for (end, node) in structure.ends(key).into_iter().enumerate() {
                beams_at[node].push((key, end));
            }
        }
        Self { structure, beams_at }
    }

    pub fn rotations(&self, node: usize, without: Option<usize>) -> Span {
        let mut span = Span::default();
        if !self.beams_at[node].is_empty() {
            let free = self.structure.unsupported(node)[1];
            for &(key, end) in self.beams_at[node].iter().filter(|beam| Some(beam.0) != without) {
                stiffen(&mut span, free, self.structure, key, end);
            }
        }
        span
    }

    /// How many rotations cease to be degrees of freedom without this member.
    pub fn rotations_stiffened_alone(&self, key: usize) -> usize {
        let rank = |node, without| self.rotations(node, without).rank();
        let lost = |node| rank(node, None).saturating_sub(rank(node, Some(key)));
        self.structure.ends(key).map(lost).iter().sum()
    }
}

/// The degrees of freedom of each marked node: its free translations, and those free rotations
/// that a member stiffens. A node without members has none.
pub(crate) fn spans(structure: &Structure, marked: &[bool]) -> Vec<(usize, [Span; 2])> {
    let nodes: Vec<_> = (0..marked.len()).filter(|&node| marked[node]).collect();
    let free: Vec<_> = nodes.iter().map(|&node| structure.unsupported(node)).collect();
    let mut found = vec![[Span::default(); 2]; nodes.len()];
    for key in structure.members_at(marked) {
        for (end, node) in structure.ends(key).into_iter().enumerate() {
            let Ok(at) =
                (if nodes.len() == marked.len() { Ok(node) } else { nodes.binary_search(&node) })
            else {
                continue;
            };
            found[at][0] = free[at][0];
            stiffen(&mut found[at][1], free[at][1], structure, key, end);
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
        let log_length = |&key: &usize| structure.length(key).log2();
        let mean = structure.order.iter().map(log_length).sum::<f64>()
            / structure.order.len().max(1) as f64;
        Self { lever: mean.round().exp2(), ..self }
    }

    /// Fills `entries` with a mode's row of A, in ascending order.
    pub fn fill_row(&self, ends: [usize; 2], mode: &LocalMode, entries: &mut Vec<(usize, f64)>) {
        entries.clear();
        for (end, node) in ends.into_iter().enumerate() {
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
    pub fn rows(&self, structure: &Structure, key: usize) -> Vec<Mode> {
        let row = |(index, mode): (usize, LocalMode)| {
            let mut entries = Vec::with_capacity(6);
            self.fill_row(structure.ends(key), &mode, &mut entries);
            let row = Mode::new(entries, mode.stiffness);
            if index > 0 { row.in_same_element() } else { row }
        };
        structure.local_modes(key).into_iter().enumerate().map(row).collect()
    }

    /// A node's translation (part 0) or rotation (part 1), from the values of its degrees of freedom.
    pub fn vector(&self, node: usize, part: usize, values: &[f64]) -> Vector {
        let vector = vector::combine(self.blocks[node][part].span.basis(), values);
        if part == 0 { vector } else { vector.map(|value| value / self.lever) }
    }

    /// The node and the block of each degree of freedom.
    pub fn owners(&self) -> Vec<Option<(usize, usize)>> {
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

    pub fn system(&self, structure: &Structure) -> redundancy_core::Result<System> {
        let positions = self.positions(structure);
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
