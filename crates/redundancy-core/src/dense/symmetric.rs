//! A symmetric matrix by the engine's indices, stored in the order that made it quick to compute.

use super::triangle::Triangle;
use crate::simd::vectorised;
use crate::{DenseBackend, MatRef, PanelUpdate, Result};

#[derive(Debug, Default)]
pub(super) struct Symmetric {
    triangle: Triangle,
    /// The triangle's row and column for each index.
    place_of: Vec<usize>,
    /// The factors of an update. Kept, because fresh pages cost as much as the copying.
    thin: Vec<f64>,
}

impl Symmetric {
    pub(crate) fn new(triangle: Triangle, place_of: Vec<usize>) -> Self {
        Self { triangle, place_of, thin: Vec::new() }
    }

    pub(crate) fn parts(&self) -> (&Triangle, &[usize]) {
        (&self.triangle, &self.place_of)
    }

    pub(crate) fn into_triangle(self) -> Triangle {
        self.triangle
    }

    pub(crate) fn stored_numbers(&mut self) -> Vec<&mut [f64]> {
        self.triangle.stored_numbers()
    }

    pub(crate) fn size(&self) -> usize {
        self.place_of.len()
    }

    pub(crate) fn reserve(&mut self, size: usize) -> Result<()> {
        self.triangle.reserve(size)
    }

    /// Pads with zeros, within what is reserved.
    pub(crate) fn grow(&mut self, size: usize) {
        self.triangle.grow(size);
        self.place_of.extend(self.size()..size);
    }

    pub(crate) fn get(&self, first: usize, second: usize) -> f64 {
        self.triangle.get(self.place_of[first], self.place_of[second])
    }

    /// Makes `value` the only entry in the row and the column `index`.
    pub(crate) fn reset(&mut self, index: usize, value: f64) {
        self.triangle.reset(self.place_of[index], value);
    }

    /// Writes the row and the column `index`.
    pub(crate) fn set_column(&mut self, index: usize, values: &[f64]) {
        let mut by_place = vec![0.0; self.size()];
        scatter(&mut by_place, &self.place_of, values);
        self.triangle.set_column(self.place_of[index], &by_place);
    }

    fn by_index(&self, by_place: &[f64]) -> Vec<f64> {
        self.place_of.iter().map(|&place| by_place[place]).collect()
    }

    /// Σ factor * column.
    pub(crate) fn combine_columns(&self, factors: &[(usize, f64)]) -> Vec<f64> {
        let mut placed: Vec<_> =
            factors.iter().map(|&(index, factor)| (self.place_of[index], factor)).collect();
        placed.sort_unstable_by_key(|entry| entry.0);
        let mut sum = vec![0.0; self.size()];
        vectorised(
            #[inline(always)]
            || self.triangle.add_columns(&mut sum, &placed),
        );
        self.by_index(&sum)
    }

    /// Fills `block` with the entries in these rows and columns, column after column.
    pub(crate) fn gather(&self, rows: &[usize], columns: &[usize], block: &mut [f64]) {
        // Half the entries lie in their row's column. A tile reads each of those for many at once.
        const TILE: usize = 64;
        let stored =
            |&index: &usize| (self.place_of[index], self.triangle.column(self.place_of[index]));
        let columns: Vec<_> = columns.iter().map(stored).collect();
        let mut tile = Vec::with_capacity(TILE);
        for (top, indices) in (0..).step_by(TILE).zip(rows.chunks(TILE)) {
            tile.clear();
            tile.extend(indices.iter().map(stored));
            for (&(col, own), target) in columns.iter().zip(block.chunks_mut(rows.len())) {
                for (entry, &(row, other)) in target[top..].iter_mut().zip(&tile) {
                    // Without a branch, many of these cache misses are under way at once.
                    *entry = std::hint::select_unpredictable(row <= col, own, other)[row.min(col)];
                }
            }
        }
    }

    /// This matrix times each vector.
    pub(crate) fn multiply(
        &self,
        backend: &dyn DenseBackend,
        vectors: &[impl AsRef<[f64]>],
    ) -> Vec<Vec<f64>> {
        let size = self.size();
        let count = vectors.len();
        let mut placed = vec![0.0; size * count];
        for (index, vector) in vectors.iter().enumerate() {
            scatter(&mut placed[index * size..], &self.place_of, vector.as_ref());
        }
        let products = self.triangle.multiply(backend, &placed, count);
        (0..count).map(|index| self.by_index(&products[index * size..])).collect()
    }

    /// Appends the panel updates that add Σ sign v vᵀ. A vector is zero past its end.
    pub(crate) fn push_updates<'a, 'v>(
        &'a mut self,
        updates: &mut Vec<PanelUpdate<'a>>,
        vectors: impl ExactSizeIterator<Item = (f64, &'v [f64])>,
    ) {
        let rows = self.size().next_multiple_of(8);
        let rank = vectors.len();
        let stride = rows + 8;
        self.thin.resize(2 * rank * stride + 8, 0.0);
        let aligned = self.thin.as_ptr().align_offset(64).min(8);
        let (left, right) = self.thin[aligned..].split_at_mut(rank * stride);
        let columns = left.chunks_mut(stride).zip(right.chunks_mut(stride));
        for ((sign, vector), (left, right)) in vectors.zip(columns) {
            scatter(left, &self.place_of, vector);
            self.place_of[vector.len()..].iter().for_each(|&place| left[place] = 0.0);
            left[self.place_of.len()..].fill(0.0);
            vectorised(
                #[inline(always)]
                || right.iter_mut().zip(left).for_each(|(right, left)| *right = sign * *left),
            );
        }
        let [left, right] = [left, right].map(|thin| MatRef::new(thin, rows, rank, stride));
        self.triangle.push_updates(updates, left, right);
    }
}

fn scatter(by_place: &mut [f64], place_of: &[usize], by_index: &[f64]) {
    place_of.iter().zip(by_index).for_each(|(&place, &value)| by_place[place] = value);
}
