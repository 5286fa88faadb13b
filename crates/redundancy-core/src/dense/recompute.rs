//! The best dense route to K⁻¹ and P: a Cholesky inverse, then products with the sparse B.

use super::triangle::{Panel, Triangle};
use crate::memory::Buffer;
use crate::rows::Rows;
use crate::solver::Problem;
use crate::{DenseBackend, NotPositiveDefinite, Result, Threads};

/// Columns of P computed together, so that each entry of B meets one cache line.
const LANES: usize = 8;

/// K⁻¹ and the Cholesky pivots.
pub(super) fn flexibility(
    backend: &dyn DenseBackend,
    Problem { rows, springs, .. }: Problem<'_>,
) -> Result<Result<(Triangle, Vec<f64>), NotPositiveDefinite>> {
    let n = springs.len();
    let mut square = Buffer::zeroed(n * n)?;
    for row in rows.iter() {
        for (count, (col, right)) in row.weighted().enumerate() {
            for (dof, left) in row.weighted().take(count + 1) {
                square[col * n + dof] += left * right;
            }
        }
    }
    springs.iter().enumerate().for_each(|(dof, spring)| square[dof * (n + 1)] += spring);

    let mut pivots = vec![0.0; n];
    if n > 0
        && let Err(failure) = backend.invert(&mut square, &mut pivots)
    {
        return Ok(Err(failure));
    }
    let mut triangle = Triangle::zeros(n)?;
    backend.threads().for_each(triangle.panels_mut(), 50 * n * n, |mut panel| {
        for (col, column) in panel.columns.clone().zip(panel.data.chunks_mut(panel.stride)) {
            column[..=col].copy_from_slice(&square[col * n..][..=col]);
        }
        panel.mirror_diagonal_block();
    });
    Ok(Ok((triangle, pivots)))
}

/// P = I - B K⁻¹ Bᵀ.
pub(super) fn projector(
    threads: &Threads,
    flexibility: &Triangle,
    rows: &Rows,
) -> Result<Triangle> {
    let mut projector = Triangle::zeros(rows.count())?;
    let work = 100 * rows.count() * rows.count();
    threads.for_each(projector.panels_mut(), work, |mut panel| {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || fill_panel(&mut panel, flexibility, rows),
        );
    });
    Ok(projector)
}

#[inline(always)]
fn fill_panel(panel: &mut Panel<'_>, flexibility: &Triangle, rows: &Rows) {
    let height = panel.columns.end;
    // Rows above the diagonal seldom reach far, which spares most of the strided reads of K⁻¹.
    let last_columns = rows.iter().take(height).filter_map(|row| row.columns.last().copied());
    let reach = last_columns.max().map_or(0, |last| last as usize + 1);
    let mut solution = vec![0.0; reach];
    let mut solutions = vec![[0.0; LANES]; reach];

    let blocks = panel.data.chunks_exact_mut(LANES * panel.stride);
    for (first, block) in panel.columns.clone().step_by(LANES).zip(blocks) {
        let lanes = LANES.min(height - first);
        for lane in 0..LANES {
            solution.fill(0.0);
            if lane < lanes {
                let factors: Vec<_> = rows.get(first + lane).weighted().collect();
                flexibility.add_columns(&mut solution, &factors);
            }
            solutions.iter_mut().zip(&solution).for_each(|(all, &value)| all[lane] = value);
        }
        for (index, row) in rows.iter().take(first + lanes).enumerate() {
            let mut sums = [0.0; LANES];
            for (dof, value) in row.entries() {
                sums.iter_mut().zip(&solutions[dof]).for_each(|(sum, x)| *sum += value * x);
            }
            for (lane, sum) in sums.iter().enumerate() {
                block[lane * panel.stride + index] = 0.0 - row.weight * sum;
            }
        }
        (0..lanes).for_each(|lane| block[lane * panel.stride + first + lane] += 1.0);
    }
    panel.mirror_diagonal_block();
}
