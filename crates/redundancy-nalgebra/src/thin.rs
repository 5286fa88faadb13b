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
    let data = target.into_data();
    vectorised(
        #[inline(always)]
        || {
            let whole = cols / COLS * COLS;
            for first in (0..whole).step_by(COLS) {
                add_to_strip::<COLS, RANK>(
                    &mut data[first * stride..],
                    stride,
                    left,
                    (right, first),
                );
            }
            for col in whole..cols {
                add_to_strip::<1, RANK>(&mut data[col * stride..], stride, left, (right, col));
            }
        },
    );
}

/// The strip's columns go with the rows of `right` from `first` on.
#[inline(always)]
fn add_to_strip<const WIDTH: usize, const RANK: usize>(
    strip: &mut [f64],
    stride: usize,
    left: [&[f64]; RANK],
    (right, first): (MatRef<'_>, usize),
) {
    let (rows, lines) = (left[0].len(), left[0].len() / ROWS);
    let mut factors = SMatrix::<f64, WIDTH, RANK>::from([[0.0; WIDTH]; RANK]);
    let mut left_lines = [&[][..]; RANK];
    for k in 0..RANK {
        left_lines[k] = &left[k].as_chunks::<ROWS>().0[..lines];
        (0..WIDTH).for_each(|col| factors[(col, k)] = right[(first + col, k)]);
    }
    let (mut columns, mut targets) = (strip.chunks_mut(stride), [(); WIDTH].map(|()| &mut [][..]));
    for (col, target) in targets.iter_mut().enumerate() {
        let (body, tail) = columns.next().unwrap_or_default()[..rows].as_chunks_mut::<ROWS>();
        *target = &mut body[..lines];
        for (row, entry) in (lines * ROWS..).zip(tail) {
            *entry += (0..RANK).map(|k| left[k][row] * factors[(col, k)]).sum::<f64>();
        }
    }
    for line in 0..lines {
        let parts: [_; RANK] = std::array::from_fn(|k| SVector::from(left_lines[k][line]));
        for (col, target) in targets.iter_mut().enumerate() {
            let mut sum = SVector::from(target[line]);
            (0..RANK).for_each(|k| sum += parts[k] * factors[(col, k)]);
            target[line] = sum.into();
        }
    }
}
