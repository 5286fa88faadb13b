//! Redundancy from 12 x 12 element matrices with static condensation, which share nothing with the
//! modes of the product.

use redundancy_core::Mode;
use redundancy_model::{Direction, Kind, Member, Model};
use redundancy_testkit::reference::{self, dot};

type Square = [[f64; 12]; 12];

fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

fn pad(values: &[f64]) -> [f64; 3] {
    [values[0], values[1], values.get(2).copied().unwrap_or(0.0)]
}

fn frame(x: [f64; 3], y: Option<&[f64]>) -> [[f64; 3]; 3] {
    let unit = |v: [f64; 3]| v.map(|part| part / dot(&v, &v).sqrt());
    let x = unit(x);
    let default = if x[0].hypot(x[1]) < 1e-6 { [0.0, 1.0, 0.0] } else { cross([0.0, 0.0, 1.0], x) };
    let z = unit(cross(x, y.map_or(default, pad)));
    [x, cross(z, x), z]
}

/// Removes one degree of freedom, and returns the row r with r rᵀ taken from the matrix.
fn eliminate(k: &mut Square, at: usize) -> Option<[f64; 12]> {
    let row = (k[at][at] > 1e-9).then(|| k[at].map(|value| value / k[at][at].sqrt()))?;
    for i in 0..144 {
        k[i / 12][i % 12] -= row[i / 12] * row[i % 12];
    }
    Some(row)
}

fn local_stiffness(model: &Model, member: &Member, l: f64) -> Square {
    let section = model.sections.get(&member.section).unwrap();
    let e = section.elastic_modulus.unwrap();
    let g = section.shear_modulus.unwrap();
    let mut k = [[0.0; 12]; 12];
    let mut spring = |at: usize, value: f64| {
        k[at][at] = value;
        k[at + 6][at + 6] = value;
        k[at][at + 6] = -value;
        k[at + 6][at] = -value;
    };
    spring(0, e * section.area.unwrap() / l);
    if member.kind == Kind::Beam && model.dimension == 3 {
        spring(3, g * section.torsion_constant.unwrap() / l);
    }
    let planes = [
        ([1, 5, 7, 11], l, section.inertia_z, section.shear_area_y),
        ([2, 4, 8, 10], -l, section.inertia_y, section.shear_area_z),
    ];
    let count = if member.kind == Kind::Beam { model.dimension - 1 } else { 0 };
    for (dofs, s, inertia, area) in planes.into_iter().take(count.into()) {
        let phi = area.map_or(0.0, |area| 12.0 * e * inertia.unwrap() / (g * area * l * l));
        let near = (4.0 + phi) * l * l;
        let far = (2.0 - phi) * l * l;
        let block = [
            [12.0, 6.0 * s, -12.0, 6.0 * s],
            [6.0 * s, near, -6.0 * s, far],
            [-12.0, -6.0 * s, 12.0, -6.0 * s],
            [6.0 * s, far, -6.0 * s, near],
        ];
        let scale = e * inertia.unwrap() / (l.powi(3) * (1.0 + phi));
        for i in 0..16 {
            k[dofs[i / 4]][dofs[i % 4]] = scale * block[i / 4][i % 4];
        }
    }
    for (first, released) in [(0, &member.releases.start), (6, &member.releases.end)] {
        for &direction in released {
            eliminate(&mut k, first + direction as usize);
        }
    }
    k
}

/// Rows whose squares add up to the member's stiffness, over six directions at every node.
fn rows(model: &Model, member: &Member) -> Vec<Vec<f64>> {
    let ends = member
        .nodes
        .each_ref()
        .map(|id| model.nodes.iter().position(|node| node.id == *id).unwrap());
    let chord =
        [0, 1, 2].map(|i| pad(&model.nodes[ends[1]].at)[i] - pad(&model.nodes[ends[0]].at)[i]);
    let axes = frame(chord, member.y_axis.as_deref());
    let mut k = local_stiffness(model, member, dot(&chord, &chord).sqrt());
    let global = |local: [f64; 12]| {
        let mut row = vec![0.0; 6 * model.nodes.len()];
        for (end, direction) in
            (0..12).map(|i| (i / 6, i % 6)).filter(|&(end, at)| is_free(model, ends[end], at))
        {
            let support = model.supports.iter().find(|support| support.node == member.nodes[end]);
            let x =
                support.and_then(|support| support.x_axis.as_deref()).map_or([1.0, 0.0, 0.0], pad);
            let axis =
                frame(x, support.and_then(|support| support.y_axis.as_deref()))[direction % 3];
            row[6 * ends[end] + direction] =
                dot(&local[6 * end + direction / 3 * 3..][..3], &axes.map(|own| dot(&own, &axis)));
        }
        row
    };
    (0..12).filter_map(|at| eliminate(&mut k, at)).map(global).collect()
}

