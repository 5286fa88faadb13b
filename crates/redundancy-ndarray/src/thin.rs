//! Low-rank updates. At rank 1 and 2, a call into OpenBLAS for each strip costs more than it gains.

use crate::openblas;
use crate::threading::on_this_thread;
use ndarray::{aview_mut1, aview1};
use redundancy_core::PanelUpdate;
use redundancy_core::internal::{LINE, LineArithmetic, update_by_lines};

struct Views;

impl LineArithmetic for Views {
    #[inline(always)]
    fn add_scaled(target: &mut [f64; LINE], factor: f64, source: &[f64; LINE]) {
        ndarray::Zip::from(aview_mut1(target))
            .and(aview1(source))
            .for_each(|t, s| *t += factor * s);
    }
}

pub(crate) fn update(panel: PanelUpdate<'_>) {
    let Some(thick) = update_by_lines::<Views>(panel) else { return };
    on_this_thread(|| thick.into_strips().for_each(openblas::update));
}
