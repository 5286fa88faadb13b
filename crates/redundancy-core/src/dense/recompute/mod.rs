//! The fastest route to all of K⁻¹ and P: a sparse factor, its inverse by blocks, and then
//! products with the sparse B.

mod cholesky;
mod full;
mod inverse;
mod projector;
mod tiles;

use super::Storage;
use super::symmetric::Symmetric;
use super::triangle::{Triangle, WIDTH};
use crate::factor::Problem;
use crate::memory::Buffer;
use crate::ordering::{Stiffness, VISIT, dissect, stiffness_graph};
use crate::rows::Rows;
use crate::{DenseBackend, NotPositiveDefinite, Options, Result};
use tiles::Tiles;

/// The recurrence rounds each column by itself, and on a very slender structure refinement cannot
/// mend that: it fails at a loss of 7e9. The rounding of a full inverse is smooth, and refines.
const LARGEST_LOSS: f64 = 1e7;

/// An entry of K⁻¹ costs as much as the earlier of its two places has couplings, and the separators of large parts
/// have most. So they come last if their part is one in this many. More of them would slow the forming of P.
const LARGE_PARTS: usize = 16;

/// K⁻¹ and the Cholesky pivots.
type Inverted = Result<Inverse, NotPositiveDefinite>;

pub(super) struct Inverse {
    pub matrix: Symmetric,
    pub pivots: Vec<f64>,
    /// Roughly the floating-point operations that it took.
    pub operations: f64,
}

/// Takes what it can use of `storage`.
pub(super) fn flexibility(
    backend: &dyn DenseBackend,
    problem: Problem<'_>,
    storage: &mut Storage,
) -> Result<Inverted> {
    let n = problem.stabilisers.len();
    let couplings: usize = problem.rows.iter().map(|row| row.columns.len().pow(2)).sum();
    if n > WIDTH && couplings <= n * n / 2 {
        match from_sparse_factor(backend, problem, storage)? {
            Ok(inverse) if loses_too_much(problem, &inverse.matrix) => {}
            outcome => return Ok(outcome),
        }
    }
    // The full square needs the room.
    *storage = Storage::default();
    full::flexibility(backend, problem)
}

/// P, written into `triangle`.
pub(super) fn projector(
    backend: &dyn DenseBackend,
    flexibility: &Symmetric,
    rows: &Rows,
    triangle: Triangle,
    options: &Options,
) -> Result<Symmetric> {
    if rows.is_full(flexibility.size()) {
        full::projector(backend, flexibility, rows, triangle, options)
    } else {
        projector::projector(backend.threads(), flexibility, rows, triangle, options)
    }
}

/// Rounding errors grow by the largest K_jj K⁻¹_jj.
fn loses_too_much(problem: Problem<'_>, inverse: &Symmetric) -> bool {
    let mut stiffness = problem.stiffness_diagonal().into_iter().enumerate();
    stiffness.any(|(dof, stiffness)| (stiffness * inverse.get(dof, dof)).abs() > LARGEST_LOSS)
}

fn from_sparse_factor(
    backend: &dyn DenseBackend,
    problem: Problem<'_>,
    storage: &mut Storage,
) -> Result<Inverted> {
    let threads = backend.threads();
    let order = || {
        let graph = stiffness_graph(problem.rows, problem.stabilisers.len(), threads);
        Tiles::new(
            &graph,
            dissect(&graph, problem.positions, threads)
                .with_separators_last(graph.count() / LARGE_PARTS),
        )
    };
    let (tiles, stiffness) =
        threads.join(VISIT * problem.rows.entries(), order, || Stiffness::new(problem));
    // The memory of P is idle until the inverse is done.
    let mut fresh;
    let factor = match storage.projector.as_scratch(tiles.numbers()) {
        Some(idle) => idle,
        None => {
            fresh = Buffer::zeroed(tiles.numbers())?;
            &mut fresh[..]
        }
    };
    cholesky::assemble(threads, &tiles, &stiffness, factor)?;
    drop(stiffness);
    let pivots = match cholesky::factorize(backend, threads, &tiles, factor) {
        Ok(pivots) => pivots,
        Err(failure) => return Ok(Err(failure)),
    };
    let mut triangle = std::mem::take(&mut storage.flexibility).recycled(tiles.order.len())?;
    inverse::invert(backend, threads, &tiles, factor, &mut triangle, problem.options)?;
    let operations = tiles.order.len() as f64 * tiles.numbers() as f64;
    Ok(Ok(Inverse { matrix: Symmetric::new(triangle, tiles.place_of), pivots, operations }))
}
