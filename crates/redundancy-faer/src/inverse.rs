//! The Cholesky inverse in place. faer's own needs two more squares of memory.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{LltError, cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, Par};
use redundancy_core::{NotPositiveDefinite, Threads};
use std::cmp::Ordering;

/// Sweeps the matrix block by block, which fuses factorisation, triangular inverse and product.
///
/// With the pivot block D = L Lᵀ, and V the block column with -I in place of D, times L⁻ᵀ, a sweep
/// clears that block row and column and subtracts V Vᵀ. All sweeps together leave -K⁻¹, in n³
/// operations that are nearly all one large symmetric product.
pub(crate) fn invert(
    mut matrix: MatMut<'_, f64>,
    pivots: &mut [f64],
    threads: &Threads,
) -> Result<(), NotPositiveDefinite> {
    let n = matrix.nrows();
    let block = (n / 16).next_multiple_of(32).clamp(32, 256).min(n);
    let (mut thin, mut square) = (Mat::zeros(n, block), Mat::zeros(block, block));
    let mut scratch =
        MemBuffer::new(cholesky_in_place_scratch::<f64>(block, Par::Seq, Default::default()));

    for start in (0..n).step_by(block) {
        let end = n.min(start + block);
        let mut factor = square.get_mut(..end - start, ..end - start);
        factor.copy_from_triangular_lower(matrix.rb().get(start..end, start..end).transpose());
        let stack = MemStack::new(&mut scratch);
        cholesky_in_place(factor.rb_mut(), Default::default(), Par::Seq, stack, Default::default())
            .map_err(|LltError::NonPositivePivot { index }| NotPositiveDefinite {
                pivot: start + index,
            })?;
        (start..end).for_each(|at| pivots[at] = factor[(at - start, at - start)].powi(2));

        let (factor, source) = (factor.rb(), matrix.rb());
        let strips = panels(thin.get_mut(.., ..end - start).transpose_mut(), block);
        threads.for_each(strips, n * n * n, |(first, strip)| {
            let mut strip = strip.transpose_mut();
            let rows = first..first + strip.nrows();
            match first.cmp(&start) {
                Ordering::Less => strip.copy_from(source.get(rows, start..end)),
                Ordering::Greater => strip.copy_from(source.get(start..end, rows).transpose()),
                Ordering::Equal => {
                    strip.fill(0.0);
                    strip.rb_mut().diagonal_mut().fill(-1.0);
                }
            }
            solve_lower_triangular_in_place(factor, strip.transpose_mut(), Par::Seq);
        });

        // Whole panels for each thread run faster than faer's own parallel triangular product.
        let v = thin.get(.., ..end - start);
        threads.for_each(panels(matrix.rb_mut(), block), n * n * n, |(first, mut panel)| {
            if first >= start {
                panel.rb_mut().get_mut(if first == start { 0 } else { start }..end, ..).fill(0.0);
            }
            let (last, full) = (first + panel.ncols(), BlockStructure::Rectangular);
            let right = v.get(first..last, ..).transpose();
            for (rows, part) in [(0..first, full), (first..last, BlockStructure::TriangularUpper)] {
                let (target, left) = (panel.rb_mut().get_mut(rows.clone(), ..), v.get(rows, ..));
                matmul(target, part, Accum::Add, left, full, right, full, -1.0, Par::Seq);
            }
        });
    }
    for col in 0..n {
        matrix.rb_mut().get_mut(..col + 1, col).iter_mut().for_each(|value| *value = -*value);
    }
    Ok(())
}

/// Blocks of `width` columns, each with its first column's number, from the last to the first.
fn panels(mut matrix: MatMut<'_, f64>, width: usize) -> Vec<(usize, MatMut<'_, f64>)> {
    let mut found = Vec::new();
    for first in (0..matrix.ncols()).step_by(width).rev() {
        let panel;
        (matrix, panel) = matrix.split_at_col_mut(first);
        found.push((first, panel));
    }
    found
}
