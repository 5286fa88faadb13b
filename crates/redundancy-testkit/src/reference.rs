//! Answers by another route: Householder reflections, with no K and no backend.

use redundancy_core::{Engine, Matrix, Mode};

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len(), "lengths differ");
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!((found - expected).abs() <= tolerance, "entry {index} is {found}, not {expected}");
    }
}

pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

pub fn apply(mode: &Mode, vector: &[f64]) -> f64 {
    mode.entries().iter().map(|&(dof, value)| value * vector[dof]).sum()
}

/// Aᵀ C e.
pub fn forces(dofs: usize, modes: &[Mode], deformations: &[f64]) -> Vec<f64> {
    let mut forces = vec![0.0; dofs];
    for (mode, deformation) in modes.iter().zip(deformations) {
        for &(dof, value) in mode.entries() {
            forces[dof] += value * mode.stiffness() * deformation;
        }
    }
    forces
}

/// R, from the QR factorisation of C^½ A, which has the given rank. Sorted rows and pivoted
/// columns keep it accurate for any spread of stiffness.
pub fn redundancy(dofs: usize, modes: &[Mode], rank: usize) -> Matrix {
    let q = modes.len();
    let mut order: Vec<_> = (0..q).collect();
    order.sort_by(|&a, &b| modes[b].stiffness().total_cmp(&modes[a].stiffness()));
    let weights: Vec<_> = order.iter().map(|&mode| modes[mode].stiffness().sqrt()).collect();
    let mut columns = vec![vec![0.0; q]; dofs];
    for (row, &mode) in order.iter().enumerate() {
        for &(dof, a) in modes[mode].entries().iter() {
            columns[dof][row] = weights[row] * a;
        }
    }
    let mut units: Vec<Vec<f64>> =
        (0..q).map(|j| (0..q).map(|i| f64::from(i == j)).collect()).collect();

    for step in 0..rank {
        let size = |column: &Vec<f64>| dot(&column[step..], &column[step..]);
        let pivot =
            (0..columns.len()).max_by(|&a, &b| size(&columns[a]).total_cmp(&size(&columns[b])));
        let mut normal = columns.swap_remove(pivot.expect("the rank is at most n")).split_off(step);
        normal[0] += dot(&normal, &normal).sqrt().copysign(normal[0]);
        let scale = 2.0 / dot(&normal, &normal);
        for column in columns.iter_mut().chain(&mut units) {
            let overlap = scale * dot(&normal, &column[step..]);
            for (value, n) in column[step..].iter_mut().zip(&normal) {
                *value -= overlap * n;
            }
        }
    }
    let mut matrix = Matrix::zeros(q, q).expect("a small matrix fits");
    for (i, j) in (0..q).flat_map(|i| (0..q).map(move |j| (i, j))) {
        matrix[(order[i], order[j])] =
            dot(&units[i][rank..], &units[j][rank..]) * weights[j] / weights[i];
    }
    matrix
}

pub fn diagonal(matrix: &Matrix) -> Vec<f64> {
    (0..matrix.shape().0).map(|at| matrix[(at, at)]).collect()
}

/// Checks every way of reading `engine` against these modes.
#[track_caller]
pub fn assert_matches(engine: &Engine, dofs: usize, modes: &[Mode], tolerance: f64) {
    assert_eq!(engine.system().iter().collect::<Vec<_>>(), modes);
    assert_eq!((engine.dofs(), engine.indeterminacy()), (dofs, modes.len() - dofs));
    let expected = redundancy(dofs, modes, dofs);
    assert_close(&engine.diagonal(), &diagonal(&expected), tolerance);
    assert_close(engine.matrix().unwrap().data(), expected.data(), tolerance);

    let picked = [modes.len() - 1, 0, modes.len() / 2];
    let block = engine.block(&picked, &picked[..2]).unwrap();
    for (i, &mode) in picked.iter().enumerate() {
        assert_eq!(engine.mode(mode).unwrap(), modes[mode]);
        assert_close(&engine.column(mode).unwrap(), expected.column(mode), tolerance);
        let found = [engine.entry(mode, mode).unwrap(), block[(i, 1)]];
        assert_close(&found, &[expected[(mode, mode)], expected[(mode, 0)]], tolerance);
    }

    let flexibility = engine.flexibility().unwrap();
    for dof in 0..dofs {
        let strains: Vec<_> =
            modes.iter().map(|mode| apply(mode, flexibility.column(dof))).collect();
        let unit: Vec<_> = (0..dofs).map(|other| f64::from(other == dof)).collect();
        assert_close(&forces(dofs, modes, &strains), &unit, tolerance);
    }
}

/// The paper's cube as rows: five bars at each free node of a k x k x k grid.
pub fn cube(k: usize) -> Vec<Mode> {
    let first_dof =
        |p: [usize; 3]| (!p.contains(&0)).then(|| 3 * (p[0] - 1 + k * (p[1] - 1 + k * (p[2] - 1))));
    let mut modes = Vec::new();
    for index in 0..k * k * k {
        let node = [index % k + 1, index / k % k + 1, index / (k * k) + 1];
        for step in [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1]] {
            let length = (step.iter().sum::<usize>() as f64).sqrt();
            let ends = [(node, 1.0), ([0, 1, 2].map(|axis| node[axis] - step[axis]), -1.0)];
            let ends = ends.into_iter().filter_map(|(at, sign)| Some((first_dof(at)?, sign)));
            let entries = ends.flat_map(|(dof, sign)| {
                (0..3).map(move |axis| (dof + axis, sign * step[axis] as f64 / length))
            });
            modes.push(Mode::new(entries, 1.0 / length));
        }
    }
    modes
}
