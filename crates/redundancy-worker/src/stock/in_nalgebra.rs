//! The paper's products in nalgebra, which has one thread.

use super::{Full, Library, NOT_POSITIVE};
use crate::algorithm::Fault;
use nalgebra::{DMatrixView, DMatrixViewMut, Dyn, U1};

pub(super) struct Nalgebra;

fn view(Full { rows, cols, stride, data }: &Full) -> DMatrixView<'_, f64> {
    DMatrixView::from_slice_with_strides_generic(data, Dyn(*rows), Dyn(*cols), U1, Dyn(*stride))
}

fn view_mut(Full { rows, cols, stride, data }: &mut Full) -> DMatrixViewMut<'_, f64> {
    DMatrixViewMut::from_slice_with_strides_generic(data, Dyn(*rows), Dyn(*cols), U1, Dyn(*stride))
}

impl Library for Nalgebra {
    fn use_threads(_: usize) {}

    fn times(matrix: &Full, thin: &Full) -> Full {
        let mut product = Full::zeros(matrix.rows, thin.cols);
        view_mut(&mut product).gemm(1.0, &view(matrix), &view(thin), 0.0);
        product
    }

    fn transposed_times(matrix: &Full, thin: &Full) -> Full {
        let mut product = Full::zeros(matrix.cols, thin.cols);
        view_mut(&mut product).gemm_tr(1.0, &view(matrix), &view(thin), 0.0);
        product
    }

    fn add_outer(matrix: &mut Full, left: &Full, right: &Full) {
        view_mut(matrix).gemm(1.0, &view(left), &view(right).transpose(), 1.0);
    }

    fn equation_4(transposed: &Full, c: &[f64], r: &mut Full) -> Result<Full, Fault> {
        let a = view(transposed).transpose();
        let mut at_c = view(transposed).into_owned();
        for (mut column, &stiffness) in at_c.column_iter_mut().zip(c) {
            column *= stiffness;
        }
        let inverse = (&at_c * &a).cholesky().ok_or(NOT_POSITIVE)?.inverse();
        view_mut(r).gemm(-1.0, &(a * &inverse), &at_c, 1.0);
        let mut flexibility = Full::zeros(transposed.rows, transposed.rows);
        view_mut(&mut flexibility).copy_from(&inverse);
        Ok(flexibility)
    }
}
