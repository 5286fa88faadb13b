//! The paper's method as a user would first write it in one library, for the benchmarks.

use crate::{Matrix, NotPositiveDefinite};

/// Full matrices, a dense A, and nothing but the library's own high-level calls.
pub trait Stock {
    /// Equation 4.
    fn recompute(&mut self, a: &Matrix, c: &[f64]) -> Result<(), NotPositiveDefinite>;
    /// Appends a row (equations 10 and 12).
    fn add(&mut self, row: &[f64], stiffness: f64);
    /// Removes a row (equations 17 and 18).
    fn remove(&mut self, at: usize);
    /// K⁻¹ times `loads`, and R times `imposed`.
    fn respond(&self, loads: &[f64], imposed: &[f64]) -> (Vec<f64>, Vec<f64>);
}
