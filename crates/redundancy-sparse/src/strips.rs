//! Cuts the dense kernels of a large supernode into parts that threads can take.

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, MatMut, MatRef, Par};
use redundancy_core::Threads;

/// A narrower strip would spend much of its time on packing the other factor.
const NARROWEST: usize = 96;

/// With fewer columns, a second call costs more than the entries above the diagonal.
const WORTH_A_TRIANGLE: usize = 32;

/// The width of the strips of so many columns. They are whole unless their `work` pays for threads.
pub(crate) fn width(columns: usize, work: usize, threads: &Threads) -> usize {
    let share = threads.shares(columns, work).next().map_or(1, |first| first.len());
    if share == columns { share } else { share.max(NARROWEST).next_multiple_of(24) }
}

/// Each with its first column.
pub(crate) fn strips(mut matrix: MatMut<'_, f64>, width: usize) -> Vec<(usize, MatMut<'_, f64>)> {
    let mut strips = Vec::new();
    for first in (0..matrix.ncols()).step_by(width) {
        let strip;
        let columns = width.min(matrix.ncols());
        (strip, matrix) = matrix.split_at_col_mut(columns);
        strips.push((first, strip));
    }
    strips
}

/// Each with its first row.
pub(crate) fn bands(matrix: MatMut<'_, f64>, height: usize) -> Vec<(usize, MatMut<'_, f64>)> {
    let strips = strips(matrix.transpose_mut(), height);
    strips.into_iter().map(|(first, strip)| (first, strip.transpose_mut())).collect()
}

/// Adds `factor * left * rightᵀ` on and below the diagonal, or writes it there. Only the first rows of `right` count,
/// and what lies above the diagonal is scratch.
pub(crate) fn add_lower(
    target: MatMut<'_, f64>,
    mode: Accum,
    factor: f64,
    left: MatRef<'_, f64>,
    right: MatRef<'_, f64>,
) {
    use BlockStructure::{Rectangular, TriangularLower};
    let width = target.ncols();
    let right = right.subrows(0, width).transpose();
    if width < WORTH_A_TRIANGLE {
        return matmul(target, mode, left, right, factor, Par::Seq);
    }
    let (top, bottom) = target.split_at_row_mut(width);
    let (upper, lower) = left.split_at_row(width);
    triangular::matmul(
        top,
        TriangularLower,
        mode,
        upper,
        Rectangular,
        right,
        Rectangular,
        factor,
        Par::Seq,
    );
    matmul(bottom, mode, lower, right, factor, Par::Seq);
}
