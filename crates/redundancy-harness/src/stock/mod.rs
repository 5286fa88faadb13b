//! The paper's method as a user would first write it in one library, for the benchmarks.

mod in_faer;
mod in_nalgebra;
#[cfg(feature = "openblas")]
mod in_ndarray;

use redundancy_auto::Backend;
use redundancy_core::{Matrix, NotPositiveDefinite};

/// Takes the number of threads.
pub(crate) type MakeStock = fn(usize) -> Box<dyn Stock>;

/// The stock code for the library behind a backend.
pub(crate) fn of(backend: Backend) -> Option<MakeStock> {
    match backend {
        Backend::Faer => Some(in_faer::stock),
        #[cfg(feature = "openblas")]
        Backend::Ndarray => Some(in_ndarray::stock),
        Backend::Nalgebra => Some(in_nalgebra::stock),
        _ => None,
    }
}

/// Full matrices, a dense A, and nothing but the library's own high-level calls.
pub(crate) trait Stock {
    /// Equation 4.
    fn recompute(&mut self, a: &Matrix, c: &[f64]) -> Result<(), NotPositiveDefinite>;
    /// Appends a row (equations 10 and 12).
    fn add(&mut self, row: &[f64], stiffness: f64);
    /// Removes a row (equations 17 and 18).
    fn remove(&mut self, at: usize);
    /// K⁻¹ times `loads`, and R times `imposed`.
    fn respond(&self, loads: &[f64], imposed: &[f64]) -> (Vec<f64>, Vec<f64>);
}