fn is_free(model: &Model, node: usize, direction: usize) -> bool {
    let holds = |support: &redundancy_model::Support| {
        support.node == model.nodes[node].id && support.fix.contains(&Direction::ALL[direction])
    };
    (model.dimension == 3 || [0, 1, 5].contains(&direction)) && !model.supports.iter().any(holds)
}

fn rank(mut rows: Vec<Vec<f64>>) -> usize {
    let mut rank = 0;
    loop {
        rows.sort_by(|a, b| dot(a, a).total_cmp(&dot(b, b)));
        let Some(pivot) = rows.pop().filter(|row| dot(row, row) > 1e-18) else { return rank };
        for row in &mut rows {
            let overlap = dot(row, &pivot) / dot(&pivot, &pivot);
            for (value, part) in row.iter_mut().zip(&pivot) {
                *value -= overlap * part;
            }
        }
        rank += 1;
    }
}

#[derive(Debug)]
pub(crate) struct Answer {
    pub dofs: usize,
    pub mechanisms: usize,
    pub redundancy: Vec<f64>,
    pub critical: Vec<bool>,
}

pub(crate) fn answer(model: &Model, with_critical: bool) -> Answer {
    let by_member: Vec<_> = model.members.iter().map(|member| rows(model, member)).collect();
    let count = |rows: Vec<Vec<f64>>| {
        let used = (0..model.nodes.len()).filter(|&at| {
            model.members.iter().any(|member| member.nodes.contains(&model.nodes[at].id))
        });
        let at_node = |node: usize| {
            let turns = rank(rows.iter().map(|row| row[6 * node + 3..][..3].to_vec()).collect());
            turns + (0..3).filter(|&direction| is_free(model, node, direction)).count()
        };
        let dofs: usize = used.map(at_node).sum();
        (dofs, dofs - rank(rows))
    };
    let (dofs, mechanisms) = count(by_member.concat());
    let modes: Vec<_> = by_member.concat().iter().map(|row| Mode::dense(row, 1.0)).collect();
    let mut diagonal = reference::diagonal(&reference::redundancy(
        6 * model.nodes.len(),
        &modes,
        dofs - mechanisms,
    ))
    .into_iter();
    let critical = |at: usize| {
        count([by_member[..at].concat(), by_member[at + 1..].concat()].concat()).1 > mechanisms
    };
    Answer {
        dofs,
        mechanisms,
        redundancy: by_member.iter().map(|rows| diagonal.by_ref().take(rows.len()).sum()).collect(),
        critical: (0..by_member.len()).filter(|_| with_critical).map(critical).collect(),
    }
}

/// Adds `factor` times the motion of the point at `arm` from a node, along or about `axis`.
fn add_motion(
    row: &mut [f64],
    node: usize,
    arm: [f64; 3],
    part: usize,
    axis: [f64; 3],
    factor: f64,
) {
    let weights = if part == 0 { [axis, cross(arm, axis)] } else { [[0.0; 3], axis] };
    for (sum, weight) in row[6 * node..][..6].iter_mut().zip(weights.concat()) {
        *sum += factor * weight;
    }
}

/// Gram-Schmidt with pivoting, on top of an orthonormal `basis`.
fn extend_basis(basis: &mut Vec<Vec<f64>>, mut vectors: Vec<Vec<f64>>) {
    let mut done = 0;
    loop {
        for vector in &mut vectors {
            for unit in basis[done..].iter().chain(basis.iter()) {
                let overlap = dot(vector, unit);
                for (value, part) in vector.iter_mut().zip(unit) {
                    *value -= overlap * part;
                }
            }
        }
        vectors.sort_by(|a, b| dot(a, a).total_cmp(&dot(b, b)));
        let Some(pivot) = vectors.pop().filter(|row| dot(row, row) > 1e-18) else { return };
        done = basis.len();
        basis.push(pivot.iter().map(|value| value / dot(&pivot, &pivot).sqrt()).collect());
    }
}

