//! Forward and backward substitution with the supernodal factor, for many loads at once.

use crate::symbolic::Symbolic;
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, MatRef, Par};
use redundancy_core::Threads;

/// Reading one entry of the factor takes about as long as this many operations.
const READ_COST: usize = 50;
/// Subtrees with less than one part in this many of the work go to a single thread.
const SHARES: f64 = 32.0;

/// `target -= block * x`, where `block` is part of the factor or of its transpose.
fn subtract(
    target: MatMut<'_, f64>,
    block: MatRef<'_, f64>,
    x: MatRef<'_, f64>,
    threads: &Threads,
) {
    let (rows, cols) = block.shape();
    let work = rows * cols * (READ_COST + 2 * x.ncols());
    let subtract = |par| matmul(target, Accum::Add, block, x, -1.0, par);
    if threads.pay_off(work) {
        threads.install(|| subtract(Par::rayon(threads.count())));
    } else {
        subtract(Par::Seq);
    }
}

/// Solves with a diagonal block, or with its transpose.
fn substitute(lower: MatRef<'_, f64>, transposed: bool, x: MatMut<'_, f64>, threads: &Threads) {
    let half = lower.nrows() / 2;
    if half < 8 {
        return match transposed {
            false => solve_lower_triangular_in_place(lower, x, Par::Seq),
            true => solve_upper_triangular_in_place(lower.transpose(), x, Par::Seq),
        };
    }
    let (top, _, corner, bottom) = lower.split_at(half, half);
    let (x_top, x_bottom) = x.split_at_row_mut(half);
    let (first, mut known, coupling, second, mut rest) = match transposed {
        false => (top, x_top, corner, bottom, x_bottom),
        true => (bottom, x_bottom, corner.transpose(), top, x_top),
    };
    substitute(first, transposed, known.rb_mut(), threads);
    subtract(rest.rb_mut(), coupling, known.rb(), threads);
    substitute(second, transposed, rest, threads);
}

struct Solve<'a> {
    symbolic: &'a Symbolic,
    factor: &'a [f64],
}

/// Replaces each load, by the engine's columns, with K⁻¹ times it.
pub(crate) fn solve(
    symbolic: &Symbolic,
    factor: &[f64],
    threads: &Threads,
    loads: &mut [Vec<f64>],
) {
    let mut x = Mat::from_fn(symbolic.order.len(), loads.len(), |place, load| {
        loads[load][symbolic.order[place]]
    });
    let solve = Solve { symbolic, factor };
    solve.forward(&mut x, threads);
    solve.backward(&mut x, threads);
    for (index, load) in loads.iter_mut().enumerate() {
        symbolic
            .order
            .iter()
            .zip(x.col_as_slice(index))
            .for_each(|(&column, &value)| load[column] = value);
    }
}

impl Solve<'_> {
    fn forward(&self, x: &mut Mat<f64>, threads: &Threads) {
        let count = x.ncols();
        let mut scratch = Vec::new();
        for node in 0..self.symbolic.count() {
            let columns = self.symbolic.columns(node);
            let rows = self.symbolic.below(node);
            // One mode's load reaches only the supernodes between it and the root.
            if (0..count)
                .all(|load| x.col_as_slice(load)[columns.clone()].iter().all(|&value| value == 0.0))
            {
                continue;
            }
            let [diagonal, below] = self.symbolic.blocks(self.factor, node);
            scratch.clear();
            scratch.resize(rows.len() * count, 0.0);
            substitute(diagonal, false, x.get_mut(columns.clone(), ..), threads);
            subtract(
                MatMut::from_column_major_slice_mut(&mut scratch, rows.len(), count),
                below,
                x.get(columns, ..),
                threads,
            );
            for (load, spread) in scratch.chunks(rows.len().max(1)).enumerate() {
                let x = x.col_as_slice_mut(load);
                rows.iter().zip(spread).for_each(|(&row, value)| x[row] += value);
            }
        }
    }

    /// The top of the tree first, and then its subtrees side by side.
    fn backward(&self, x: &mut Mat<f64>, threads: &Threads) {
        let Symbolic { first_in_subtree, subtree_work, .. } = self.symbolic;
        let (roots, top) = self.symbolic.split_tree(subtree_work[self.symbolic.count()] / SHARES);
        let mut scratch = Vec::new();
        let nothing = Mat::new();
        for &node in top.iter().rev() {
            self.step(node, x, 0, &nothing, &mut scratch, threads);
        }
        let mut subtrees: Vec<_> =
            roots.into_iter().map(|root| (first_in_subtree[root], root, Mat::new())).collect();
        subtrees.sort_by(|a, b| subtree_work[b.1].total_cmp(&subtree_work[a.1]));
        let places =
            |first, node| self.symbolic.columns(first).start..self.symbolic.columns(node).end;
        let alone = Threads::new(1);
        threads.for_each(&mut subtrees, self.factor.len() * READ_COST, |(first, root, own)| {
            let places = places(*first, *root);
            let mut scratch = Vec::new();
            *own = x.get(places.clone(), ..).to_owned();
            (*first..=*root)
                .rev()
                .for_each(|node| self.step(node, own, places.start, x, &mut scratch, &alone));
        });
        subtrees
            .iter()
            .for_each(|(first, root, own)| x.get_mut(places(*first, *root), ..).copy_from(own));
    }

    /// One supernode's backward step. `own` holds the rows from `offset` on, and `rest` those past it.
    fn step(
        &self,
        node: usize,
        own: &mut Mat<f64>,
        offset: usize,
        rest: &Mat<f64>,
        scratch: &mut Vec<f64>,
        threads: &Threads,
    ) {
        let columns = self.symbolic.columns(node);
        let rows = self.symbolic.below(node);
        let (inside, outside) =
            rows.split_at(rows.partition_point(|&row| row < offset + own.nrows()));
        scratch.clear();
        for load in 0..own.ncols() {
            let near = own.col_as_slice(load);
            scratch.extend(inside.iter().map(|&row| near[row - offset]));
            scratch.extend(outside.iter().map(|&row| rest[(row, load)]));
        }
        let [diagonal, below] = self.symbolic.blocks(self.factor, node);
        let count = own.ncols();
        let mut x = own.get_mut(columns.start - offset..columns.end - offset, ..);
        subtract(
            x.rb_mut(),
            below.transpose(),
            MatRef::from_column_major_slice(scratch, rows.len(), count),
            threads,
        );
        substitute(diagonal, true, x, threads);
    }
}
