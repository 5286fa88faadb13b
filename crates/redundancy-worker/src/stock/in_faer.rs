//! The paper's products in faer, on faer's own threads.

use super::{Full, Library, NOT_POSITIVE};
use crate::algorithm::Fault;
use faer::linalg::matmul::matmul;
use faer::linalg::solvers::DenseSolveCore;
use faer::{Accum, ColRef, MatMut, MatRef, Par, Side, get_global_parallelism};

pub(super) struct Faer;

fn view(Full { rows, cols, stride, data }: &Full) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice_with_stride(data, *rows, *cols, *stride)
}

fn view_mut(Full { rows, cols, stride, data }: &mut Full) -> MatMut<'_, f64> {
    MatMut::from_column_major_slice_with_stride_mut(data, *rows, *cols, *stride)
}

fn add_product(target: &mut Full, factor: f64, left: MatRef<'_, f64>, right: MatRef<'_, f64>) {
    matmul(view_mut(target), Accum::Add, left, right, factor, get_global_parallelism());
}

/// Column by column, since faer's general product is slower for two than its matrix-vector product twice.
fn product(left: MatRef<'_, f64>, thin: &Full) -> Full {
    let mut product = Full::zeros(left.nrows(), thin.cols);
    for (target, column) in view_mut(&mut product).col_iter_mut().zip(view(thin).col_iter()) {
        matmul(target, Accum::Add, left, column, 1.0, get_global_parallelism());
    }
    product
}

impl Library for Faer {
    fn use_threads(threads: usize) {
        redundancy_faer::probe_caches();
        faer::set_global_parallelism(if threads == 1 { Par::Seq } else { Par::rayon(threads) });
    }

    fn times(matrix: &Full, thin: &Full) -> Full {
        product(view(matrix), thin)
    }

    fn transposed_times(matrix: &Full, thin: &Full) -> Full {
        product(view(matrix).transpose(), thin)
    }

    /// faer's general product takes as long for a depth of 2 as its outer product twice, and on
    /// threads that do not share a cache it takes far longer.
    fn add_outer(matrix: &mut Full, left: &Full, right: &Full) {
        for (left, right) in view(left).col_iter().zip(view(right).col_iter()) {
            add_product(matrix, 1.0, left.as_mat(), right.as_mat().transpose());
        }
    }

    fn equation_4(transposed: &Full, c: &[f64], r: &mut Full) -> Result<Full, Fault> {
        let a = view(transposed).transpose();
        let at_c = view(transposed) * ColRef::from_slice(c).as_diagonal();
        let inverse = (&at_c * a).llt(Side::Lower).map_err(|_| NOT_POSITIVE)?.inverse();
        add_product(r, -1.0, (a * &inverse).as_ref(), at_c.as_ref());
        let mut flexibility = Full::zeros(a.ncols(), a.ncols());
        view_mut(&mut flexibility).copy_from(inverse);
        Ok(flexibility)
    }
}
