//! LAPACK's kernels for the blocked algorithms. `potri` is as fast on a full K, but gains nothing from
//! a banded one.

use crate::openblas::integer;
use crate::threading::on_this_thread;
use crate::{view, view_mut};
use lax::error::Error::LapackComputationalFailure;
use ndarray::linalg::general_mat_mul;
use ndarray_linalg::{Diag, Lapack, MatrixLayout, UPLO};
use redundancy_core::internal::Kernels;
use redundancy_core::{MatMut, MatRef};

pub(crate) struct Serial;

fn layout(rows: usize, cols: usize) -> MatrixLayout {
    MatrixLayout::F { col: integer(cols), lda: integer(rows) }
}

// ndarray-linalg's slice interface works in place, where its array interface would copy.
impl Kernels for Serial {
    fn factorize(&self, block: &mut [f64], size: usize) -> Result<(), usize> {
        let outcome = on_this_thread(|| f64::cholesky(layout(size, size), UPLO::Lower, block));
        outcome.map_err(|error| match error {
            LapackComputationalFailure { return_code } => return_code as usize - 1,
            other => unreachable!("LAPACK refused valid arguments: {other}"),
        })
    }

    fn solve(&self, factor: &[f64], size: usize, columns: &mut [f64]) {
        let layouts = (layout(size, size), layout(size, columns.len() / size));
        on_this_thread(|| {
            f64::solve_triangular(layouts.0, layouts.1, UPLO::Lower, Diag::NonUnit, factor, columns)
        })
        .expect("a Cholesky factor has no zero on its diagonal");
    }

    fn multiply_add(&self, target: MatMut<'_>, alpha: f64, left: MatRef<'_>, right: MatRef<'_>) {
        on_this_thread(|| {
            general_mat_mul(alpha, &view(left), &view(right), 1.0, &mut view_mut(target))
        });
    }
}
