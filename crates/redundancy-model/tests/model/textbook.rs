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
    (0..144).for_each(|i| k[i / 12][i % 12] -= row[i / 12] * row[i % 12]);
    Some(row)
}

fn local_stiffness(model: &Model, member: &Member, l: f64) -> Square {
    let section = model.sections.get(&member.section).unwrap();
    let (e, g) = (section.elastic_modulus.unwrap(), section.shear_modulus.unwrap());
    let mut k = [[0.0; 12]; 12];
    let mut spring = |at: usize, value: f64| {
        (k[at][at], k[at + 6][at + 6], k[at][at + 6], k[at + 6][at]) =
            (value, value, -value, -value);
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
        let (near, far) = ((4.0 + phi) * l * l, (2.0 - phi) * l * l);
        let block = [
            [12.0, 6.0 * s, -12.0, 6.0 * s],
            [6.0 * s, near, -6.0 * s, far],
            [-12.0, -6.0 * s, 12.0, -6.0 * s],
            [6.0 * s, far, -6.0 * s, near],
        ];
        let scale = e * inertia.unwrap() / (l.powi(3) * (1.0 + phi));
        (0..16).for_each(|i| k[dofs[i / 4]][dofs[i % 4]] = scale * block[i / 4][i % 4]);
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
            row.iter_mut().zip(&pivot).for_each(|(value, part)| *value -= overlap * part);
        }
        rank += 1;
    }
}

#[derive(Debug)]
pub struct Answer {
    pub dofs: usize,
    pub mechanisms: usize,
    pub redundancy: Vec<f64>,
    pub critical: Vec<bool>,
}

pub fn answer(model: &Model, with_critical: bool) -> Answer {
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
