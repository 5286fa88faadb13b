//! Checks of timed results against the harness's own copy of A and C, in plain loops.
//! Each returns the largest error that it finds.

use crate::algorithm::{Algorithm, engine_error};
use fastrand::Rng;
use redundancy_core::{
    DenseBackend, Engine, Error, Matrix, Mode, Result, System, recompute_as_paper,
};
use redundancy_sparse::Sparse;

/// A NaN counts as infinite.
pub(super) fn worst(errors: impl IntoIterator<Item = f64>) -> f64 {
    errors.into_iter().fold(0.0, |worst, error| {
        if error.is_nan() { f64::INFINITY } else { worst.max(error.abs()) }
    })
}

/// A random e₀, scaled so that each mode holds about the same energy, and the loads Aᵀ C e₀.
fn probe(dofs: usize, modes: &[Mode], rng: &mut Rng) -> (Vec<f64>, Vec<f64>) {
    let imposed: Vec<_> =
        modes.iter().map(|mode| (2.0 * rng.f64() - 1.0) / mode.stiffness().sqrt()).collect();
    let mut loads = vec![0.0; dofs];
    for (mode, imposed) in modes.iter().zip(&imposed) {
        for &(dof, value) in mode.entries().iter() {
            loads[dof] += value * mode.stiffness() * imposed;
        }
    }
    (imposed, loads)
}

/// With d = K⁻¹ Aᵀ C e₀, the deformations A d - e₀ must be in equilibrium, which tests every entry
/// of K⁻¹, and must equal -R e₀, which tests every entry of R.
fn probe_error(modes: &[Mode], imposed: &[f64], displacements: &[f64], elastic: &[f64]) -> f64 {
    let mut imbalance = vec![0.0; displacements.len()];
    let mut scale = vec![0.0; displacements.len()];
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

pub(super) fn engine(engine: &Engine, modes: &[Mode], rng: &mut Rng) -> Result<f64> {
    let (imposed, loads) = probe(engine.dofs(), modes, rng);
    let probed = probe_error(
        modes,
        &imposed,
        &engine.apply_flexibility(&loads)?,
        &engine.elastic_deformations(&imposed)?,
    );

    // diag R is kept apart from R: its sum is known, and a few entries are compared with their columns.
    let diagonal = engine.diagonal();
    let trace = (diagonal.iter().sum::<f64>() - modes.len() as f64 + engine.dofs() as f64)
        / (modes.len() as f64).sqrt();
    let sampled = [(); 2].map(|()| rng.usize(..modes.len()));
    let columns = engine.columns(&sampled)?;
    let entries =
        sampled.iter().enumerate().map(|(index, &mode)| columns[(mode, index)] - diagonal[mode]);
    Ok(worst(entries.chain([probed, trace])))
}

/// For a method without K⁻¹, our sparse engine gives the displacements. They must pass the test of
/// equilibrium like any others, so the check does not trust it.
pub(super) fn answers(
    method: &dyn Algorithm,
    dofs: usize,
    modes: &[Mode],
    rng: &mut Rng,
) -> Result<f64> {
    let (imposed, loads) = probe(dofs, modes, rng);
    let product = method.times_redundancy(&imposed).map_err(engine_error)?;
    let displacements = match method.times_flexibility(&loads).map_err(engine_error)? {
        Some(own) => own,
        None => Engine::new(System::from_modes(dofs, modes)?, Sparse::with_threads(1))?
            .apply_flexibility(&loads)?,
    };
    for (name, found, length) in
        [("R", product.len(), modes.len()), ("K⁻¹", displacements.len(), dofs)]
    {
        if found != length {
            return Err(Error::Shape(format!(
                "its product with {name} has {found} entries, not {length}"
            )));
        }
    }
    let elastic: Vec<_> = product.iter().map(|value| -value).collect();
    Ok(probe_error(modes, &imposed, &displacements, &elastic))
}

/// `sum += factor * matrix * vector`, over the matrix's columns.
fn add_product(sum: &mut [f64], factor: f64, matrix: &Matrix, vector: &[f64]) {
    for (col, value) in vector[..matrix.shape().1].iter().enumerate() {
        for (sum, entry) in sum.iter_mut().zip(matrix.column(col)) {
            *sum += factor * value * entry;
        }
    }
}

/// The check of an R that comes in blocks of columns.
pub(super) struct ByColumns {
    modes: Vec<Mode>,
    imposed: Vec<f64>,
    loads: Vec<f64>,
    elastic: Vec<f64>,
}

impl ByColumns {
    pub(crate) fn new(system: &System) -> Self {
        let modes: Vec<_> = system.iter().collect();
        let (imposed, loads) = probe(system.dofs(), &modes, &mut Rng::with_seed(2));
        Self { elastic: vec![0.0; modes.len()], modes, imposed, loads }
    }

    pub(crate) fn take(&mut self, first: usize, columns: &Matrix) {
        add_product(&mut self.elastic, -1.0, columns, &self.imposed[first..]);
    }

    pub(crate) fn error(&self, flexibility: &Matrix) -> f64 {
        let mut displacements = vec![0.0; self.loads.len()];
        add_product(&mut displacements, 1.0, flexibility, &self.loads);
        probe_error(&self.modes, &self.imposed, &displacements, &self.elastic)
    }
}

/// K⁻¹ and R as the paper's recomputation returns them.
pub(super) fn matrices(system: &System, (flexibility, redundancy): &(Matrix, Matrix)) -> f64 {
    let mut check = ByColumns::new(system);
    check.take(0, redundancy);
    check.error(flexibility)
}

/// The whole of R against equation 4.
pub(super) fn every_entry(
    engine: &Engine,
    modes: &[Mode],
    backend: &dyn DenseBackend,
) -> Result<f64> {
    let (_, expected) = recompute_as_paper(&System::from_modes(engine.dofs(), modes)?, backend)?;
    let weights: Vec<_> = modes.iter().map(|mode| mode.stiffness().sqrt()).collect();
    let found = engine.matrix()?;
    let in_column = |col: usize| {
        let pairs = found.column(col).iter().zip(expected.column(col)).zip(&weights);
        worst(pairs.map(|((found, expected), weight)| (found - expected) * weight / weights[col]))
    };
    Ok(worst((0..modes.len()).map(in_column)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use redundancy_faer::Faer;

    #[test]
    fn one_wrong_entry_or_a_stale_result_is_caught() {
        let system = redundancy_model::examples::cube(3).system().unwrap();
        let passes = |error: f64| error <= crate::tolerance::USUAL;
        let fresh = || recompute_as_paper(&system, &Faer::default()).unwrap();
        assert!(passes(matrices(&system, &fresh())));
        for fault in [1e-6, f64::NAN] {
            let mut in_flexibility = fresh();
            let mut in_redundancy = fresh();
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
