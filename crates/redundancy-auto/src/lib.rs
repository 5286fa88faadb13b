//! Chooses between the dense engine, on one of this build's backends, and the sparse one.
//!
//! ```
//! use redundancy_auto::Choice;
//! use redundancy_core::{Mode, System};
//!
//! let system = System::from_modes(1, &[Mode::new([(0, 1.0)], 1.0)])?;
//! assert_eq!(Choice::default().solver(&system)?.engine_name(), "dense");
//! # Ok::<(), redundancy_core::Error>(())
//! ```

mod names;

/// The earlier name of [`EngineKind`].
pub use names::EngineKind as Engine;
pub use names::{Backend, EngineKind};
pub use redundancy_blas::{Error as BlasError, Library as BlasLibrary};

use redundancy_blas::Blas;
use redundancy_core::{Error, Result, Solver, System, available_memory, dense_memory};
use redundancy_sparse::Sparse;

/// Rough speeds from docs/results. Only their ratios matter.
const FLOPS: f64 = 6e10;
const NUMBERS_PER_SECOND: f64 = 2e9;
/// Below this many seconds, asking the sparse engine for its estimate would cost more than it saves.
const NEGLIGIBLE: f64 = 0.01;

/// The solves that the buckling factor of the intact structure takes, and the least that its losses do.
const BUCKLING_STEPS: f64 = 50.0;

/// What the user has chosen, and the work ahead.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Choice {
    /// Naming a backend makes `Auto` dense.
    pub engine: EngineKind,
    /// The sparse engine runs on faer alone.
    pub backend: Backend,
    /// A library that was loaded by its path. It is then the backend of the dense engine.
    pub blas: Option<BlasLibrary>,
    /// 0 is one for each core.
    pub threads: usize,
    /// How many edits are to come.
    pub edits: usize,
    /// Whether the whole of R will be read.
    pub whole_matrix: bool,
    /// Whether every member will be lost under load.
    pub every_loss: bool,
}

impl Choice {
    /// Fails for a choice that no system allows.
    #[doc(hidden)]
    pub fn check(&self) -> Result<()> {
        if self.blas.is_some() && self.engine == EngineKind::Sparse {
            return Err(Error::Unavailable(
                "the sparse engine runs on faer alone: name no BLAS".into(),
            ));
        }
        if self.blas.is_some() && self.backend != Backend::Auto {
            return Err(Error::Unavailable(format!(
                "a BLAS is a backend of its own: name either it or {}",
                self.backend
            )));
        }
        if self.backend == Backend::Auto {
            return Ok(());
        }
        if self.engine == EngineKind::Sparse && self.backend != Backend::Faer {
            return Err(Error::Unavailable(
                "the sparse engine runs on faer alone: name no backend".into(),
            ));
        }
        dense(self.backend, 1).map(drop)
    }

    /// The solver for a system.
    pub fn solver(&self, system: &System) -> Result<Solver> {
        self.check()?;
        if let Some(library) = self.blas {
            return Ok(Blas::new(library.vendor(), library, self.threads).into());
        }
        let sparse = Sparse::with_threads(self.threads);
        let is_dense = match (self.engine, self.backend) {
            (EngineKind::Auto, Backend::Auto) => dense_is_faster(system, &sparse, self)?,
            (engine, _) => engine != EngineKind::Sparse,
        };
        if !is_dense {
            return Ok(sparse.into());
        }
        let backend = if self.backend == Backend::Auto { fastest() } else { self.backend };
        dense(backend, self.threads)
    }
}

fn dense(backend: Backend, threads: usize) -> Result<Solver> {
    let make = backend.constructor().ok_or_else(|| {
        Error::Unavailable(format!(
            "this build has no {backend} backend: install OpenBLAS and build with the feature `openblas`"
        ))
    })?;
    Ok(Solver::dense(make(threads)))
}

/// An analysis recomputes once, and its edits are deferred. In docs/backends.md, ndarray is close to
/// the lead in both. nalgebra gains less over faer on some processors than it loses on others.
fn fastest() -> Backend {
    if let Some(make) = Backend::Ndarray.constructor()
        && make(1).info().caveats.is_empty()
    {
        return Backend::Ndarray;
    }
    Backend::Faer
}

fn dense_is_faster(system: &System, sparse: &Sparse, choice: &Choice) -> Result<bool> {
    let n = system.dofs() as f64;
    let q = system.modes() as f64;
    let edits = choice.edits as f64;
    let columns = if choice.whole_matrix { q } else { 0.0 };
    let losses = if choice.every_loss { q } else { 0.0 };
    let entries = n * n + q * q;
    let dense = 4.5 * entries / NUMBERS_PER_SECOND + edits * entries / FLOPS;
    // A loss reads a few columns of K⁻¹, half of each with a stride. Buckling multiplies by all of it.
    let products = if choice.every_loss { BUCKLING_STEPS * n * n } else { 0.0 };
    let dense = dense + (products + 12.0 * losses * n) / NUMBERS_PER_SECOND;
    if dense < NEGLIGIBLE {
        return Ok(true);
    }
    if dense_memory(system.dofs(), system.modes()) > available_memory() {
        return Ok(false);
    }
    // The sparse engine gains nothing from a full A, and would take long to find that out.
    if system.parts().0.is_full(system.dofs()) {
        return Ok(true);
    }
    let estimate = sparse.estimate(system)?;
    let factor = estimate.factor.0 as f64 / 8.0;
    let solves = (0.7 * edits + columns / 8.0) * factor + (edits + columns) * 50.0 * q;
    let sparse = (2.0 * estimate.operations + 4.0 * losses * factor) / FLOPS
        + (5e3 * n + solves) / NUMBERS_PER_SECOND;
    Ok(dense + n * factor / FLOPS < sparse)
}

#[cfg(test)]
mod tests {
    use super::*;
    use redundancy_core::Mode;

    #[test]
    fn the_number_of_edits_does_not_change_the_backend() {
        let system = System::from_modes(1, &[Mode::new([(0, 1.0)], 1.0)]).unwrap();
        let backend = |edits| {
            let choice = Choice { engine: EngineKind::Dense, edits, ..Choice::default() };
            choice.solver(&system).unwrap().backend_name()
        };
        assert!(["faer", "ndarray"].contains(&&*backend(0)));
        assert_eq!(backend(10_000), backend(0));
    }
}
