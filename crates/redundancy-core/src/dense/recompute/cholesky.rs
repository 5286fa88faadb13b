//! The block factorisation K = L D Lᵀ on tiles, with unit blocks on the diagonal of L.
//!
//! A tile's block starts as [K_JJ, K_JS] and ends as [-D⁻¹, Uᵀ], where U = L_SJ.

use super::tiles::Tiles;
use crate::ordering::{Lists, Stiffness};
use crate::rows::add_scaled;
use crate::{DenseBackend, MatMut, MatRef, NotPositiveDefinite, Result, Threads};
use std::ops::Range;

/// The columns of a block that a thread takes at a time.
const STRIP: usize = 256;
/// The operations that an entry of the factor counts as. Products this small run far below the arithmetic peak.
const PER_ENTRY: usize = 4000;

fn blocks<'a>(tiles: &Tiles, mut factor: &'a mut [f64]) -> Vec<&'a mut [f64]> {
    let block = |tile| factor.split_off_mut(..tiles.block(tile).len()).unwrap_or_default();
    (0..tiles.count()).map(block).collect()
}

/// Writes the upper triangle of K into the tiles' blocks.
pub(super) fn assemble(
    threads: &Threads,
    tiles: &Tiles,
    stiffness: &Stiffness<'_>,
    factor: &mut [f64],
) -> Result<()> {
    let jobs = blocks(tiles, factor).into_iter().enumerate();
    let outcomes = threads.map(jobs, 100 * tiles.numbers(), |(tile, block)| {
        let own = tiles.places(tile);
        block.fill(0.0);
        for (row, &column) in tiles.order[own.clone()].iter().enumerate() {
            stiffness.visit_lower(column, &tiles.place_of, |place, value| {
                block[tiles.column_in(tile, place) * own.len() + row] += value;
            })?;
        }
        Ok(())
    });
    outcomes.into_iter().collect()
}

/// Returns the pivots, by the engine's columns.
pub(super) fn factorize(
    backend: &dyn DenseBackend,
    threads: &Threads,
    tiles: &Tiles,
    factor: &mut [f64],
) -> Result<Vec<f64>, NotPositiveDefinite> {
    let sources = sources(tiles);
    let mut pivots = vec![0.0; tiles.order.len()];
    let mut blocks = blocks(tiles, factor);
    for level in levels(&sources) {
        let mut open: Vec<_> =
            level.iter().map(|&tile| (tile, std::mem::take(&mut blocks[tile]))).collect();
        let work = PER_ENTRY * open.iter().map(|(_, block)| block.len()).sum::<usize>();
        let strips = open.iter_mut().flat_map(|(tile, block)| {
            let strips = block.chunks_mut(STRIP * tiles.places(*tile).len());
            (0..).step_by(STRIP).zip(strips).map(|(first, strip)| (*tile, first, strip))
        });
        threads.for_each(strips, work, |(tile, first, strip)| {
            let mut strip = Strip::new(tiles, tile, first, strip);
            for &source in sources.get(tile) {
                strip.subtract_update(backend, tiles, source, blocks[source]);
            }
        });
        eliminate(backend, threads, tiles, &mut open, work)?;
        for (tile, block) in open {
            let columns = &tiles.order[tiles.places(tile)];
            for (at, &column) in columns.iter().enumerate() {
                pivots[column] = block[at * (columns.len() + 1)].powi(2);
            }
            blocks[tile] = block;
        }
    }
    // The largest come last in the order, and first here.
    threads.for_each(
        blocks.into_iter().enumerate().rev(),
        400 * tiles.numbers(),
        |(tile, block)| {
            make_unit_diagonal(backend, block, tiles.places(tile).len());
        },
    );
    Ok(pivots)
}

/// For each tile, the earlier ones that are coupled to it.
fn sources(tiles: &Tiles) -> Lists {
    let mut receivers = Lists::default();
    for tile in 0..tiles.count() {
        let runs = tiles.coupled(tile).chunk_by(|&a, &b| tiles.owner[a] == tiles.owner[b]);
        receivers.push(runs.map(|run| tiles.owner[run[0]]));
    }
    receivers.transposed(tiles.count())
}

/// The tiles of one level need only those of the levels before it.
fn levels(sources: &Lists) -> Vec<Vec<usize>> {
    let mut level_of = Vec::new();
    let mut levels = Vec::new();
    for tile in 0..sources.count() {
        let level = sources.get(tile).iter().map(|&source| level_of[source] + 1).max().unwrap_or(0);
        level_of.push(level);
        levels.resize_with(levels.len().max(level + 1), Vec::new);
        levels[level].push(tile);
    }
    levels
}

