//! The serial arithmetic that the blocked algorithms take from a backend's library.

use crate::{DenseBackend, MatMut, MatRef, Threads};

/// Each call runs on one thread, and several run at once. No dimension is zero.
pub trait Kernels: Sync {
    /// Replaces the lower triangle of a column-major square by its Cholesky factor, or names the
    /// pivot that is not positive.
    fn factorize(&self, block: &mut [f64], size: usize) -> Result<(), usize>;
    /// Replaces columns of `size` entries by L⁻¹ times them.
    fn solve(&self, factor: &[f64], size: usize, columns: &mut [f64]);
    /// `target += alpha * left * right`.
    fn multiply_add(&self, target: MatMut<'_>, alpha: f64, left: MatRef<'_>, right: MatRef<'_>);
}

/// As [`DenseBackend::multiply_add`], with the target's columns shared out among the threads.
pub fn multiply_add_in_panels(
    kernels: &dyn Kernels,
    threads: &Threads,
    target: MatMut<'_>,
    alpha: f64,
    (left, right): (MatRef<'_>, MatRef<'_>),
) {
    let (rows, cols) = target.shape();
    let depth = left.shape().1;
    let work = 2 * rows * cols * depth;
    if !threads.pay_off(work) {
        return kernels.multiply_add(target, alpha, left, right);
    }
    threads.for_each(target.into_panels(panel_width(cols, threads)), work, |(columns, panel)| {
        kernels.multiply_add(panel, alpha, left, right.block(0..depth, columns));
    });
}

/// The columns that a thread takes at a time, of a product with `cols` in all.
pub fn panel_width(cols: usize, threads: &Threads) -> usize {
    /// Each panel packs `left` again, so it must be wide. Several for each thread even out the end.
    const WIDEST: usize = 1024;
    cols.div_ceil(cols.div_ceil(WIDEST).next_multiple_of(threads.count()))
}

/// For a backend without kernels: its multiplication, and plain loops for the small remainder.
pub(crate) struct OnMultiplication<'a>(pub &'a dyn DenseBackend);

impl Kernels for OnMultiplication<'_> {
    fn factorize(&self, block: &mut [f64], size: usize) -> Result<(), usize> {
        for col in 0..size {
            let (done, rest) = block.split_at_mut(col * size);
            let column = &mut rest[col..size];
            for earlier in done.chunks(size) {
                crate::rows::add_scaled(column, -earlier[col], &earlier[col..]);
            }
            let pivot = column[0];
            if pivot <= 0.0 || !pivot.is_finite() {
                return Err(col);
            }
            column.iter_mut().for_each(|value| *value /= pivot.sqrt());
        }
        Ok(())
    }

    fn solve(&self, factor: &[f64], size: usize, columns: &mut [f64]) {
        for column in columns.chunks_mut(size) {
            for (row, lower) in factor.chunks(size).enumerate() {
                column[row] /= lower[row];
                let known = column[row];
                crate::rows::add_scaled(&mut column[row + 1..], -known, &lower[row + 1..]);
            }
        }
    }

    fn multiply_add(&self, target: MatMut<'_>, alpha: f64, left: MatRef<'_>, right: MatRef<'_>) {
        self.0.multiply_add(target, alpha, left, right);
    }
}
