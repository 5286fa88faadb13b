//! Low-rank updates. Up to rank 5, nalgebra's `gemm` takes one unvectorised pass for each rank.

use crate::product::{SMALL, multiply_add};
use nalgebra::SVector;
use redundancy_core::internal::{LINE, LineArithmetic, update_by_lines};
use redundancy_core::{MatRef, PanelUpdate};

struct FixedVectors;

impl LineArithmetic for FixedVectors {
    #[inline(always)]
    fn add_scaled(target: &mut [f64; LINE], factor: f64, source: &[f64; LINE]) {
        *target = (SVector::from(*target) + SVector::from(*source) * factor).into();
    }
}

pub(crate) fn update(panel: PanelUpdate<'_>) {
    let Some(thick) = update_by_lines::<FixedVectors>(panel) else { return };
    if thick.left.shape().1 > SMALL {
        return in_strips(thick);
    }
    let (rows, cols) = thick.target.shape();
    let left = padded(thick.left);
    let right = padded(thick.right);
    let left = MatRef::new(&left, rows, SMALL + 1, rows);
    let right = MatRef::new(&right, cols, SMALL + 1, cols);
    in_strips(PanelUpdate::new(thick.target, left, right));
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
