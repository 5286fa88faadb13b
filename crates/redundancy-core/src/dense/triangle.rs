//! A symmetric matrix, stored as column panels of its upper triangle.

use crate::backend::MOVING_AN_ENTRY;
use crate::memory::Buffer;
use crate::{Bytes, DenseBackend, MatMut, MatRef, PanelUpdate, Result};
use std::ops::Range;

/// Columns in a panel. Wider ones waste more below the diagonal, narrower ones slow a flush.
pub(super) const WIDTH: usize = 128;

/// The steps in which what is kept current follows the diagonal.
pub(super) const STAIR: usize = 32;
/// Up to this rank an update is bound by memory, and gains from leaving out what it can.
const THIN: usize = 8;

/// One cache line of padding keeps a panel's columns out of each other's cache sets.
fn stride(panel: usize) -> usize {
    (panel + 1) * WIDTH + 8
}

/// The numbers in all panels before `panel`.
fn offset(panel: usize) -> usize {
    WIDTH * (WIDTH * panel * (panel + 1) / 2 + 8 * panel)
}

/// Panel p holds columns `p * WIDTH..` down to the end of its diagonal block. A column is valid down
/// to the end of its stair. Growing adds panels and moves nothing. Entries beyond `size` are zero.
#[derive(Debug, Default)]
pub(super) struct Triangle {
    size: usize,
    /// Each allocation with the panels in it.
    segments: Vec<(Range<usize>, Buffer)>,
}

/// The columns of one panel. They have `columns.end` rows.
pub(super) struct Panel<'a> {
    pub columns: Range<usize>,
    pub stride: usize,
    pub data: &'a mut [f64],
}

impl Triangle {
    /// The numbers stored for a matrix of this size.
    pub(crate) fn numbers(size: usize) -> f64 {
        let padded = (size.div_ceil(WIDTH) * WIDTH) as f64;
        padded * ((padded + WIDTH as f64) / 2.0 + 8.0)
    }

    /// The same memory for a matrix of this size, whose entries the caller must all write.
    /// Fresh pages would cost two passes over them. Memory that is mostly surplus is given back.
    pub(crate) fn recycled(mut self, size: usize) -> Result<Self> {
        let needed = size.div_ceil(WIDTH);
        self.segments
            .retain(|(panels, _)| panels.start < needed && panels.end <= needed + needed / 16 + 1);
        // What lies beyond `size` must be zero, as it is in fresh memory.
        for (panels, buffer) in &mut self.segments {
            let first = (size / WIDTH).clamp(panels.start, panels.end);
            buffer[offset(first) - offset(panels.start)..].fill(0.0);
        }
        self.reserve(size)?;
        self.size = size;
        Ok(self)
    }

    /// This many numbers of the matrix's memory, if it has them. That destroys the matrix.
    pub(crate) fn as_scratch(&mut self, len: usize) -> Option<&mut [f64]> {
        self.segments.first_mut()?.1.get_mut(..len)
    }

    pub(crate) fn reserve(&mut self, size: usize) -> Result<()> {
        let panels = self.segments.last().map_or(0, |last| last.0.end)..size.div_ceil(WIDTH);
        if !panels.is_empty() {
            let buffer = Buffer::zeroed(offset(panels.end) - offset(panels.start))?;
            self.segments.push((panels, buffer));
        }
        Ok(())
    }

    /// Pads with zeros, within what is reserved.
    pub(crate) fn grow(&mut self, size: usize) {
        self.size = self.size.max(size);
    }

    /// The segment that holds `panel`, and the panel's place in it.
    fn locate(&self, panel: usize) -> (usize, usize) {
        let segment = self.segments.partition_point(|(panels, _)| panels.end <= panel);
        (segment, offset(panel) - offset(self.segments[segment].0.start))
    }

    fn panel(&self, panel: usize) -> &[f64] {
        let (segment, first) = self.locate(panel);
        &self.segments[segment].1[first..][..WIDTH * stride(panel)]
    }

