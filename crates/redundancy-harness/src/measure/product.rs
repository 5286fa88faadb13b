//! One timed and checked matrix product, for the rate at which a backend multiplies.

use super::clock::timed;
use super::verify::worst;
use fastrand::Rng;
use redundancy_core::{DenseBackend, MatRef, Matrix, Result};

#[derive(Clone, Copy)]
pub(super) struct Product {
    pub rows: usize,
    pub cols: usize,
    pub depth: usize,
    pub is_left_transposed: bool,
    pub is_right_transposed: bool,
}

pub(super) struct Rate {
    pub seconds_per_operation: f64,
    pub error: f64,
}

impl Product {
    pub fn plain(rows: usize, cols: usize, depth: usize) -> Self {
        Self { rows, cols, depth, is_left_transposed: false, is_right_transposed: false }
    }

    pub fn operations(self) -> f64 {
        2.0 * self.rows as f64 * self.cols as f64 * self.depth as f64
    }

    /// Multiplies random matrices. A small product first wakes the backend's threads and buffers.
    pub fn time(self, backend: &dyn DenseBackend) -> Result<Rate> {
        Self { rows: self.rows.min(256), depth: self.depth.min(256), ..self }.time_once(backend)?;
        self.time_once(backend)
    }

    fn time_once(self, backend: &dyn DenseBackend) -> Result<Rate> {
        let mut rng = Rng::with_seed(4);
        let left = Factor::random(self.rows, self.depth, self.is_left_transposed, &mut rng)?;
        let right = Factor::random(self.depth, self.cols, self.is_right_transposed, &mut rng)?;
        let (left, right) = (left.view(), right.view());
        let mut target = Matrix::zeros(self.rows, self.cols)?;
        // Writing makes the system hand out the pages, which is not to be timed.
        target.data_mut().fill(1.0);
        let ((), seconds) = timed(|| backend.multiply_add(target.view_mut(), 1.0, left, right));

        let error_at = |(row, col): (usize, usize)| {
            let sum: f64 = (0..self.depth).map(|at| left[(row, at)] * right[(at, col)]).sum();
            target[(row, col)] - 1.0 - sum
        };
        let checked = (0..self.cols).step_by(8).map(|col| (rng.usize(..self.rows), col));
        Ok(Rate {
            seconds_per_operation: seconds / self.operations(),
            error: worst(checked.map(error_at)),
        })
    }
}

struct Factor {
    stored: Matrix,
    is_transposed: bool,
}

impl Factor {
    fn random(rows: usize, cols: usize, is_transposed: bool, rng: &mut Rng) -> Result<Self> {
        let mut stored =
            if is_transposed { Matrix::zeros(cols, rows)? } else { Matrix::zeros(rows, cols)? };
        stored.data_mut().fill_with(|| rng.f64() - 0.5);
        Ok(Self { stored, is_transposed })
    }

    fn view(&self) -> MatRef<'_> {
        if self.is_transposed { self.stored.view().transposed() } else { self.stored.view() }
    }
}