/// Turns each block into [G, W], where D = G Gᵀ and W = G⁻¹ K_JS.
fn eliminate(
    backend: &dyn DenseBackend,
    threads: &Threads,
    tiles: &Tiles,
    open: &mut [(usize, &mut [f64])],
    work: usize,
) -> Result<(), NotPositiveDefinite> {
    let mut outcomes = vec![Ok(()); open.len()];
    threads.for_each(open.iter_mut().zip(&mut outcomes), work, |((tile, block), outcome)| {
        let columns = &tiles.order[tiles.places(*tile)];
        let diagonal = &mut block[..columns.len().pow(2)];
        transpose(diagonal, columns.len());
        let factorised = backend.factorize(diagonal, columns.len());
        *outcome =
            factorised.map_err(|failure| NotPositiveDefinite { pivot: columns[failure.pivot] });
    });
    outcomes.into_iter().collect::<Result<(), _>>()?;
    let strips = open.iter_mut().flat_map(|(tile, block)| {
        let size = tiles.places(*tile).len();
        let (diagonal, coupling) = block.split_at_mut(size * size);
        let diagonal = &*diagonal;
        coupling.chunks_mut(STRIP * size).map(move |strip| (diagonal, size, strip))
    });
    threads.for_each(strips, work, |(diagonal, size, strip)| {
        backend.solve_triangular(diagonal, size, strip)
    });
    Ok(())
}

fn transpose(square: &mut [f64], size: usize) {
    for col in 0..size {
        (0..col).for_each(|row| square.swap(col * size + row, row * size + col));
    }
}

/// Some columns of a tile's block.
struct Strip<'a> {
    /// The places of its rows.
    own: Range<usize>,
    /// Those of its columns.
    places: Vec<usize>,
    values: &'a mut [f64],
    product: Vec<f64>,
}

impl<'a> Strip<'a> {
    fn new(tiles: &Tiles, tile: usize, first: usize, values: &'a mut [f64]) -> Self {
        let own = tiles.places(tile);
        let places = own.clone().chain(tiles.coupled(tile).iter().copied());
        let places = places.skip(first).take(values.len() / own.len()).collect();
        Self { own, places, values, product: Vec::new() }
    }

    /// Subtracts its part of Wᵀ W, where W is in the `block` of an earlier tile.
    fn subtract_update(
        &mut self,
        backend: &dyn DenseBackend,
        tiles: &Tiles,
        source: usize,
        block: &[f64],
    ) {
        let coupled = tiles.coupled(source);
        let from = |place: usize| coupled.partition_point(|&other| other < place);
        let rows = from(self.own.start)..from(self.own.end);
        let cols = from(self.places[0])..from(self.places[self.places.len() - 1] + 1);
        if cols.is_empty() {
            return;
        }
        let depth = tiles.places(source).len();
        let w = MatRef::new(&block[depth * depth..], depth, coupled.len(), depth);
        self.product.clear();
        self.product.resize(rows.len() * cols.len(), 0.0);
        backend.multiply_add(
            MatMut::new(&mut self.product, rows.len(), cols.len(), rows.len()),
            1.0,
            w.block(0..depth, rows.clone()).transposed(),
            w.block(0..depth, cols.clone()),
        );
        // Both lists ascend, and ours holds all of the source's.
        let mut columns = self.places.iter().zip(self.values.chunks_mut(self.own.len()));
        let homes: Vec<_> = coupled[rows.clone()].iter().map(|row| row - self.own.start).collect();
        for (place, values) in coupled[cols].iter().zip(self.product.chunks(rows.len())) {
            let (_, column) = columns.find(|found| found.0 == place).expect("fill is inherited");
            if homes[homes.len() - 1] - homes[0] < homes.len() {
                add_scaled(&mut column[homes[0]..], -1.0, values);
            } else {
                homes.iter().zip(values).for_each(|(&home, value)| column[home] -= value);
            }
        }
    }
}

/// From [G, W], where D = G Gᵀ, to G⁻ᵀ [-G⁻¹, W].
fn make_unit_diagonal(backend: &dyn DenseBackend, block: &mut [f64], size: usize) {
    let mut inverse = vec![0.0; size * size];
    inverse.iter_mut().step_by(size + 1).for_each(|entry| *entry = 1.0);
    backend.solve_triangular(&block[..size * size], size, &mut inverse);
    let negated = inverse.iter().map(|value| -value);
    let right: Vec<_> = negated.chain(block[size * size..].iter().copied()).collect();
    let cols = block.len() / size;
    block.fill(0.0);
    backend.multiply_add(
        MatMut::new(block, size, cols, size),
        1.0,
        MatRef::new(&inverse, size, size, size).transposed(),
        MatRef::new(&right, size, cols, size),
    );
}
