//! Checks of timed results against the harness's own copy of A and C, in plain loops.

use fastrand::Rng;
use redundancy_core::{DenseBackend, Engine, Matrix, Mode, Result, System, recompute_as_paper};

const TOLERANCE: f64 = 1e-9;
/// However badly conditioned a model is, more than this is wrong.
const LOOSEST: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Check {
    /// Never NaN: that counts as infinite.
    pub error: f64,
    pub tolerance: f64,
}

fn worst(errors: impl IntoIterator<Item = f64>) -> f64 {
    errors.into_iter().fold(0.0, |worst, error| {
        if error.is_nan() { f64::INFINITY } else { worst.max(error.abs()) }
    })
}

fn check(error: f64, expected_rounding: f64) -> Check {
    Check { error, tolerance: (TOLERANCE + 1000.0 * expected_rounding).min(LOOSEST) }
}

/// A random e₀, scaled so that each mode holds about the same energy, and the loads Aᵀ C e₀.
fn probe(dofs: usize, modes: &[Mode], rng: &mut Rng) -> (Vec<f64>, Vec<f64>) {
    let imposed: Vec<_> =
        modes.iter().map(|mode| (2.0 * rng.f64() - 1.0) / mode.stiffness().sqrt()).collect();
    let mut loads = vec![0.0; dofs];
    for (mode, imposed) in modes.iter().zip(&imposed) {
        mode.entries()
            .iter()
            .for_each(|&(dof, value)| loads[dof] += value * mode.stiffness() * imposed);
    }
    (imposed, loads)
}

/// With d = K⁻¹ Aᵀ C e₀, the deformations A d - e₀ must be in equilibrium, which tests every entry
/// of K⁻¹, and must equal -R e₀, which tests every entry of R.
fn probe_error(modes: &[Mode], imposed: &[f64], displacements: &[f64], elastic: &[f64]) -> f64 {
    let (mut imbalance, mut scale) =
        (vec![0.0; displacements.len()], vec![0.0; displacements.len()]);
    let mut errors = Vec::with_capacity(modes.len());
    for ((mode, imposed), elastic) in modes.iter().zip(imposed).zip(elastic) {
        let strain =
            mode.entries().iter().map(|&(dof, value)| value * displacements[dof]).sum::<f64>()
                - imposed;
        errors.push((strain - elastic) * mode.stiffness().sqrt());
        for &(dof, value) in mode.entries() {
            imbalance[dof] += value * mode.stiffness() * strain;
            scale[dof] += value.abs() * mode.stiffness().sqrt();
        }
    }
    worst(
        errors
            .into_iter()
            .chain(imbalance.iter().zip(scale).map(|(imbalance, scale)| imbalance / scale)),
    )
}

pub(super) fn engine(engine: &Engine, modes: &[Mode], rng: &mut Rng) -> Result<Check> {
    let (imposed, loads) = probe(engine.dofs(), modes, rng);
    let probed = probe_error(
        modes,
        &imposed,
        &engine.apply_flexibility(&loads)?,
        &engine.elastic_deformations(&imposed)?,
    );

    // diag R is kept apart from R: its sum is known, and a few entries are compared with their columns.
    let diagonal = engine.diagonal();
    let trace = (diagonal.iter().sum::<f64>() - (modes.len() - engine.dofs()) as f64)
        / (modes.len() as f64).sqrt();
    let sampled = [(); 2].map(|()| rng.usize(..modes.len()));
    let columns = engine.columns(&sampled)?;
    let entries =
        sampled.iter().enumerate().map(|(index, &mode)| columns[(mode, index)] - diagonal[mode]);
    Ok(check(worst(entries.chain([probed, trace])), engine.rounding()))
}

/// K⁻¹ and R as the paper's recomputation returns them.
pub(super) fn matrices(system: &System, (flexibility, redundancy): &(Matrix, Matrix)) -> Check {
    let times = |matrix: &Matrix, factor: f64, vector: &[f64]| {
        let mut product = vec![0.0; vector.len()];
        for (col, value) in vector.iter().enumerate() {
            product
                .iter_mut()
                .zip(matrix.column(col))
                .for_each(|(sum, entry)| *sum += factor * value * entry);
        }
        product
    };
    let modes: Vec<_> = system.iter().collect();
    let (imposed, loads) = probe(system.dofs(), &modes, &mut Rng::with_seed(2));
    let error = probe_error(
        &modes,
        &imposed,
        &times(flexibility, 1.0, &loads),
        &times(redundancy, -1.0, &imposed),
    );
    let loss = |mode: &Mode| {
        worst(
            mode.entries()
                .iter()
                .map(|&(dof, a)| mode.stiffness() * a * a * flexibility[(dof, dof)]),
        )
    };
    check(error, 4.0 * f64::EPSILON * worst(modes.iter().map(loss)))
}

/// The whole of R against equation 4.
pub(super) fn every_entry(
    engine: &Engine,
    modes: &[Mode],
    backend: &dyn DenseBackend,
) -> Result<Check> {
    let (_, expected) = recompute_as_paper(&System::from_modes(engine.dofs(), modes)?, backend)?;
    let weights: Vec<_> = modes.iter().map(|mode| mode.stiffness().sqrt()).collect();
    let found = engine.matrix()?;
    let in_column = |col: usize| {
        let pairs = found.column(col).iter().zip(expected.column(col)).zip(&weights);
        worst(pairs.map(|((found, expected), weight)| (found - expected) * weight / weights[col]))
    };
    Ok(check(worst((0..modes.len()).map(in_column)), engine.rounding()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use redundancy_faer::Faer;

    #[test]
    fn one_wrong_entry_or_a_stale_result_is_caught() {
        let system = redundancy_model::examples::cube(3).system().unwrap();
        let passes = |check: Check| check.error <= check.tolerance;
        let fresh = || recompute_as_paper(&system, &Faer::default()).unwrap();
        assert!(passes(matrices(&system, &fresh())));
        for fault in [1e-6, f64::NAN] {
            let (mut in_flexibility, mut in_redundancy) = (fresh(), fresh());
            in_flexibility.0[(70, 5)] += fault;
            in_redundancy.1[(5, 130)] += fault;
            assert!(
                !passes(matrices(&system, &in_flexibility))
                    && !passes(matrices(&system, &in_redundancy))
            );
        }

        let mut modes: Vec<_> = system.iter().collect();
        let stale = Engine::new(system, Faer::default()).unwrap();
        assert!(passes(engine(&stale, &modes, &mut Rng::with_seed(1)).unwrap()));
        modes[3] = Mode::new(modes[3].entries().to_vec(), 1.001 * modes[3].stiffness());
        assert!(!passes(engine(&stale, &modes, &mut Rng::with_seed(1)).unwrap()));
        assert!(!passes(every_entry(&stale, &modes, &Faer::default()).unwrap()));
    }
}
