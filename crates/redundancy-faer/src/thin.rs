//! Low-rank updates, each shape on the faer kernel that suits it.

use crate::{view, view_mut};
use faer::linalg::matmul::matmul;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};
use redundancy_core::PanelUpdate;
use redundancy_core::internal::prefetch;

/// Columns up to this long are likely in the cache, where the rank-1 kernel's low overhead wins.
const SHORT: usize = 512;
/// The rows and columns that the rank-1 kernel is given at a time.
const TILE: (usize, usize) = (48, 8);

pub(crate) fn update(panel: PanelUpdate<'_>) {
    match panel.left.shape() {
        (..=SHORT, rank @ ..=3) => {
            let (mut target, left, right) =
                (view_mut(panel.target), view(panel.left), view(panel.right));
            (0..rank).for_each(|k| add(target.rb_mut(), left.subcols(k, 1), right.subcols(k, 1)));
        }
        (_, 1) => in_tiles(view_mut(panel.target), view(panel.left), view(panel.right)),
        _ => panel
            .into_strips()
            .for_each(|strip| add(view_mut(strip.target), view(strip.left), view(strip.right))),
    }
}

#[inline]
fn add(target: MatMut<'_, f64>, left: MatRef<'_, f64>, right: MatRef<'_, f64>) {
    matmul(target, Accum::Add, left, right.transpose(), 1.0, Par::Seq);
}

/// The rank-1 kernel runs down one column at a time, and one stream does not keep the memory busy.
/// So it gets small tiles, while the next one is fetched.
fn in_tiles(mut target: MatMut<'_, f64>, left: MatRef<'_, f64>, right: MatRef<'_, f64>) {
    let (rows, cols) = target.shape();
    for first in (0..cols).step_by(TILE.1) {
        let width = TILE.1.min(cols - first);
        for top in (0..rows).step_by(TILE.0) {
            for col in first..first + width {
                let ahead = target.rb().ptr_at(top + TILE.0, col);
                (0..TILE.0 / 8).for_each(|line| prefetch(ahead.wrapping_add(8 * line)));
            }
            let height = TILE.0.min(rows - top);
            let tile = target.rb_mut().submatrix_mut(top, first, height, width);
            add(tile, left.subrows(top, height), right.subrows(first, width));
        }
    }
}
