//! The dense arithmetic of selected inversion on one front.

use crate::strips::{self, add_lower, bands, strips};
use crate::supernodes::inversion_work;
use BlockStructure::{Rectangular, TriangularLower as Lower, TriangularUpper as Upper};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::reborrow::{IntoConst, Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};
use redundancy_core::Threads;

/// The side of the squares that are transposed, so that both stay in the cache.
const TILE: usize = 16;

/// Fills the lower part of the front's first columns. `thin` is scratch of their shape.
pub(crate) fn invert_front(
    [diagonal, below]: [MatRef<'_, f64>; 2],
    front: MatMut<'_, f64>,
    thin: MatMut<'_, f64>,
    threads: &Threads,
) {
    let (rows, width) = below.shape();
    let work = inversion_work(width, rows) as usize;
    let [band, strip] = [rows, width].map(|count| strips::width(count, work, threads));
    let (z_jj, _, mut z_sj, z_ss) = front.split_at_mut(width, width);
    let (mut inverse, mut u) = thin.split_at_row_mut(width);
    threads.side_by_side(strips(inverse.rb_mut(), strip), work, |(first, mut columns)| {
        columns.fill(0.0);
        invert_columns(diagonal.get(first.., first..), columns.get_mut(first.., ..));
    });
    let inverse = inverse.rb();
    threads.side_by_side(bands(u.rb_mut(), band), work, |(first, u)| {
        let below = below.subrows(first, u.nrows());
        triangular::matmul(
            u,
            Rectangular,
            Accum::Replace,
            below,
            Rectangular,
            inverse,
            Lower,
            1.0,
            Par::Seq,
        );
    });
    threads.side_by_side(bands(z_sj.rb_mut(), band), work, |(first, z_sj)| {
        let z_ss = z_ss.rb().subrows(first, z_sj.nrows());
        matmul(z_sj, Accum::Replace, z_ss, u.rb(), -1.0, Par::Seq);
    });
    threads.side_by_side(strips(z_jj, strip), work, |(first, z_jj)| {
        let mut z_jj = z_jj.get_mut(first.., ..);
        square_columns(inverse.get(first.., first..), z_jj.rb_mut());
        let [u, z_sj] = [u.rb(), z_sj.rb()].map(|thin| thin.get(.., first..).transpose());
        add_lower(z_jj, Accum::Add, -1.0, u, z_sj);
    });
}

/// Writes the first columns of L⁻¹ over zeros.
fn invert_columns(lower: MatRef<'_, f64>, columns: MatMut<'_, f64>) {
    let width = columns.ncols();
    let (top, _, corner, bottom) = lower.split_at(width, width);
    let (mut x_top, mut x_bottom) = columns.split_at_row_mut(width);
    invert_lower_triangular(x_top.rb_mut(), top, Par::Seq);
    triangular::matmul(
        x_bottom.rb_mut(),
        Rectangular,
        Accum::Replace,
        corner,
        Rectangular,
        x_top.rb(),
        Lower,
        -1.0,
        Par::Seq,
    );
    solve_lower_triangular_in_place(bottom, x_bottom, Par::Seq);
}

/// Writes the lower part of the first columns of Xᵀ X, for a lower triangle X.
fn square_columns(x: MatRef<'_, f64>, columns: MatMut<'_, f64>) {
    let width = columns.ncols();
    let (top, _, corner, bottom) = x.split_at(width, width);
    let (mut upper, lower) = columns.split_at_row_mut(width);
    triangular::matmul(
        upper.rb_mut(),
        Lower,
        Accum::Replace,
        top.transpose(),
        Upper,
        top,
        Lower,
        1.0,
        Par::Seq,
    );
    triangular::matmul(
        upper,
        Lower,
        Accum::Add,
        corner.transpose(),
        Rectangular,
        corner,
        Rectangular,
        1.0,
        Par::Seq,
    );
    triangular::matmul(
        lower,
        Rectangular,
        Accum::Replace,
        bottom.transpose(),
        Upper,
        corner,
        Rectangular,
        1.0,
        Par::Seq,
    );
}

/// Copies the lower part of the first `width` columns into the first rows.
pub(crate) fn mirror_columns(square: MatMut<'_, f64>, width: usize, threads: &Threads) {
    let work = 200 * square.nrows() * width;
    let (own, right, below, _) = square.split_at_mut(width, width);
    let mut jobs = vec![];
    let strip = strips::width(right.ncols().max(width), work, threads);
    for (first, target) in strips(right, strip) {
        jobs.push((below.rb().subrows(first, target.ncols()), target));
    }
    let mut rest = own;
    while rest.ncols() > 0 {
        let size = TILE.min(rest.ncols());
        let (mut tile, target, source, corner) = rest.split_at_mut(size, size);
        for (row, col) in (0..size).flat_map(|col| (0..col).map(move |row| (row, col))) {
            tile[(row, col)] = tile[(col, row)];
        }
        jobs.push((source.into_const(), target));
        rest = corner;
    }
    threads.side_by_side(jobs, work, |(source, target)| transpose(source, target));
}

fn transpose(source: MatRef<'_, f64>, target: MatMut<'_, f64>) {
    for (first, mut tile) in strips(target, TILE) {
        let source = source.subrows(first, tile.ncols());
        tile.copy_from(source.transpose());
    }
}
