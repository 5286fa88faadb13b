//! Substitution for dozens of loads that lie side by side, on one thread.
//!
//! All loads of one column are neighbours in memory. So a supernode gathers whole cache lines, and its
//! products have a long side however few columns it has.

use crate::symbolic::Symbolic;
use faer::linalg::matmul::matmul;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};
use redundancy_core::algebra::{add_scaled, vectorised};

/// A diagonal block with more columns than this is halved.
const SMALL: usize = 8;

/// Replaces the loads, which are by the engine's columns, with K⁻¹ times them. `is_loaded` says by
/// place which columns may have a load.
pub(crate) fn solve(
    symbolic: &Symbolic,
    factor: &[f64],
    block: &mut [f64],
    width: usize,
    mut is_loaded: Vec<bool>,
) {
    let mut solve = Substitution { symbolic, factor, block, width, front: Vec::new() };
    for node in 0..symbolic.count() {
        // A load reaches only the supernodes between it and the root.
        if is_loaded[symbolic.columns(node)].contains(&true) {
            solve.forward(node);
            if let Some(&row) = symbolic.below(node).first() {
                is_loaded[row] = true;
            }
        }
    }
    for node in (0..symbolic.count()).rev() {
        solve.backward(node);
    }
}

struct Substitution<'a> {
    symbolic: &'a Symbolic,
    factor: &'a [f64],
    block: &'a mut [f64],
    width: usize,
    /// The entries of one supernode's columns, and then those of the rows below them.
    front: Vec<f64>,
}

impl Substitution<'_> {
    fn lanes(&mut self, place: usize) -> &mut [f64] {
        &mut self.block[self.symbolic.order[place] * self.width..][..self.width]
    }

    fn gather(&mut self, places: impl Iterator<Item = usize>) {
        self.front.clear();
        for place in places {
            let first = self.symbolic.order[place] * self.width;
            self.front.extend_from_slice(&self.block[first..][..self.width]);
        }
    }

    fn forward(&mut self, node: usize) {
        let columns = self.symbolic.columns(node);
        let rows = self.symbolic.below(node);
        self.gather(columns.clone().chain(rows.iter().copied()));
        let [diagonal, below] = self.symbolic.blocks(self.factor, node);
        let (mut own, rest) = self.split_front(columns.len());
        substitute(diagonal, false, own.rb_mut());
        matmul(rest, Accum::Add, own.rb(), below.transpose(), -1.0, Par::Seq);
        self.scatter(columns.chain(rows.iter().copied()));
    }

    fn backward(&mut self, node: usize) {
        let columns = self.symbolic.columns(node);
        self.gather(columns.clone().chain(self.symbolic.below(node).iter().copied()));
        let [diagonal, below] = self.symbolic.blocks(self.factor, node);
        let (mut own, rest) = self.split_front(columns.len());
        matmul(own.rb_mut(), Accum::Add, rest.rb(), below, -1.0, Par::Seq);
        substitute(diagonal, true, own);
        self.scatter(columns);
    }

    fn split_front(&mut self, columns: usize) -> (MatMut<'_, f64>, MatMut<'_, f64>) {
        let count = self.front.len() / self.width;
        MatMut::from_column_major_slice_mut(&mut self.front, self.width, count)
            .split_at_col_mut(columns)
    }

    fn scatter(&mut self, places: impl Iterator<Item = usize>) {
        let front = std::mem::take(&mut self.front);
        for (place, lanes) in places.zip(front.chunks(self.width)) {
            self.lanes(place).copy_from_slice(lanes);
        }
        self.front = front;
    }
}

/// Solves with a diagonal block, or with its transpose, for each row of `x`.
fn substitute(lower: MatRef<'_, f64>, transposed: bool, x: MatMut<'_, f64>) {
    if lower.nrows() <= SMALL {
        return substitute_in_small(lower, transposed, x);
    }
    let half = (lower.nrows() / 2).next_multiple_of(SMALL).min(lower.nrows() - 1);
    let (top, _, corner, bottom) = lower.split_at(half, half);
    let (x_top, x_bottom) = x.split_at_col_mut(half);
    let (first, mut known, coupling, second, mut rest) = if transposed {
        (bottom, x_bottom, corner, top, x_top)
    } else {
        (top, x_top, corner.transpose(), bottom, x_bottom)
    };
    substitute(first, transposed, known.rb_mut());
    matmul(rest.rb_mut(), Accum::Add, known.rb(), coupling, -1.0, Par::Seq);
    substitute(second, transposed, rest);
}

fn substitute_in_small(lower: MatRef<'_, f64>, transposed: bool, x: MatMut<'_, f64>) {
    let size = lower.nrows();
    let mut columns: [&mut [f64]; SMALL] = Default::default();
    for (slot, column) in columns.iter_mut().zip(x.col_iter_mut()) {
        *slot = column.try_as_col_major_mut().expect("the lanes are neighbours").as_slice_mut();
    }
    vectorised(
        #[inline(always)]
        || {
            for step in 0..size {
                let at = if transposed { size - 1 - step } else { step };
                let known = std::mem::take(&mut columns[at]);
                let inverse = lower[(at, at)].recip();
                known.iter_mut().for_each(|value| *value *= inverse);
                for other in if transposed { 0..at } else { at + 1..size } {
                    add_scaled(columns[other], -lower[(other.max(at), other.min(at))], known);
                }
            }
        },
    );
}
