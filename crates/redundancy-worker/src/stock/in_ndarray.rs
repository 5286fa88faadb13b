//! The paper's products in ndarray and ndarray-linalg, on OpenBLAS's own threads.

use super::{Full, Library, NOT_POSITIVE};
use crate::algorithm::Fault;
use ndarray::linalg::{general_mat_mul, general_mat_vec_mul};
use ndarray::{ArrayView2, ArrayViewMut2, ShapeBuilder, aview_mut1, aview1};
use ndarray_linalg::InverseCInto;

pub(super) struct Ndarray;

const FITS: &str = "a matrix holds its shape";

fn view(Full { rows, cols, stride, data }: &Full) -> ArrayView2<'_, f64> {
    ArrayView2::from_shape((*rows, *cols).strides((1, *stride)), data).expect(FITS)
}

fn view_mut(Full { rows, cols, stride, data }: &mut Full) -> ArrayViewMut2<'_, f64> {
    ArrayViewMut2::from_shape((*rows, *cols).strides((1, *stride)), data).expect(FITS)
}

fn product(left: ArrayView2<'_, f64>, thin: &Full) -> Full {
    let mut product = Full::zeros(left.nrows(), thin.cols);
    if thin.cols == 1 {
        let mut target = aview_mut1(product.column_mut(0));
        general_mat_vec_mul(1.0, &left, &aview1(thin.column(0)), 0.0, &mut target);
    } else {
        general_mat_mul(1.0, &left, &view(thin), 0.0, &mut view_mut(&mut product));
    }
    product
}

impl Library for Ndarray {
    fn use_threads(threads: usize) {
        redundancy_ndarray::set_openblas_threads(threads);
    }

    fn times(matrix: &Full, thin: &Full) -> Full {
        product(view(matrix), thin)
    }

    fn transposed_times(matrix: &Full, thin: &Full) -> Full {
        product(view(matrix).reversed_axes(), thin)
    }

    fn add_outer(matrix: &mut Full, left: &Full, right: &Full) {
        general_mat_mul(1.0, &view(left), &view(right).t(), 1.0, &mut view_mut(matrix));
    }

    fn equation_4(transposed: &Full, c: &[f64], r: &mut Full) -> Result<Full, Fault> {
        let a = view(transposed).reversed_axes();
        let at_c = &view(transposed) * &aview1(c);
        let inverse = at_c.dot(&a).invc_into().map_err(|_| NOT_POSITIVE)?;
        general_mat_mul(-1.0, &a.dot(&inverse), &at_c, 1.0, &mut view_mut(r));
        let mut flexibility = Full::zeros(a.ncols(), a.ncols());
        // It is symmetric, and this way round the copy runs along the memory.
        view_mut(&mut flexibility).assign(&inverse.t());
        Ok(flexibility)
    }
}
