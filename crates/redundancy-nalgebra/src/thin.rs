//! Low-rank updates. Up to rank 5, nalgebra's `gemm` takes one unvectorised pass for each rank.

use crate::product::{SMALL, multiply_add};
use nalgebra::{SMatrix, SVector};
use redundancy_core::internal::vectorised;
use redundancy_core::{MatRef, PanelUpdate};

/// A cache line of each of eight columns, which keeps as many streams from memory going.
const ROWS: usize = 8;
const COLS: usize = 8;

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
    let ((rows, cols), stride) = (target.shape(), target.stride());
    let left: [_; RANK] = std::array::from_fn(|k| &left.data()[k * left.strides().1..][..rows]);
    let mut columns = target.into_data().chunks_mut(stride).map(|column| &mut column[..rows]);
    vectorised(
        #[inline(always)]
        || {
            let whole = cols / COLS * COLS;
            for first in (0..whole).step_by(COLS) {
                let strip = [(); COLS].map(|()| columns.next().unwrap_or_default());
                add_to_strip(strip, left, SMatrix::from_fn(|col, k| right[(first + col, k)]));
            }
            for (col, column) in (whole..).zip(columns) {
                add_to_strip([column], left, SMatrix::from_fn(|_, k| right[(col, k)]));
            }
        },
    );
}

#[inline(always)]
fn add_to_strip<const WIDTH: usize, const RANK: usize>(
    mut strip: [&mut [f64]; WIDTH],
    left: [&[f64]; RANK],
    right: SMatrix<f64, WIDTH, RANK>,
) {
    let (rows, lines) = (left[0].len(), left[0].len() / ROWS);
    let left_lines = left.map(|vector| &vector.as_chunks::<ROWS>().0[..lines]);
    let mut targets = strip.each_mut().map(|column| &mut column.as_chunks_mut::<ROWS>().0[..lines]);
    for line in 0..lines {
        let parts: [_; RANK] = std::array::from_fn(|k| SVector::from(left_lines[k][line]));
        for (col, target) in targets.iter_mut().enumerate() {
            let mut sum = SVector::from(target[line]);
            (0..RANK).for_each(|k| sum += parts[k] * right[(col, k)]);
            target[line] = sum.into();
        }
    }
    for row in lines * ROWS..rows {
        for (col, column) in strip.iter_mut().enumerate() {
            column[row] += (0..RANK).map(|k| left[k][row] * right[(col, k)]).sum::<f64>();
        }
    }
}
