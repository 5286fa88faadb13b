//! Equation 4 by dense products: the baseline of the paper's Table 1.

use crate::rows::largest;
use crate::{Bytes, DenseBackend, Error, Matrix, Result, System};

/// The peak memory of [`recompute_as_paper`].
pub fn paper_memory(dofs: usize, modes: usize) -> Bytes {
    let (n, q) = (dofs as f64, modes as f64);
    Bytes::of_numbers(2.0 * n * q + n * n + q * q)
}

/// K⁻¹ and R = I - A K⁻¹ Aᵀ C, with A treated as a dense matrix.
///
/// This is what the paper times as recomputation. [`Engine::new`](crate::Engine::new) computes the
/// same matrices about ten times faster, in a quarter of the memory, and diagnoses mechanisms.
/// Here a K that is singular to working precision gives [`Error::IllConditioned`].
pub fn recompute_as_paper(system: &System, backend: &dyn DenseBackend) -> Result<(Matrix, Matrix)> {
    let (n, q) = (system.dofs(), system.modes());
    paper_memory(n, q).require(None)?;
    let (mut flexibility, mut redundancy) = (Matrix::zeros(n, n)?, Matrix::zeros(q, q)?);
    (0..q).for_each(|mode| redundancy[(mode, mode)] = 1.0);
    match (n, q) {
        (0, _) => return Ok((flexibility, redundancy)),
        (_, 0) => return Err(Error::IllConditioned { dof: 0 }),
        _ => {}
    }

    // The backend's products need zeroed targets, so A's memory later receives A K⁻¹.
    let (mut a, mut at_c) = (Matrix::zeros(q, n)?, Matrix::zeros(n, q)?);
    for (mode, row) in system.rows.iter().enumerate() {
        for (dof, value) in row.entries() {
            a[(mode, dof)] = value;
            at_c[(dof, mode)] = value * row.stiffness;
        }
    }
    backend.multiply_add(flexibility.view_mut(), 1.0, at_c.view(), a.view());
    backend
        .invert(flexibility.data_mut(), &mut vec![0.0; n])
        .map_err(|failure| Error::IllConditioned { dof: failure.pivot })?;
    let stiffness = system.rows.stiffness_diagonal(n);
    let losses = (0..n).map(|dof| stiffness[dof] * flexibility[(dof, dof)]);
    if let Some((dof, _)) = largest(losses).filter(|worst| worst.1 > 1e14) {
        return Err(Error::IllConditioned { dof });
    }
    mirror_upper(&mut flexibility);

    // R = I - (A K⁻¹)(Aᵀ C), and A K⁻¹ = C⁻¹ (Aᵀ C)ᵀ K⁻¹.
    let mut a_flexibility = a;
    a_flexibility.data_mut().fill(0.0);
    let ca = at_c.view().transposed();
    backend.multiply_add(a_flexibility.view_mut(), 1.0, ca, flexibility.view());
    let compliance: Vec<f64> = system.rows.iter().map(|row| row.stiffness.recip()).collect();
    for column in a_flexibility.data_mut().chunks_mut(q) {
        column.iter_mut().zip(&compliance).for_each(|(value, factor)| *value *= factor);
    }
    backend.multiply_add(redundancy.view_mut(), -1.0, a_flexibility.view(), at_c.view());
    Ok((flexibility, redundancy))
}

fn mirror_upper(matrix: &mut Matrix) {
    const TILE: usize = 32;
    let n = matrix.shape().0;
    let data = matrix.data_mut();
    for first in (0..n).step_by(TILE) {
        for row in 0..n.min(first + TILE) {
            for col in first.max(row + 1)..n.min(first + TILE) {
                data[row * n + col] = data[col * n + row];
            }
        }
    }
}
