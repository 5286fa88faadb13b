//! faer's kernels for the blocked algorithms. Its own inverse needs two more squares of memory.

use crate::{view, view_mut};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{LltError, cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Accum, Par};
use redundancy_core::internal::Kernels;
use redundancy_core::{MatMut, MatRef};

pub(crate) struct Serial;

impl Kernels for Serial {
    fn factorize(&self, block: &mut [f64], size: usize) -> Result<(), usize> {
        let mut scratch =
            MemBuffer::new(cholesky_in_place_scratch::<f64>(size, Par::Seq, Default::default()));
        let block = faer::MatMut::from_column_major_slice_mut(block, size, size);
        cholesky_in_place(
            block,
            Default::default(),
            Par::Seq,
            MemStack::new(&mut scratch),
            Default::default(),
        )
        .map(drop)
        .map_err(|LltError::NonPositivePivot { index }| index)
    }

    fn solve(&self, factor: &[f64], size: usize, columns: &mut [f64]) {
        let count = columns.len() / size;
        let columns = faer::MatMut::from_column_major_slice_mut(columns, size, count);
        solve_lower_triangular_in_place(
            faer::MatRef::from_column_major_slice(factor, size, size),
            columns,
            Par::Seq,
        );
    }

    fn multiply_add(&self, target: MatMut<'_>, alpha: f64, left: MatRef<'_>, right: MatRef<'_>) {
        matmul(view_mut(target), Accum::Add, view(left), view(right), alpha, Par::Seq);
    }
}
