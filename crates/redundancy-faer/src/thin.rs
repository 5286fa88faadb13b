//! Low-rank updates. faer's own kernel for rank 1 runs down one column at a time, and one stream
//! does not keep the memory busy.

use crate::{view, view_mut};
use faer::linalg::matmul::matmul;
use faer::{Accum, ColMut, ColRef, Par, unzip, zip};
use redundancy_core::PanelUpdate;
use redundancy_core::internal::{LINE, LineArithmetic, update_by_lines};

struct Columns;

impl LineArithmetic for Columns {
    #[inline(always)]
    fn add_scaled(target: &mut [f64; LINE], factor: f64, source: &[f64; LINE]) {
        zip!(ColMut::from_slice_mut(target), ColRef::from_slice(source))
            .for_each(|unzip!(target, source)| *target += factor * *source);
    }
}

pub(crate) fn update(panel: PanelUpdate<'_>) {
    let Some(thick) = update_by_lines::<Columns>(panel) else { return };
    for PanelUpdate { target, left, right, .. } in thick.into_strips() {
        matmul(view_mut(target), Accum::Add, view(left), view(right).transpose(), 1.0, Par::Seq);
    }
}
