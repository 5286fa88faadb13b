//! Low-rank updates. Up to rank 5, nalgebra's `gemm` takes one unvectorised pass for each rank.

use crate::product::{SMALL, multiply_add};
use nalgebra::{Const, Dyn, MatrixView, MatrixViewMut, SMatrix, U1};
use redundancy_core::{MatMut, MatRef, PanelUpdate};

const ROWS: usize = 16;
const COLS: usize = 4;

pub(crate) fn update(panel: PanelUpdate<'_>) {
    match panel.left.shape().1 {
        1 => in_fixed_blocks::<1>(panel),
        2 => in_fixed_blocks::<2>(panel),
        rank if rank <= SMALL => {
            let (left, right) = (padded(panel.left), padded(panel.right));
            let (rows, cols) = panel.target.shape();
            let [left, right] = [(&left, rows), (&right, cols)]
                .map(|(data, len)| MatRef::new(data, len, SMALL + 1, len));
            in_strips(PanelUpdate::new(panel.target, left, right));
        }
        _ => in_strips(panel),
    }
}

fn in_strips(panel: PanelUpdate<'_>) {
    for PanelUpdate { target, left, right, .. } in panel.into_strips() {
        multiply_add(target, 1.0, left, right.transposed());
    }
}

/// With columns of zeros up to the rank at which `gemm` turns fast.
fn padded(factor: MatRef<'_>) -> Vec<f64> {
    let rows = factor.shape().0;
    let mut data = Vec::with_capacity(rows * (SMALL + 1));
    factor.data().chunks(factor.strides().1).for_each(|column| data.extend(&column[..rows]));
    data.resize(rows * (SMALL + 1), 0.0);
    data
}

/// nalgebra's fixed-size arithmetic, compiled for the vector instructions found at run time.
fn in_fixed_blocks<const RANK: usize>(PanelUpdate { target, left, right, .. }: PanelUpdate<'_>) {
    let (rows, stride, left_stride) = (target.shape().0, target.stride(), Dyn(left.strides().1));
    for (columns, strip) in target.into_panels(COLS) {
        let right = right.block(columns.clone(), 0..RANK);
        let (data, blocked) =
            (strip.into_data(), if columns.len() == COLS { rows / ROWS * ROWS } else { 0 });
        let factors = SMatrix::<f64, COLS, RANK>::from_fn(|col, k| right[(col % columns.len(), k)]);
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for top in (0..blocked).step_by(ROWS) {
                    let (height, width, rank) = (Const::<ROWS>, Const::<COLS>, Const::<RANK>);
                    let mut block = MatrixViewMut::from_slice_with_strides_generic(
                        &mut data[top..],
                        height,
                        width,
                        U1,
                        Dyn(stride),
                    );
                    let left = MatrixView::from_slice_with_strides_generic(
                        &left.data()[top..],
                        height,
                        rank,
                        U1,
                        left_stride,
                    );
                    for col in 0..COLS {
                        let mut sum = block.column(col).into_owned();
                        for k in 0..RANK {
                            sum += left.column(k).into_owned() * factors[(col, k)];
                        }
                        block.set_column(col, &sum);
                    }
                }
            },
        );
        if blocked < rows {
            let rest = MatMut::new(&mut data[blocked..], rows - blocked, columns.len(), stride);
            multiply_add(rest, 1.0, left.block(blocked..rows, 0..RANK), right.transposed());
        }
    }
}
