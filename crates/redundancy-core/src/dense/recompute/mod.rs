//! The fastest route to all of K⁻¹ and P: a sparse factor, its inverse by blocks, and then
//! products with the sparse B.

mod cholesky;
mod inverse;
mod projector;
mod tiles;

pub(super) use projector::projector;

use super::symmetric::Symmetric;
use super::triangle::{Triangle, WIDTH};
use crate::factor::Problem;
use crate::kernels::OnMultiplication;
use crate::memory::Buffer;
use crate::ordering::{dissect, stiffness_graph};
use crate::{DenseBackend, NotPositiveDefinite, Result};
use tiles::Tiles;

/// The recurrence rounds each column by itself, and on a very slender structure refinement cannot
/// mend that: it fails at a loss of 7e9. The rounding of a full inverse is smooth, and refines.
const LARGEST_LOSS: f64 = 1e7;

/// K⁻¹ and the Cholesky pivots.
type Inverted = Result<(Symmetric, Vec<f64>), NotPositiveDefinite>;

pub(super) fn flexibility(backend: &dyn DenseBackend, problem: Problem<'_>) -> Result<Inverted> {
    let n = problem.springs.len();
    let couplings: usize = problem.rows.iter().map(|row| row.columns.len().pow(2)).sum();
    if n > WIDTH && couplings <= n * n / 2 {
        match from_sparse_factor(backend, problem)? {
            Ok((inverse, _)) if loses_too_much(problem, &inverse) => {}
            outcome => return Ok(outcome),
        }
    }
    from_full_matrix(backend, problem)
}

/// Rounding errors grow by the largest K_jj K⁻¹_jj.
fn loses_too_much(problem: Problem<'_>, inverse: &Symmetric) -> bool {
    let mut stiffness = problem.stiffness_diagonal().into_iter().enumerate();
    stiffness.any(|(dof, stiffness)| (stiffness * inverse.get(dof, dof)).abs() > LARGEST_LOSS)
}

fn from_sparse_factor(backend: &dyn DenseBackend, problem: Problem<'_>) -> Result<Inverted> {
    let fallback = OnMultiplication(backend);
    let (kernels, threads) = (backend.kernels().unwrap_or(&fallback), backend.threads());
    let graph = stiffness_graph(problem.rows, problem.springs.len());
    let tiles = Tiles::new(&graph, dissect(&graph, problem.positions));
    drop(graph);

    let mut factor = cholesky::assemble(&tiles, problem)?;
    let pivots = match cholesky::factorize(kernels, threads, &tiles, &mut factor) {
        Ok(pivots) => pivots,
        Err(failure) => return Ok(Err(failure)),
    };
    let triangle = inverse::invert(kernels, threads, &tiles, &factor, problem.options)?;
    Ok(Ok((Symmetric::new(triangle, tiles.place_of), pivots)))
}

/// For a K that is small, badly conditioned, or too full to gain from its zeros.
fn from_full_matrix(
    backend: &dyn DenseBackend,
    Problem { rows, springs, .. }: Problem<'_>,
) -> Result<Inverted> {
    let n = springs.len();
    let mut square = Buffer::zeroed(n * n)?;
    rows.for_each_coupling(|row, col, value| square[col * n + row] += value);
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
    Ok(Ok((Symmetric::new(triangle, (0..n).collect()), pivots)))
}
