//! All of Z = K⁻¹ from the block factor, by Takahashi's recurrence.
//!
//! Columns of Z solve L y = e and then x_J = D⁻¹ y_J - Uᵀ x_S, from the last tile to the first.
//! The panels go from last to first as well, in rounds. What lies below a round is known by
//! symmetry, so both substitutions stop at its edge, and its panels are independent.

use super::tiles::Tiles;
use crate::DenseBackend;
use crate::dense::triangle::{Panel, Triangle, WIDTH};
use crate::memory::Buffer;
use crate::simd::{Instructions, LINE, prefetch, with_instructions};
use crate::{MatMut, MatRef, Options, Result, Threads};
use std::ops::Range;

/// A longer round repeats more work, and a shorter one makes the threads wait more often.
const PANELS_PER_THREAD: usize = 2;
/// Rows of x gathered for one product, so that they stay in the cache.
const DEPTH: usize = 256;
/// So many neighbouring rows of x are worth a product of their own.
const LONG_RUN: usize = 32;
/// The distance between the rows of x. The padding keeps them out of each other's cache sets.
const STRIDE: usize = WIDTH + 8;

pub(super) fn invert(
    backend: &dyn DenseBackend,
    threads: &Threads,
    tiles: &Tiles,
    factor: &[f64],
    triangle: &mut Triangle,
    options: &Options,
) -> Result<()> {
    let n = tiles.order.len();
    let mut panels = triangle.panels_mut();
    let first_use = first_use(tiles);
    let row_of = &stacked_rows(tiles, &first_use);
    let height = row_of.iter().max().map_or(0, |last| last + 1);
    let count = threads.count().min(panels.len().div_ceil(PANELS_PER_THREAD));
    let worker = |_| {
        let x = Buffer::zeroed(height * STRIDE)?;
        let y = Buffer::zeroed(count * PANELS_PER_THREAD * WIDTH * STRIDE)?;
        let gathered = Buffer::zeroed(DEPTH * STRIDE)?;
        Ok(Substitution { backend, tiles, factor, row_of, x, y, gathered })
    };
    let mut workers = (0..count).map(worker).collect::<Result<Vec<_>>>()?;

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
    Ok(())
}

/// For each place, the start of the first tile that is coupled to it.
fn first_use(tiles: &Tiles) -> Vec<usize> {
    let mut first = vec![usize::MAX; tiles.order.len()];
    for tile in (0..tiles.count()).rev() {
        tiles.coupled(tile).iter().for_each(|&place| first[place] = tiles.places(tile).start);
    }
    first
}

/// The row of x that holds each place. The backward substitution needs a tile only until it has
/// passed the last one that is coupled to it, so the tiles form a stack that stays in the cache.
fn stacked_rows(tiles: &Tiles, first_use: &[usize]) -> Vec<usize> {
    struct Stacked {
        end_row: usize,
        first_use: usize,
    }
    let mut row_of = vec![0; tiles.order.len()];
    let mut stack: Vec<Stacked> = Vec::new();
    for own in (0..tiles.count()).rev().map(|tile| tiles.places(tile)) {
        while stack.pop_if(|top| top.first_use > own.start).is_some() {}
        let first_row = stack.last().map_or(0, |top| top.end_row);
        own.clone().zip(first_row..).for_each(|(place, row)| row_of[place] = row);
        let first_use = first_use[own.clone()].iter().copied().min().unwrap_or(usize::MAX);
        stack.push(Stacked { end_row: first_row + own.len(), first_use });
    }
    row_of
}

struct Substitution<'a> {
    backend: &'a dyn DenseBackend,
    tiles: &'a Tiles,
    factor: &'a [f64],
    row_of: &'a [usize],
    /// A panel's columns, row after row, so that gathering rows is plain copying.
    x: Buffer,
    /// Laid out as x is, with a row for each place from the panel's first to the round's edge.
    y: Buffer,
    gathered: Buffer,
}