/// Every member's and spring's redundancy, with all supports and links as constraint equations on
/// six global directions at each node.
pub(crate) fn constrained(model: &Model) -> Vec<f64> {
    let number =
        |id: &redundancy_model::Id| model.nodes.iter().position(|node| node.id == *id).unwrap();
    let at = |node: usize| pad(&model.nodes[node].at);
    let between = |from: [f64; 3], to: [f64; 3]| [0, 1, 2].map(|i| to[i] - from[i]);
    let turned = |x: &Option<Vec<f64>>, y: &Option<Vec<f64>>| {
        frame(x.as_deref().map_or([1.0, 0.0, 0.0], pad), y.as_deref())
    };
    // The difference in one direction between what two nodes, or one and the ground, do at a point.
    let relative =
        |nodes: &[usize], point: [f64; 3], axes: [[f64; 3]; 3], direction: usize, factor: f64| {
            let mut row = vec![0.0; 6 * model.nodes.len()];
            for (&node, sign) in nodes.iter().zip([factor, -factor]) {
                add_motion(
                    &mut row,
                    node,
                    between(at(node), point),
                    direction / 3,
                    axes[direction % 3],
                    sign,
                );
            }
            row
        };

    let mut constraints = Vec::new();
    for node in (0..model.nodes.len()).filter(|_| model.dimension == 2) {
        constraints
            .extend([2, 3, 4].map(|direction| {
                relative(&[node], at(node), turned(&None, &None), direction, 1.0)
            }));
    }
    let held = model
        .supports
        .iter()
        .map(|one| (vec![number(&one.node)], &one.fix[..], turned(&one.x_axis, &one.y_axis)));
    let linked = model.links.iter().map(|link| {
        let directions = link.directions.as_deref().unwrap_or(&Direction::ALL);
        (
            vec![number(&link.node), number(&link.follows)],
            directions,
            turned(&link.x_axis, &link.y_axis),
        )
    });
    for (nodes, directions, axes) in held.chain(linked) {
        constraints.extend(
            directions
                .iter()
                .map(|&direction| relative(&nodes, at(nodes[0]), axes, direction as usize, 1.0)),
        );
    }

    let mut by_member: Vec<Vec<Vec<f64>>> = Vec::new();
    for member in &model.members {
        let ends = member.nodes.each_ref().map(number);
        let arms = member.offsets.arms();
        let chord = between(between(arms[1], at(ends[0])), between(arms[0], at(ends[1])));
        let axes = frame(chord, member.y_axis.as_deref());
        let mut k = local_stiffness(model, member, dot(&chord, &chord).sqrt());
        let global = |local: [f64; 12]| {
            let mut row = vec![0.0; 6 * model.nodes.len()];
            for i in 0..12 {
                add_motion(&mut row, ends[i / 6], arms[i / 6], i % 6 / 3, axes[i % 3], local[i])
            }
            row
        };
        by_member.push((0..12).filter_map(|at| eliminate(&mut k, at)).map(global).collect());
    }
    for spring in &model.springs {
        let nodes = spring.nodes.iter().map(number).collect::<Vec<_>>();
        let axes = turned(&spring.x_axis, &spring.y_axis);
        let middle = [0, 1, 2]
            .map(|i| nodes.iter().map(|&node| at(node)[i]).sum::<f64>() / nodes.len() as f64);
        let given = spring.stiffness.values().into_iter().enumerate().filter(|entry| entry.1 > 0.0);
        by_member.push(
            given
                .map(|(direction, k)| relative(&nodes, middle, axes, direction, k.sqrt()))
                .collect(),
        );
    }

    let size = 6 * model.nodes.len();
    let mut basis = Vec::new();
    let mut range = Vec::new();
    extend_basis(&mut basis, constraints);
    let held = basis.len();
    extend_basis(
        &mut basis,
        (0..size).map(|i| (0..size).map(|j| f64::from(i == j)).collect()).collect(),
    );
    let rows = by_member.concat();
    extend_basis(
        &mut range,
        basis[held..]
            .iter()
            .map(|motion| rows.iter().map(|row| dot(row, motion)).collect())
            .collect(),
    );
    let mut diagonal = (0..rows.len())
        .map(|row| 1.0 - range.iter().map(|unit| unit[row] * unit[row]).sum::<f64>());
    by_member.iter().map(|rows| diagonal.by_ref().take(rows.len()).sum()).collect()
}
