//! Near mechanisms in which one node moves or turns alone. They are the commonest by far, and a
//! model may have thousands.

use super::kinematics::{Gradients, Kinematics, Weakness};
use crate::math::eigen::eigenpairs;
use redundancy_core::algebra::{Rows, pivots_of};

/// A node's translations or its rotations, if they have weaknesses.
pub(super) struct WeakNode {
    pub weaknesses: Vec<Weakness>,
    /// As many degrees of freedom. Holding them stops all.
    pub held: Vec<usize>,
}

/// For each node and part, its 3 x 3 block of BᵀB.
fn blocks_of<'a>(
    rows: impl Iterator<Item = redundancy_core::algebra::Row<'a>>,
    kinematics: &Kinematics<'_>,
    owners: &[Option<(usize, usize)>],
) -> Vec<[[[f64; 3]; 3]; 2]> {
    let blocks = &kinematics.dofs.blocks;
    let mut found = vec![[[[0.0; 3]; 3]; 2]; blocks.len()];
    for row in rows {
        for (i, left) in row.weighted() {
            let Some((node, part)) = owners[i] else { continue };
            let block = blocks[node][part];
            for (j, right) in row.weighted().filter(|entry| block.dofs().contains(&entry.0)) {
                found[node][part][i - block.first][j - block.first] += left * right;
            }
        }
    }
    found
}

pub(super) fn weak_nodes(kinematics: &Kinematics<'_>) -> Vec<WeakNode> {
    let Kinematics { structure, dofs, parts, strain, turning, .. } = kinematics;
    let owners = dofs.owners();
    let [stiffness, turning] =
        [strain, turning].map(|rows| blocks_of(Rows::iter(rows), kinematics, &owners));
    let springs = blocks_of(kinematics.springs().map(|row| strain.get(row)), kinematics, &owners);
    let mut parts_at = vec![Vec::new(); structure.nodes.len()];
    for (position, part) in parts.iter().enumerate() {
        let ends = if part.ends[0] == part.ends[1] { &part.ends[..1] } else { &part.ends[..] };
        for &node in ends.iter() {
            parts_at[node].push(position);
        }
    }

    let mut found = Vec::new();
    let mut gradients = Gradients::new(structure);
    // A constrained node does not move alone.
    let nodes = (0..dofs.blocks.len()).filter(|&node| !structure.constraints().contains(node));
    for (node, part) in nodes.flat_map(|node| [(node, 0), (node, 1)]) {
        let block = dofs.blocks[node][part];
        let size = dofs.blocks[node][part].span.rank();
        let matrix = stiffness[node][part][..size].iter().flat_map(|row| &row[..size]).copied();
        let explained: f64 = (0..size).map(|at| turning[node][part][at][at]).sum();
        let mut weaknesses = Vec::new();
        let mut directions = Vec::new();
        for (_, direction) in eigenpairs(matrix.collect(), size)
            .into_iter()
            .filter(|pair| pair.0 <= 4.0 * explained + 1e-15 * stiffness[node][part][0][0])
        {
            let mut moved = [[0.0; 3]; 2];
            moved[part] = dofs.vector(node, part, &direction);
            let motion = |other: usize| if other == node { moved } else { [[0.0; 3]; 2] };
            let in_springs =
                (0..size).map(|at| springs[node][part][at][at] * direction[at].powi(2));
            let around = parts_at[node].iter().copied();
            let distance = kinematics.distance(around, motion, in_springs.sum(), &mut gradients);
            if distance <= kinematics.uncertainty {
                weaknesses.push(Weakness {
                    motion: block.dofs().zip(direction.clone()).collect(),
                    distance,
                });
                directions.push(direction);
            }
        }
        if !directions.is_empty() {
            let held = pivots_of(directions).into_iter().map(|at| block.first + at).collect();
            found.push(WeakNode { weaknesses, held });
        }
    }
    found
}
