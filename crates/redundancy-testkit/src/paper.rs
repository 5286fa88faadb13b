//! The introductory example of Krake et al. 2022, section 4.1, with the figures printed there.

use crate::Subject;
use crate::reference::{apply, assert_close, assert_matches, forces};
use redundancy_core::{Change, Engine, Method, Mode};
use std::f64::consts::{FRAC_1_SQRT_2 as HALF_ROOT, SQRT_2};

/// The paper prints three significant digits.
const PRINTED: f64 = 5.1e-4;

const EQUATION_26: [[f64; 5]; 5] = [
    [0.0, 0.0, 0.0, 0.0, 0.0],
    [0.0, 0.586, -0.414, 0.0, 0.414],
    [0.0, -0.293, 0.207, 0.0, -0.207],
    [0.0, 0.0, 0.0, 0.0, 0.0],
    [0.0, 0.293, -0.207, 0.0, 0.207],
];
const EQUATION_27: [[f64; 6]; 6] = [
    [0.178, -0.0521, -0.252, 0.0368, 0.178, 0.141],
    [-0.0737, 0.607, 0.104, -0.429, -0.0737, 0.356],
    [-0.356, 0.104, 0.503, -0.0737, -0.356, -0.282],
    [0.0368, -0.304, -0.0521, 0.215, 0.0368, -0.178],
    [0.178, -0.0521, -0.252, 0.0368, 0.178, 0.141],
    [0.141, 0.252, -0.199, -0.178, 0.141, 0.319],
];
const EQUATION_30: [[f64; 5]; 5] = [
    [0.172, 0.0, -0.243, 0.172, 0.172],
    [0.0, 0.0, 0.0, 0.0, 0.0],
    [-0.343, 0.0, 0.485, -0.343, -0.343],
    [0.172, 0.0, -0.243, 0.172, 0.172],
    [0.172, 0.0, -0.243, 0.172, 0.172],
];

pub(crate) fn system_a() -> Vec<Mode> {
    vec![
        Mode::dense(&[0.0, 1.0, 0.0, 0.0], 200.0),
        Mode::dense(&[0.0, 0.0, HALF_ROOT, HALF_ROOT], 100.0 * SQRT_2),
        Mode::dense(&[0.0, 0.0, 0.0, 1.0], 200.0),
        Mode::dense(&[-1.0, 0.0, 1.0, 0.0], 200.0),
        Mode::dense(&[0.0, 0.0, -1.0, 0.0], 200.0),
    ]
}

pub fn brace(stiffening: f64) -> Mode {
    Mode::dense(&[-HALF_ROOT, HALF_ROOT, 0.0, 0.0], stiffening * 100.0 * SQRT_2)
}

#[track_caller]
fn assert_printed<const N: usize>(engine: &Engine, printed: [[f64; N]; N]) {
    let by_column: Vec<_> = (0..N * N).map(|at| printed[at % N][at / N]).collect();
    assert_close(engine.matrix().unwrap().data(), &by_column, PRINTED);
}

pub fn equations_26_27_30_33(subject: &Subject) {
    let mut engine = subject.engine(4, &system_a());
    assert_printed(&engine, EQUATION_26);
    assert_eq!(engine.insert(2, &[brace(1.0)]).unwrap().method, Method::Update);
    assert_printed(&engine, EQUATION_27);
    assert_eq!(engine.remove(&[3]).unwrap().method, Method::Update);
    assert_printed(&engine, EQUATION_30);
    assert_eq!(engine.exchange(&[2], &system_a()[2..3]).unwrap().method, Method::Update);
    // Equation 33 repeats equation 26.
    assert_printed(&engine, EQUATION_26);
    assert_matches(&engine, 4, &system_a(), 1e-13);
}

pub fn previews_of_equations_28_and_31(subject: &Subject) {
    let mut engine = subject.engine(4, &system_a());
    let added = engine.preview(&Change::new().insert(2, [brace(1.0)])).unwrap();
    assert_close(&added, &[0, 1, 2, 3, 4, 5].map(|at| EQUATION_27[at][at]), PRINTED);
    assert_printed(&engine, EQUATION_26);

    engine.insert(2, &[brace(1.0)]).unwrap();
    let removed = engine.preview(&Change::new().remove([3])).unwrap();
    assert_close(&removed, &[0, 1, 2, 3, 4].map(|at| EQUATION_30[at][at]), PRINTED);
    assert_printed(&engine, EQUATION_27);
}

pub fn equations_1_and_3(subject: &Subject) {
    let mut engine = subject.engine(4, &system_a());
    engine.insert(2, &[brace(1.0)]).unwrap();
    let modes: Vec<_> = engine.system().iter().collect();
    let loads = [1.0, -2.0, 0.5, 3.0];
    let imposed = [0.0, 1.0, 0.0, 0.0, 0.0, 0.0];
    let elastic = |displacements: Vec<f64>| -> Vec<f64> {
        modes.iter().zip(imposed).map(|(mode, e0)| apply(mode, &displacements) - e0).collect()
    };

    let loaded = elastic(engine.displacements(&loads, &imposed).unwrap());
    assert_close(&forces(4, &modes, &loaded), &loads, 1e-12);
    let found = engine.elastic_deformations(&imposed).unwrap();
    assert_close(&found, &EQUATION_27.map(|row| -row[1]), PRINTED);
    assert_close(&found, &elastic(engine.displacements(&[0.0; 4], &imposed).unwrap()), 1e-13);
}
