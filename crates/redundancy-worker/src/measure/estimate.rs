//! The time of the paper's recomputation, from one block of columns of each of its products.
//!
//! A product's time is linear in its columns, and from some hundreds on also in its rows and its
//! depth. The inverse is a few per cent of the work, and counts at the rate of the first product.

use super::product::{Operand, Product};
use crate::op::Op;
use crate::protocol::Sample;
use redundancy_core::internal::panel_width;
use redundancy_core::{DenseBackend, PaperBlocks, Result, System};

const MOST_ROWS: usize = 2048;
const MOST_DEPTH: usize = 512;

pub(super) fn paper(system: &System, backend: &dyn DenseBackend) -> Result<Sample> {
    let n = system.dofs();
    let q = system.modes();
    let threads = backend.threads();
    let block = q.min(PaperBlocks::BLOCK);
    // K = Bᵀ B, then A K⁻¹, and then that times (C A)ᵀ, each for one block of modes.
    let full = Operand::FULL;
    let sparse = Operand::MOSTLY_ZERO;
    let products = [
        (
            Product { rows: n, cols: n, depth: block, left: sparse.transposed(), right: sparse },
            inversion_work(system),
        ),
        (Product { rows: block, cols: n, depth: n, left: sparse, right: full }, 0.0),
        (Product { rows: q, cols: block, depth: n, left: full, right: sparse.transposed() }, 0.0),
    ];
    let mut seconds = 0.0;
    let mut error = 0.0_f64;
    for (product, other_work) in products {
        let part = Product {
            rows: product.rows.min(MOST_ROWS),
            cols: product.cols.min(panel_width(product.cols, threads) * threads.count()),
            depth: product.depth.min(MOST_DEPTH),
            ..product
        };
        let rate = part.time(backend)?;
        let work = product.operations() * q as f64 / block as f64 + other_work;
        seconds += rate.seconds_per_operation * work;
        error = error.max(rate.error);
    }
    Ok(Sample::new(Op::RecomputePaper, seconds, error))
}

/// The operations of the blocked inverse. Each column costs the square of how far K has reached by then.
fn inversion_work(system: &System) -> f64 {
    let mut reach: Vec<_> = (1..=system.dofs()).collect();
    for row in system.parts().0.iter() {
        if let [first, .., last] = *row.columns {
            reach[first as usize] = reach[first as usize].max(last as usize + 1);
        }
    }
    let mut so_far = 0;
    let square = |own: usize| {
        so_far = own.max(so_far);
        (so_far as f64).powi(2)
    };
    reach.into_iter().map(square).sum()
}

#[cfg(test)]
mod tests {
    use redundancy_core::{Mode, System};

    #[test]
    fn a_full_inverse_takes_n_cubed_and_a_narrow_band_a_third_of_that() {
        let work = |pairs: Vec<[usize; 2]>| {
            let modes: Vec<_> =
                pairs.iter().map(|pair| Mode::new(pair.map(|dof| (dof, 1.0)), 1.0)).collect();
            super::inversion_work(&System::from_modes(1000, &modes).unwrap())
        };
        assert_eq!(work(vec![[0, 999]]), 1e9);
        assert!(
            (work((1..1000).map(|dof| [dof - 1, dof]).collect()) / 1e9 - 1.0 / 3.0).abs() < 0.01
        );
    }
}
