//! A blocked Cholesky inverse on nalgebra's multiplication.

use crate::product::multiply_add;
use nalgebra::{DMatrix, DMatrixViewMut};
use redundancy_core::{MatMut, MatRef, NotPositiveDefinite, Threads};

/// Triangular solves narrower than this are left to nalgebra's vector operations.
const LEAF: usize = 8;

/// Sweeps the matrix block by block, which fuses factorisation, triangular inverse and product.
///
/// With the pivot block D = L Lᵀ, and V the block column with -I in place of D, times L⁻ᵀ, a sweep
/// clears that block row and column and subtracts V Vᵀ. All sweeps together leave -K⁻¹.
pub(crate) fn invert(
    matrix: &mut [f64],
    pivots: &mut [f64],
    threads: &Threads,
) -> Result<(), NotPositiveDefinite> {
    let n = pivots.len();
    let block = (n / 16).next_multiple_of(32).clamp(32, 256).min(n);
    let mut thin = vec![0.0; n * block];

    for start in (0..n).step_by(block) {
        let end = n.min(start + block);
        let width = end - start;
        let pivot_block = DMatrix::from_fn(width, width, |i, j| {
            matrix[(start + i.max(j)) * n + start + i.min(j)]
        });
        let factor =
            cholesky(pivot_block).map_err(|at| NotPositiveDefinite { pivot: start + at })?;
        (0..width).for_each(|at| pivots[start + at] = factor[(at, at)].powi(2));

        // V is built in strips of rows, each of which fits the cache and one thread solves alone.
        let strips = (0..n).step_by(block).zip(thin.chunks_mut(block * width));
        threads.for_each(strips, n * n * n, |(first, strip)| {
            let rows = block.min(n - first);
            let strip = &mut strip[..rows * width];
            for (j, column) in strip.chunks_mut(rows).enumerate() {
                if first < start {
                    column.copy_from_slice(&matrix[(start + j) * n + first..][..rows]);
                } else if first == start {
                    column.iter_mut().enumerate().for_each(|(i, v)| *v = -f64::from(i == j));
                } else {
                    let row = matrix[first * n + start + j..].iter().step_by(n);
                    column.iter_mut().zip(row).for_each(|(v, value)| *v = *value);
                }
            }
            solve_transposed(strip, rows, MatRef::new(factor.as_slice(), width, width, width));
        });

        let strip = |first: usize| {
            let rows = block.min(n - first);
            MatRef::new(&thin[first * width..], rows, width, rows)
        };
        let panels = matrix.chunks_mut(block * n).enumerate().rev();
        threads.for_each(panels, n * n * n, |(index, panel)| {
            let (first, cols) = (index * block, panel.len() / n);
            if first >= start {
                let cleared = if first == start { 0..end } else { start..end };
                panel.chunks_mut(n).for_each(|column| column[cleared.clone()].fill(0.0));
            }
            for top in (0..=first).step_by(block) {
                let tile = MatMut::new(&mut panel[top..], strip(top).shape().0, cols, n);
                multiply_add(tile, -1.0, strip(top), strip(first).transposed());
            }
        });
    }
    for (col, column) in matrix.chunks_mut(n).enumerate() {
        column[..=col].iter_mut().for_each(|value| *value = -*value);
    }
    Ok(())
}

/// The lower Cholesky factor, or the pivot that failed, which nalgebra's own does not name.
fn cholesky(mut block: DMatrix<f64>) -> Result<DMatrix<f64>, usize> {
    for col in 0..block.ncols() {
        let (done, mut rest) = block.columns_range_pair_mut(..col, col);
        let mut column = rest.rows_range_mut(col..);
        if col > 0 {
            column.gemv(-1.0, &done.rows_range(col..), &done.row(col).transpose(), 1.0);
        }
        let pivot = column[0];
        if pivot <= 0.0 || !pivot.is_finite() {
            return Err(col);
        }
        column /= pivot.sqrt();
    }
    Ok(block)
}

/// `strip = strip * L⁻ᵀ`, by halving until nearly all the work is multiplication.
fn solve_transposed(strip: &mut [f64], rows: usize, lower: MatRef<'_>) {
    let width = lower.shape().0;
    if width <= LEAF {
        let mut strip = DMatrixViewMut::from_slice(strip, rows, width);
        for col in 0..width {
            let (done, mut column) = strip.columns_range_pair_mut(..col, col);
            (0..col).for_each(|at| column.axpy(-lower[(col, at)], &done.column(at), 1.0));
            column /= lower[(col, col)];
        }
        return;
    }
    let half = width / 2;
    let (first, second) = strip.split_at_mut(half * rows);
    solve_transposed(first, rows, lower.block(0..half, 0..half));
    let (target, solved) =
        (MatMut::new(second, rows, width - half, rows), MatRef::new(first, rows, half, rows));
    multiply_add(target, -1.0, solved, lower.block(half..width, 0..half).transposed());
    solve_transposed(second, rows, lower.block(half..width, half..width));
}
