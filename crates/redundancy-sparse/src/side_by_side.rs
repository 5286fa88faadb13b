//! Substitution for dozens of loads that lie side by side, on one thread.
//!
//! All loads of one column are neighbours in memory. So a supernode gathers whole cache lines, and its
//! products have a long side however few columns it has.

use crate::symbolic::Symbolic;
use faer::linalg::matmul::matmul;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};
use redundancy_core::algebra::{add_scaled, vectorised};
use redundancy_core::internal::LINE;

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
    let tallest = (0..symbolic.count())
        .map(|node| symbolic.columns(node).len() + symbolic.below(node).len())
        .max();
    let mut memory = vec![0.0; tallest.unwrap_or(0) * width + LINE];
    let start = memory.as_ptr().align_offset(size_of::<[f64; LINE]>()).min(LINE);
    let mut solve = Substitution { symbolic, factor, block, width, front: &mut memory[start..] };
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
    front: &'a mut [f64],
}

/// As `copy_from_slice`, without a call for each few cache lines.
#[inline(always)]
fn copy(target: &mut [f64], source: &[f64]) {
    // Adding zero keeps the compiler from turning the loop into that call.
    target.iter_mut().zip(source).for_each(|(target, source)| *target = source + 0.0);
}

impl Substitution<'_> {
    /// Visits the lanes of each place, together with those of the front from `first` on.
    #[inline(always)]
    fn pair_up(
        &mut self,
        first: usize,
        places: impl Iterator<Item = usize>,
        visit: impl Fn(&mut [f64], &mut [f64]),
    ) {
        let Self { symbolic, block, width, front, .. } = self;
        vectorised(
            #[inline(always)]
            || {
                for (place, in_front) in
                    places.zip(front[first * *width..].chunks_exact_mut(*width))
                {
                    visit(&mut block[symbolic.order[place] * *width..][..*width], in_front);
                }
            },
        );
    }

    fn forward(&mut self, node: usize) {
        let columns = self.symbolic.columns(node);
        let rows = self.symbolic.below(node);
        self.pair_up(0, columns.clone(), |in_block, in_front| copy(in_front, in_block));
        let [diagonal, below] = self.symbolic.blocks(self.factor, node);
        let (mut own, rest) = self.split_front(columns.len(), rows.len());
        substitute(diagonal, false, own.rb_mut());
        matmul(rest, Accum::Replace, own.rb(), below.transpose(), 1.0, Par::Seq);
        self.pair_up(columns.len(), rows.iter().copied(), |in_block, in_front| {
            add_scaled(in_block, -1.0, in_front)
        });
        self.pair_up(0, columns, |in_block, in_front| copy(in_block, in_front));
    }

    fn backward(&mut self, node: usize) {
        let columns = self.symbolic.columns(node);
        let rows = self.symbolic.below(node);
        self.pair_up(0, columns.clone(), |in_block, in_front| copy(in_front, in_block));
        self.pair_up(columns.len(), rows.iter().copied(), |in_block, in_front| {
            copy(in_front, in_block)
        });
        let [diagonal, below] = self.symbolic.blocks(self.factor, node);
        let (mut own, rest) = self.split_front(columns.len(), rows.len());
        matmul(own.rb_mut(), Accum::Add, rest.rb(), below, -1.0, Par::Seq);
        substitute(diagonal, true, own);
        self.pair_up(0, columns, |in_block, in_front| copy(in_block, in_front));
    }

    fn split_front(&mut self, columns: usize, rows: usize) -> (MatMut<'_, f64>, MatMut<'_, f64>) {
        let front = &mut self.front[..(columns + rows) * self.width];
        MatMut::from_column_major_slice_mut(front, self.width, columns + rows)
            .split_at_col_mut(columns)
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
