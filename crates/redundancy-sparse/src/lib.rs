//! The sparse engine: diag R by selected inversion of a supernodal Cholesky factor on faer, and
//! everything else by solves. It stands wherever a dense backend does.
//!
//! ```
//! use redundancy_model::{Analysis, examples};
//! use redundancy_sparse::Sparse;
//!
//! let analysis = Analysis::new(examples::cube(6), Sparse::default())?;
//! let trace: f64 = analysis.engine().diagonal().iter().sum();
//! assert!((trace - 432.0).abs() < 1e-9);
//! # Ok::<(), redundancy_model::Error>(())
//! ```

mod factor;

mod front;
mod inversion;
mod numeric;
mod ordering;
mod pool;
mod runs;
mod side_by_side;
mod solve;
mod streamed;
mod strips;
mod supernodes;
mod symbolic;

use redundancy_core::algebra::Problem;
use redundancy_core::internal::Attempt;
use redundancy_core::internal::Factorize;
use redundancy_core::{Bytes, Result, Solver, System, Threads};
use symbolic::Symbolic;

/// The sparse engine. The default uses every core.
#[derive(Clone, Debug, Default)]
pub struct Sparse {
    threads: Threads,
}

/// What analysing a system would take, from its symbolic factorisation.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Estimate {
    /// The peak memory of the factor and its selected inversion.
    pub memory: Bytes,
    /// The size of the Cholesky factor alone.
    pub factor: Bytes,
    /// The floating-point operations of both.
    pub operations: f64,
}

impl Estimate {
    fn of(symbolic: &Symbolic) -> Self {
        let factor = symbolic.numbers() as f64;
        let vectors = 3.0 * symbolic.lower.items.len() as f64 + 40.0 * symbolic.order.len() as f64;
        Self {
            memory: Bytes::of_numbers(factor + inversion::peak_numbers(symbolic) + vectors),
            factor: Bytes::of_numbers(factor),
            operations: symbolic.operations(),
        }
    }
}

impl Sparse {
    /// The name under which the numeric factorisation reports its progress.
    #[doc(hidden)]
    pub const FACTORISING: &str = "factorising K";
    /// The name under which the selected inversion reports its progress.
    #[doc(hidden)]
    pub const INVERTING: &str = "selected inversion";

    /// An engine on `count` threads, or on every core if `count` is 0.
    pub fn with_threads(count: usize) -> Self {
        Self { threads: Threads::new(count) }
    }

    /// Orders the system and counts its fill, without any arithmetic.
    #[doc(hidden)]
    pub fn estimate(&self, system: &System) -> Result<Estimate> {
        let (rows, positions) = system.parts();
        Ok(Estimate::of(&Symbolic::new(rows, system.dofs(), positions, &self.threads)?))
    }
}

struct Method(Threads);

impl From<Sparse> for Solver {
    fn from(sparse: Sparse) -> Self {
        redundancy_faer::probe_caches();
        Self::custom(Method(sparse.threads))
    }
}

impl Factorize for Method {
    fn engine_name(&self) -> &'static str {
        "sparse"
    }

    fn backend_name(&self) -> String {
        "faer".into()
    }

    fn threads(&self) -> &Threads {
        &self.0
    }

    fn factorize(&self, problem: Problem<'_>) -> Result<Attempt> {
        factor::factorize(problem, None, &self.0)
    }
}
