//! A blocked Cholesky inverse in place, on three serial kernels of a backend's library.
//!
//! With the pivot block D = L Lᵀ, and W the block row with -I in place of D, times L⁻¹, a sweep
//! clears that block row and column and subtracts Wᵀ W. All sweeps together leave -K⁻¹. This fuses
//! factorisation, triangular inverse and product into n³ operations that are nearly all large
//! multiplications, and needs no second square. Columns in which W is still zero are left out,
//! which saves up to two thirds of that where K is banded. This file only moves numbers.

use crate::{MatMut, MatRef, NotPositiveDefinite, Threads};

/// The steps in which a panel follows the diagonal.
const STAIR: usize = 64;

/// The arithmetic of the inverse. Each call runs on one thread, and several run at once.
pub trait Kernels: Sync {
    /// Replaces the lower triangle of a column-major square by its Cholesky factor, or names the
    /// pivot that is not positive.
    fn factorize(&self, block: &mut [f64], size: usize) -> Result<(), usize>;
    /// Replaces columns of `size` entries by L⁻¹ times them.
    fn solve(&self, factor: &[f64], size: usize, columns: &mut [f64]);
    /// `target -= left * right`.
    fn subtract_product(&self, target: MatMut<'_>, left: MatRef<'_>, right: MatRef<'_>);
}

/// As [`DenseBackend::invert`](crate::DenseBackend::invert).
pub fn invert(
    kernels: &dyn Kernels,
    threads: &Threads,
    matrix: &mut [f64],
    pivots: &mut [f64],
) -> Result<(), NotPositiveDefinite> {
    let n = pivots.len();
    // Deeper blocks multiply faster, but put more of the work into the slower solves.
    let depth = (n / 32).next_multiple_of(32).clamp(32, 256);
    let top = |(col, column): (usize, &[f64])| {
        column[..col].iter().position(|&value| value != 0.0).unwrap_or(col)
    };
    let tops: Vec<_> = matrix.chunks(n).enumerate().map(top).collect();
    let mut thin = vec![0.0; n * depth];

    for start in (0..n).step_by(depth) {
        let (size, end) = (depth.min(n - start), n.min(start + depth));
        let reach = tops.iter().rposition(|&top| top < end).map_or(end, |last| last + 1);
        // Wider panels copy less, and narrower ones share out more evenly.
        let width = (reach / (5 * threads.count())).next_multiple_of(STAIR).clamp(2 * STAIR, 768);
        let work = reach * reach * depth;
        let entry = |at: usize| {
            if at % size >= at / size {
                matrix[(start + at % size) * n + start + at / size]
            } else {
                0.0
            }
        };
        let mut factor: Vec<_> = (0..size * size).map(entry).collect();
        kernels
            .factorize(&mut factor, size)
            .map_err(|at| NotPositiveDefinite { pivot: start + at })?;
        (0..size).for_each(|at| pivots[start + at] = factor[at * (size + 1)].powi(2));

        let strips = (0..n).step_by(depth).zip(thin[..reach * size].chunks_mut(depth * size));
        threads.for_each(strips, work, |(first, strip)| {
            for (col, column) in (first..).zip(strip.chunks_mut(size)) {
                if col < start {
                    let row = matrix[start * n + col..].iter().step_by(n);
                    column.iter_mut().zip(row).for_each(|(to, value)| *to = *value);
                } else if col < end {
                    column.fill(0.0);
                    column[col - start] = -1.0;
                } else {
                    column.copy_from_slice(&matrix[col * n..][start..end]);
                }
            }
            kernels.solve(&factor, size, strip);
        });

        let w = MatRef::new(&thin, size, reach, size);
        threads.for_each(
            (0..n).step_by(width).zip(matrix[..reach * n].chunks_mut(width * n)).rev(),
            work,
            |(first, panel)| {
                let last = first + panel.len() / n;
                for (col, column) in
                    (first..).zip(panel.chunks_mut(n)).filter(|&(col, _)| col >= start)
                {
                    column[if col < end { 0 } else { start }..end].fill(0.0);
                }
                let stairs = (first..last)
                    .step_by(STAIR)
                    .map(|left| (first..last.min(left + STAIR), left..last.min(left + STAIR)));
                for (rows, cols) in stairs.chain((first > 0).then_some((0..first, first..last))) {
                    let target = MatMut::new(
                        &mut panel[(cols.start - first) * n + rows.start..],
                        rows.len(),
                        cols.len(),
                        n,
                    );
                    kernels.subtract_product(
                        target,
                        w.block(0..size, rows).transposed(),
                        w.block(0..size, cols),
                    );
                }
            },
        );
    }
    threads.for_each(matrix.chunks_mut(STAIR * n).enumerate(), 50 * n * n, |(index, panel)| {
        for (col, column) in (index * STAIR..).zip(panel.chunks_mut(n)) {
            column[..=col].iter_mut().for_each(|value| *value = -*value);
        }
    });
    Ok(())
}
