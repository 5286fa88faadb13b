//! All of Z = K⁻¹ from the block factor, by Takahashi's recurrence.
//!
//! Columns of Z solve L y = e and then x_J = D⁻¹ y_J - Uᵀ x_S, from the last tile to the first.
//! The panels go from last to first as well, in rounds. What lies below a round is known by
//! symmetry, so both substitutions stop at its edge, and its panels are independent.

use super::tiles::Tiles;
use crate::dense::triangle::{Panel, Triangle, WIDTH};
use crate::kernels::Kernels;
use crate::memory::Buffer;
use crate::{MatMut, MatRef, Options, Result, Threads};
use std::ops::Range;

/// A longer round repeats more work, and a shorter one makes the threads wait more often.
const PANELS_PER_THREAD: usize = 2;
/// Rows of x gathered for one product, so that they stay in the cache.
const DEPTH: usize = 256;
/// The distance between the rows of x. The padding keeps them out of each other's cache sets.
const STRIDE: usize = WIDTH + 8;

pub(super) fn invert(
    kernels: &dyn Kernels,
    threads: &Threads,
    tiles: &Tiles,
    factor: &[f64],
    options: &Options,
) -> Result<Triangle> {
    let n = tiles.order.len();
    let mut triangle = Triangle::zeros(n)?;
    let mut panels = triangle.panels_mut();
    let worker = |_| {
        let (x, gathered) = (Buffer::zeroed(n * STRIDE)?, Buffer::zeroed(DEPTH * STRIDE)?);
        Ok(Substitution { kernels, tiles, factor, x, gathered })
    };
    let count = threads.count().min(panels.len().div_ceil(PANELS_PER_THREAD));
    let mut workers = (0..count).map(worker).collect::<Result<Vec<_>>>()?;
    let first_use = first_use(tiles);

    for done in (0..panels.len()).step_by(count * PANELS_PER_THREAD) {
        let (finished, rest) = panels.split_at_mut(done);
        let edge = rest[0].columns.end;
        options.report("inverting K", 1.0 - (edge as f64 / n as f64).powi(2))?;
        let known: Vec<_> = (finished.iter())
            .flat_map(|panel| panel.columns.clone().zip(panel.data.chunks(panel.stride)))
            .filter(|&(place, _)| first_use[place] < edge)
            .collect();
        let jobs = rest.chunks_mut(PANELS_PER_THREAD).zip(&mut workers);
        threads.for_each(jobs, 10 * WIDTH * tiles.numbers(), |(panels, worker)| {
            panels.iter_mut().for_each(|panel| worker.fill(panel, edge, &known));
        });
    }
    Ok(triangle)
}

/// For each place, the start of the first tile that is coupled to it.
fn first_use(tiles: &Tiles) -> Vec<usize> {
    let mut first = vec![usize::MAX; tiles.order.len()];
    for tile in (0..tiles.count()).rev() {
        tiles.coupled(tile).iter().for_each(|&place| first[place] = tiles.places(tile).start);
    }
    first
}

struct Substitution<'a> {
    kernels: &'a dyn Kernels,
    tiles: &'a Tiles,
    factor: &'a [f64],
    /// A panel's columns, row after row, so that gathering rows is plain copying.
    x: Buffer,
    gathered: Buffer,
}

impl Substitution<'_> {
    /// `known` holds the finished columns that are needed. They all lie at or past `edge`.
    fn fill(&mut self, panel: &mut Panel<'_>, edge: usize, known: &[(usize, &[f64])]) {
        let (own, lanes) = (panel.columns.clone(), panel.columns.len());
        self.x[own.start * STRIDE..edge * STRIDE].fill(0.0);
        own.clone().enumerate().for_each(|(lane, place)| self.x[place * STRIDE + lane] = 1.0);
        let (first, last) = (self.tiles.owner[own.start], self.tiles.owner[edge - 1]);
        (first..last).for_each(|tile| self.forward(tile, lanes, edge));

        for &(place, column) in known {
            self.x[place * STRIDE..][..lanes].copy_from_slice(&column[own.clone()]);
        }
        for tile in (0..=last).rev() {
            self.backward(tile, lanes, tile >= first);
            if self.tiles.places(tile).start < own.end {
                self.store(self.tiles.places(tile), panel);
            }
        }
        panel.mirror_diagonal_block();
    }

    /// y_S -= U y_J, above `edge`.
    fn forward(&mut self, tile: usize, lanes: usize, edge: usize) {
        let (own, coupled) = (self.tiles.places(tile), self.tiles.coupled(tile));
        let block = block(self.tiles, self.factor, tile);
        let above = &coupled[..coupled.partition_point(|&place| place < edge)];
        for (first, places) in (own.len()..).step_by(DEPTH).zip(above.chunks(DEPTH)) {
            self.gathered[..places.len() * STRIDE].fill(0.0);
            self.kernels.multiply_add(
                MatMut::new(&mut self.gathered, lanes, places.len(), STRIDE),
                1.0,
                MatRef::new(&self.x[own.start * STRIDE..], lanes, own.len(), STRIDE),
                block.block(0..own.len(), first..first + places.len()),
            );
            for (&place, row) in places.iter().zip(self.gathered.chunks(STRIDE)) {
                crate::rows::add_scaled(&mut self.x[place * STRIDE..][..lanes], -1.0, row);
            }
        }
    }

    /// x_J = D⁻¹ y_J - Uᵀ x_S, where y_J is zero unless the tile is `loaded`.
    fn backward(&mut self, tile: usize, lanes: usize, loaded: bool) {
        let (own, block) = (self.tiles.places(tile), block(self.tiles, self.factor, tile));
        let (x, gathered) = (&mut self.x[..], &mut self.gathered[..]);
        let rows = own.start * STRIDE..own.end * STRIDE;
        let subtract = |x: &mut [f64], gathered: &[f64], cols: Range<usize>| {
            self.kernels.multiply_add(
                MatMut::new(&mut x[rows.clone()], lanes, own.len(), STRIDE),
                -1.0,
                MatRef::new(gathered, lanes, cols.len(), STRIDE),
                block.block(0..own.len(), cols).transposed(),
            );
        };
        if loaded {
            gathered[..rows.len()].copy_from_slice(&x[rows.clone()]);
        }
        x[rows.clone()].fill(0.0);
        if loaded {
            subtract(x, gathered, 0..own.len());
        }
        let parts = self.tiles.coupled(tile).chunks(DEPTH);
        for (first, places) in (own.len()..).step_by(DEPTH).zip(parts) {
            let mut filled = 0;
            for run in places.chunk_by(|&a, &b| a + 1 == b) {
                let len = run.len() * STRIDE;
                gathered[filled..][..len].copy_from_slice(&x[run[0] * STRIDE..][..len]);
                filled += len;
            }
            subtract(x, gathered, first..first + places.len());
        }
    }

    fn store(&self, rows: Range<usize>, panel: &mut Panel<'_>) {
        let source = &self.x[rows.start * STRIDE..rows.end * STRIDE];
        let columns = panel.data.chunks_mut(panel.stride).take(panel.columns.len());
        for (lane, column) in columns.enumerate() {
            let pairs = column[rows.clone()].iter_mut().zip(source.as_chunks::<STRIDE>().0);
            pairs.for_each(|(entry, row)| *entry = row[lane]);
        }
    }
}

fn block<'a>(tiles: &Tiles, factor: &'a [f64], tile: usize) -> MatRef<'a> {
    let (numbers, size) = (&factor[tiles.block(tile)], tiles.places(tile).len());
    MatRef::new(numbers, size, numbers.len() / size, size)
}
