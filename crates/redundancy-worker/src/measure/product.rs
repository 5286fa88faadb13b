//! One timed and checked matrix product, for the rate at which a backend multiplies.

use super::clock::timed;
use super::verify::worst;
use fastrand::Rng;
use redundancy_core::{DenseBackend, MatRef, Matrix, Result};

/// A single product is so short that one stalled thread would decide its time.
const REPETITIONS: usize = 2;

#[derive(Clone, Copy)]
pub(super) struct Product {
    pub rows: usize,
    pub cols: usize,
    pub depth: usize,
    pub left: Operand,
    pub right: Operand,
}

#[derive(Clone, Copy)]
pub(super) struct Operand {
    is_transposed: bool,
    /// A processor that multiplies zeros draws less power, and may run at a higher clock.
    is_mostly_zero: bool,
}

pub(super) struct Rate {
    pub seconds_per_operation: f64,
    pub error: f64,
}

impl Product {
    pub(crate) fn of_full_matrices(rows: usize, cols: usize, depth: usize) -> Self {
        Self { rows, cols, depth, left: Operand::FULL, right: Operand::FULL }
    }

    pub(crate) fn operations(self) -> f64 {
        2.0 * self.rows as f64 * self.cols as f64 * self.depth as f64
    }

    /// Multiplies random matrices, and checks some entries of the result.
    pub(crate) fn time(self, backend: &dyn DenseBackend) -> Result<Rate> {
        let mut rng = Rng::with_seed(4);
        let left = self.left.random(self.rows, self.depth, &mut rng)?;
        let right = self.right.random(self.depth, self.cols, &mut rng)?;
        let left = self.left.view(&left);
        let right = self.right.view(&right);
        let mut target = Matrix::zeros(self.rows, self.cols)?;
        // Writing makes the system hand out the pages, which is not to be timed.
        target.data_mut().fill(1.0);
        // A few rows wake the backend's threads and buffers.
        let mut top = Matrix::zeros(self.rows.min(256), self.cols)?;
        let top_of_left = left.block(0..top.shape().0, 0..self.depth);
        backend.multiply_add_in_parallel(top.view_mut(), 1.0, top_of_left, right);

        let ((), seconds) = timed(|| {
            for _ in 0..REPETITIONS {
                backend.multiply_add_in_parallel(target.view_mut(), 1.0, left, right);
            }
        });

        let error_at = |(row, col): (usize, usize)| {
            let sum: f64 = (0..self.depth).map(|at| left[(row, at)] * right[(at, col)]).sum();
            target[(row, col)] - 1.0 - REPETITIONS as f64 * sum
        };
        let checked = (0..self.cols).step_by(8).map(|col| (rng.usize(..self.rows), col));
        Ok(Rate {
            seconds_per_operation: seconds / (REPETITIONS as f64 * self.operations()),
            error: worst(checked.map(error_at)),
        })
    }
}

impl Operand {
    pub(crate) const FULL: Self = Self { is_transposed: false, is_mostly_zero: false };
    /// As rows of A are.
    pub(crate) const MOSTLY_ZERO: Self = Self { is_transposed: false, is_mostly_zero: true };

    pub(crate) fn transposed(self) -> Self {
        Self { is_transposed: true, ..self }
    }

    /// The matrix to store for an operand of this shape.
    fn random(self, rows: usize, cols: usize, rng: &mut Rng) -> Result<Matrix> {
        let mut stored = if self.is_transposed {
            Matrix::zeros(cols, rows)?
        } else {
            Matrix::zeros(rows, cols)?
        };
        // Every page is written, so that each is memory of its own.
        let step = if self.is_mostly_zero { 61 } else { 1 };
        for value in stored.data_mut().iter_mut().step_by(step) {
            *value = rng.f64() - 0.5;
        }
        Ok(stored)
    }

    fn view(self, stored: &Matrix) -> MatRef<'_> {
        if self.is_transposed { stored.view().transposed() } else { stored.view() }
    }
}
