//! Forward and backward substitution with the supernodal factor.

use crate::symbolic::Symbolic;
use crate::with_par;
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut};
use redundancy_core::Threads;

/// Reading one entry of the factor takes about as long as this many operations.
const READ_COST: usize = 100;

/// Replaces each load, by the engine's columns, with K⁻¹ times it.
pub(crate) fn solve(
    symbolic: &Symbolic,
    factor: &[f64],
    threads: &Threads,
    loads: &mut [Vec<f64>],
) {
    let (n, count) = (symbolic.order.len(), loads.len());
    let mut x = Mat::from_fn(n, count, |place, load| loads[load][symbolic.order[place]]);
    let tallest = (0..symbolic.count()).map(|node| symbolic.below(node).len()).max().unwrap_or(0);
    let mut scratch = Mat::zeros(tallest, count);
    let work = |node: usize| {
        let width = symbolic.columns(node).len();
        (width * (width / 2 + symbolic.below(node).len()) * (READ_COST + 2 * count)) as f64
    };

    for node in 0..symbolic.count() {
        let (columns, rows) = (symbolic.columns(node), symbolic.below(node));
        // One mode's load reaches only the supernodes between it and the root.
        if (0..count).all(|load| x.col_as_slice(load)[columns.clone()].iter().all(|&v| v == 0.0)) {
            continue;
        }
        let [diagonal, below] = symbolic.blocks(factor, node);
        let (mut own, mut spread) = (x.get_mut(columns, ..), scratch.get_mut(..rows.len(), ..));
        with_par(threads, work(node), |par| {
            solve_lower_triangular_in_place(diagonal, own.rb_mut(), par);
            matmul(spread.rb_mut(), Accum::Replace, below, own.rb(), 1.0, par);
        });
        for load in 0..count {
            let x = x.col_as_slice_mut(load);
            rows.iter().zip(scratch.col_as_slice(load)).for_each(|(&row, value)| x[row] -= value);
        }
    }

    for node in (0..symbolic.count()).rev() {
        let (rows, [diagonal, below]) = (symbolic.below(node), symbolic.blocks(factor, node));
        for load in 0..count {
            let x = x.col_as_slice(load);
            scratch.col_as_slice_mut(load).iter_mut().zip(rows).for_each(|(to, &row)| *to = x[row]);
        }
        let mut own: MatMut<'_, f64> = x.get_mut(symbolic.columns(node), ..);
        let known = scratch.get(..rows.len(), ..);
        with_par(threads, work(node), |par| {
            matmul(own.rb_mut(), Accum::Add, below.transpose(), known, -1.0, par);
            solve_upper_triangular_in_place(diagonal.transpose(), own, par);
        });
    }

    for (index, load) in loads.iter_mut().enumerate() {
        symbolic.order.iter().zip(x.col_as_slice(index)).for_each(|(&column, &v)| load[column] = v);
    }
}
