//! LAPACK's kernels for the blocked inverse. `potri` is as fast on a full K, but gains nothing from
//! a banded one.

use crate::openblas::integer;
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
        f64::cholesky(layout(size, size), UPLO::Lower, block).map_err(|error| match error {
            LapackComputationalFailure { return_code } => return_code as usize - 1,
            other => unreachable!("LAPACK refused valid arguments: {other}"),
        })
    }

    fn solve(&self, factor: &[f64], size: usize, columns: &mut [f64]) {
        let layouts = (layout(size, size), layout(size, columns.len() / size));
        f64::solve_triangular(layouts.0, layouts.1, UPLO::Lower, Diag::NonUnit, factor, columns)
            .expect("a Cholesky factor has no zero on its diagonal");
    }

    fn subtract_product(&self, target: MatMut<'_>, left: MatRef<'_>, right: MatRef<'_>) {
        general_mat_mul(-1.0, &view(left), &view(right), 1.0, &mut view_mut(target));
    }
}