    /// The rest of its panel from this stair on.
    fn stair(&self, stair: usize) -> &[f64] {
        let panel = stair * STAIR / WIDTH;
        let col = stair * STAIR % WIDTH;
        &self.panel(panel)[col * stride(panel)..]
    }

    /// Each panel's columns, and its entries down to the end of its diagonal block.
    pub(crate) fn panels(&self) -> impl Iterator<Item = (Range<usize>, MatRef<'_>)> {
        (0..self.size.div_ceil(WIDTH)).map(|panel| {
            let columns = panel * WIDTH..self.size.min((panel + 1) * WIDTH);
            let entries = MatRef::new(self.panel(panel), columns.end, columns.len(), stride(panel));
            (columns, entries)
        })
    }

    /// All panels, largest first.
    pub(crate) fn panels_mut(&mut self) -> Vec<Panel<'_>> {
        let size = self.size;
        let mut found = Vec::with_capacity(size.div_ceil(WIDTH));
        for (panels, buffer) in &mut self.segments {
            let mut rest = &mut buffer[..];
            for panel in panels.clone().take_while(|panel| panel * WIDTH < size) {
                let data;
                (data, rest) = rest.split_at_mut(WIDTH * stride(panel));
                let columns = panel * WIDTH..size.min((panel + 1) * WIDTH);
                found.push(Panel { columns, stride: stride(panel), data });
            }
        }
        found.reverse();
        found
    }

    /// The start of the memory, with as many numbers as a triangle has: size² / 2. Some are padding.
    pub(crate) fn stored_numbers(&mut self) -> Vec<&mut [f64]> {
        let mut wanted = self.size.pow(2).div_ceil(2);
        let mut parts = Vec::new();
        for (_, buffer) in &mut self.segments {
            let taken = wanted.min(buffer.len());
            wanted -= taken;
            parts.push(&mut buffer[..taken]);
        }
        parts
    }

    /// The memory held.
    pub(crate) fn bytes(&self) -> Bytes {
        Bytes::of_numbers(self.segments.iter().map(|(_, buffer)| buffer.len() as f64).sum())
    }

    /// Down to the diagonal.
    pub(crate) fn column(&self, col: usize) -> &[f64] {
        &self.panel(col / WIDTH)[col % WIDTH * stride(col / WIDTH)..][..=col]
    }

    pub(crate) fn get(&self, first: usize, second: usize) -> f64 {
        self.column(first.max(second))[first.min(second)]
    }

    /// Makes `value` the only entry in the row and the column `index`.
    pub(crate) fn reset(&mut self, index: usize, value: f64) {
        for Panel { columns, stride, data } in self.panels_mut() {
            if index < columns.end {
                (0..columns.len()).for_each(|col| data[col * stride + index] = 0.0);
            }
            if columns.contains(&index) {
                let column = &mut data[index % WIDTH * stride..][..stride];
                column.fill(0.0);
                column[index] = value;
            }
        }
    }

    /// Writes the row and the column `index`.
    pub(crate) fn set_column(&mut self, index: usize, values: &[f64]) {
        let height = |col: usize| (col / STAIR + 1) * STAIR;
        for Panel { columns, stride, data } in self.panels_mut() {
            for (col, column) in columns.zip(data.chunks_mut(stride)) {
                if col == index {
                    let stored = height(col).min(values.len());
                    column[..stored].copy_from_slice(&values[..stored]);
                } else if index < height(col) && col < values.len() {
                    column[index] = values[col];
                }
            }
        }
    }

    /// `target += Σ factor * column`. The columns ascend.
    #[inline(always)]
    pub(crate) fn add_columns(&self, target: &mut [f64], factors: &[(usize, f64)]) {
        for &(col, factor) in factors {
            let stored = &self.stair(col / STAIR)[col % STAIR * stride(col / WIDTH)..];
            crate::rows::add_scaled(target, factor, &stored[..(col / STAIR + 1) * STAIR]);
        }
        // The rest of a column is stored as a row. All are read in one sweep, since neighbouring
        // degrees of freedom share cache lines.
        let first_stair = factors.first().map_or(usize::MAX, |first| first.0 / STAIR + 1);
        for (stair, target) in target.chunks_mut(STAIR).enumerate().skip(first_stair) {
            let data = self.stair(stair);
            let stride = stride(stair * STAIR / WIDTH);
            for &(row, factor) in factors.iter().take_while(|entry| entry.0 < stair * STAIR) {
                for (col, target) in target.iter_mut().enumerate() {
                    *target += factor * data[col * stride + row];
                }
            }
        }
    }

    /// This matrix times `count` vectors, which lie end to end.
    pub(crate) fn multiply(
        &self,
        backend: &dyn DenseBackend,
        vectors: &[f64],
        count: usize,
    ) -> Vec<f64> {
        let size = self.size;
        if count == 0 {
            return Vec::new();
        }
        let vectors = MatRef::new(vectors, size, count, size);
        let work = size * size * (MOVING_AN_ENTRY / 2 + 2 * count);
        let threads = backend.threads();
        let shares = if threads.pay_off(work) { threads.count() } else { 1 };
        // Each thread takes every so many stairs, and sums into a product of its own.
        let mut products = vec![vec![0.0; size * count]; shares];
        threads.for_each(products.iter_mut().enumerate(), work, |(share, product)| {
            for start in (share * STAIR..size).step_by(shares * STAIR) {
                self.multiply_by_stair(backend, start, vectors, product);
            }
        });
        let mut sum = products.swap_remove(0);
        products.iter().for_each(|product| crate::rows::add_scaled(&mut sum, 1.0, product));
        sum
    }

    /// Adds what the stair from column `start` on and its mirror image contribute.
    fn multiply_by_stair(
        &self,
        backend: &dyn DenseBackend,
        start: usize,
        vectors: MatRef<'_>,
        product: &mut [f64],
    ) {
        let (size, count) = vectors.shape();
        let end = size.min(start + STAIR);
        let block = MatRef::new(self.stair(start / STAIR), end, end - start, stride(start / WIDTH));
        let upper = MatMut::new(product, end, count, size);
        backend.multiply_add(upper, 1.0, block, vectors.block(start..end, 0..count));
        if start > 0 {
            let mirrored = block.block(0..start, 0..end - start).transposed();
            let own = MatMut::new(&mut product[start..], end - start, count, size);
            backend.multiply_add(own, 1.0, mirrored, vectors.block(0..start, 0..count));
        }
    }

    /// Appends the updates that add `left * rightᵀ`, which must be symmetric. The factors have
    /// zeros up to a whole cache line, so that no kernel meets a ragged edge.
    pub(crate) fn push_updates<'a>(
        &'a mut self,
        updates: &mut Vec<PanelUpdate<'a>>,
        left: MatRef<'a>,
        right: MatRef<'a>,
    ) {
        let rank = left.shape().1;
        let width = if rank <= THIN { STAIR } else { WIDTH };
        for Panel { columns, stride, data } in self.panels_mut() {
            let mut rest = data;
            for part in (0..columns.len().div_ceil(width)).rev() {
                let data;
                (rest, data) = rest.split_at_mut(part * width * stride);
                let start = columns.start + part * width;
                let end = columns.end.min(start + width);
                let rows = end.next_multiple_of(8);
                updates.push(PanelUpdate::new(
                    MatMut::new(data, rows, end - start, stride),
                    left.block(0..rows, 0..rank),
                    right.block(start..end, 0..rank),
                ));
            }
        }
    }
}

impl Panel<'_> {
    pub(crate) fn add_identity(&mut self) {
        for (col, index) in self.columns.clone().enumerate() {
            self.data[col * self.stride + index] += 1.0;
        }
    }

    /// Completes the diagonal block from its upper triangle.
    pub(crate) fn mirror_diagonal_block(&mut self) {
        let start = self.columns.start;
        let stride = self.stride;
        for col in 0..self.columns.len() {
            for row in 0..col {
                self.data[row * stride + start + col] = self.data[col * stride + start + row];
            }
        }
    }
}
