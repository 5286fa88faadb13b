//! Low-rank updates, each shape on the faer kernel that suits it.

use crate::{view, view_mut};
use faer::linalg::matmul::matmul;
use faer::reborrow::ReborrowMut;
use faer::{Accum, MatRef, Par};
use redundancy_core::PanelUpdate;

/// Columns up to this long are likely in the cache, where the rank-1 kernel's low overhead wins.
const SHORT: usize = 512;

pub(crate) fn update(panel: PanelUpdate<'_>) {
    for PanelUpdate { target, left, right, .. } in panel.into_strips() {
        let (mut target, left, right) = (view_mut(target), view(left), view(right));
        let mut add = |left: MatRef<'_, f64>, right: MatRef<'_, f64>, alpha| {
            matmul(target.rb_mut(), Accum::Add, left, right.transpose(), alpha, Par::Seq);
        };
        match left.shape() {
            (..=SHORT, rank @ ..=3) => {
                (0..rank).for_each(|k| add(left.subcols(k, 1), right.subcols(k, 1), 1.0));
            }
            // The rank-1 kernel streams one column at a time and the general one four, which keeps
            // up with the memory. So this is half of each vector, twice.
            (_, 1) => {
                let [left, right] =
                    [left, right].map(|thin| MatRef::from_repeated_col(thin.col(0), 2));
                add(left, right, 0.5);
            }
            _ => add(left, right, 1.0),
        }
    }
}