impl Substitution<'_> {
    /// `known` holds the finished columns that are needed. They all lie at or past `edge`.
    fn fill(&mut self, panel: &mut Panel<'_>, edge: usize, known: &[(usize, &[f64])]) {
        let own = panel.columns.clone();
        let lanes = panel.columns.len();
        let loaded = own.start..edge;
        self.y[..loaded.len() * STRIDE].fill(0.0);
        (0..lanes).for_each(|lane| self.y[lane * STRIDE + lane] = 1.0);
        let first = self.tiles.owner[own.start];
        let last = self.tiles.owner[edge - 1];
        (first..last).for_each(|tile| self.forward(tile, lanes, &loaded));

        for &(place, column) in known {
            self.x[self.row_of[place] * STRIDE..][..lanes].copy_from_slice(&column[own.clone()]);
        }
        for tile in (0..=last).rev() {
            self.backward(tile, lanes, &loaded);
            if self.tiles.places(tile).start < own.end {
                with_instructions(
                    #[inline(always)]
                    |instructions| self.store(self.tiles.places(tile), panel, instructions),
                );
            }
        }
        panel.mirror_diagonal_block();
    }

    /// y_S -= U y_J, within the `loaded` places.
    fn forward(&mut self, tile: usize, lanes: usize, loaded: &Range<usize>) {
        let own = self.tiles.places(tile);
        let coupled = self.tiles.coupled(tile);
        let block = block(self.tiles, self.factor, tile);
        let above = &coupled[..coupled.partition_point(|&place| place < loaded.end)];
        let in_y = |place: usize| (place - loaded.start) * STRIDE;
        for (first, places) in (own.len()..).step_by(DEPTH).zip(above.chunks(DEPTH)) {
            self.gathered[..places.len() * STRIDE].fill(0.0);
            self.backend.multiply_add(
                MatMut::new(&mut self.gathered, lanes, places.len(), STRIDE),
                1.0,
                MatRef::new(&self.y[in_y(own.start)..], lanes, own.len(), STRIDE),
                block.block(0..own.len(), first..first + places.len()),
            );
            for (&place, row) in places.iter().zip(self.gathered.chunks(STRIDE)) {
                crate::rows::add_scaled(&mut self.y[in_y(place)..][..lanes], -1.0, row);
            }
        }
    }

    /// x_J = D⁻¹ y_J - Uᵀ x_S, where y is zero outside the `loaded` places.
    fn backward(&mut self, tile: usize, lanes: usize, loaded: &Range<usize>) {
        let own = self.tiles.places(tile);
        let block = block(self.tiles, self.factor, tile);
        let x = &mut self.x[..];
        let gathered = &mut self.gathered[..];
        let first_row = self.row_of[own.start];
        let rows = first_row * STRIDE..(first_row + own.len()) * STRIDE;
        let subtract = |target: &mut [f64], source: &[f64], cols: Range<usize>| {
            self.backend.multiply_add(
                MatMut::new(target, lanes, own.len(), STRIDE),
                -1.0,
                MatRef::new(source, lanes, cols.len(), STRIDE),
                block.block(0..own.len(), cols).transposed(),
            );
        };
        x[rows.clone()].fill(0.0);
        if loaded.contains(&own.start) {
            subtract(
                &mut x[rows.clone()],
                &self.y[(own.start - loaded.start) * STRIDE..],
                0..own.len(),
            );
        }
        // The rows of the later tiles lie before this one's, and a long run of them needs no copy.
        let (later, target) = x.split_at_mut(rows.start);
        let mut col = own.len();
        let mut filled = 0;
        for run in self.tiles.coupled(tile).chunk_by(|&a, &b| self.row_of[a] + 1 == self.row_of[b])
        {
            let source = &later[self.row_of[run[0]] * STRIDE..][..run.len() * STRIDE];
            let is_long = run.len() >= LONG_RUN;
            if filled > 0 && (is_long || filled + run.len() > DEPTH) {
                subtract(target, gathered, col - filled..col);
                filled = 0;
            }
            if is_long {
                subtract(target, source, col..col + run.len());
            } else {
                gathered[filled * STRIDE..][..source.len()].copy_from_slice(source);
                filled += run.len();
            }
            col += run.len();
        }
        if filled > 0 {
            subtract(target, gathered, col - filled..col);
        }
    }

    /// Copies a tile's rows of x into the panel's columns.
    #[inline(always)]
    fn store(&self, places: Range<usize>, panel: &mut Panel<'_>, instructions: Instructions) {
        let rows =
            &self.x[self.row_of[places.start] * STRIDE..].as_chunks::<STRIDE>().0[..places.len()];
        let lanes = panel.columns.len();
        let stride = panel.stride;
        let whole_lanes = if rows.len() < LINE { 0 } else { lanes / LINE * LINE };
        for lane in (0..whole_lanes).step_by(LINE) {
            for top in (0..rows.len()).step_by(LINE) {
                // The last square overlaps the one before it.
                let top = top.min(rows.len() - LINE);
                let square = std::array::from_fn(|row| rows[top + row].as_chunks().0[lane / LINE]);
                for (col, line) in (lane..).zip(instructions.transposed(square)) {
                    let target = &mut panel.data[col * stride + places.start + top..][..LINE];
                    // The next tile lies just above, and no processor foresees so many streams.
                    prefetch(target.as_ptr().wrapping_sub(places.len()));
                    target.copy_from_slice(&line);
                }
            }
        }
        for lane in whole_lanes..lanes {
            let column = &mut panel.data[lane * stride..][places.clone()];
            column.iter_mut().zip(rows).for_each(|(entry, row)| *entry = row[lane]);
        }
    }
}

fn block<'a>(tiles: &Tiles, factor: &'a [f64], tile: usize) -> MatRef<'a> {
    let numbers = &factor[tiles.block(tile)];
    let size = tiles.places(tile).len();
    MatRef::new(numbers, size, numbers.len() / size, size)
}
