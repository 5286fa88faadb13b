//! Dense matrices, and the views of them that backends wrap without a copy.

use crate::Result;
use crate::memory::Buffer;
use std::ops::{Index, IndexMut, Range};

/// A borrowed column-major matrix, or the transpose of one.
#[derive(Clone, Copy, Debug)]
pub struct MatRef<'a> {
    data: &'a [f64],
    shape: (usize, usize),
    strides: (usize, usize),
}

#[inline]
fn extent((rows, cols): (usize, usize), (down, across): (usize, usize)) -> usize {
    if rows == 0 || cols == 0 { 0 } else { (rows - 1) * down + (cols - 1) * across + 1 }
}

impl<'a> MatRef<'a> {
    /// Views `data` as columns that start `stride` entries apart.
    ///
    /// # Panics
    /// If the columns overlap or `data` is too short.
    #[inline]
    pub fn new(data: &'a [f64], rows: usize, cols: usize, stride: usize) -> Self {
        assert!(stride >= rows, "columns overlap");
        let shape = (rows, cols);
        let strides = (1, stride.max(1));
        Self { data: &data[..extent(shape, strides)], shape, strides }
    }

    /// Rows and columns.
    #[inline]
    pub fn shape(&self) -> (usize, usize) {
        self.shape
    }

    /// The distance between neighbouring rows, and between neighbouring columns. One of them is 1.
    #[inline]
    pub fn strides(&self) -> (usize, usize) {
        self.strides
    }

    /// The memory from the first entry to the last.
    #[inline]
    pub fn data(&self) -> &'a [f64] {
        self.data
    }

    /// The transpose, over the same memory.
    #[inline]
    pub fn transposed(self) -> Self {
        let shape = (self.shape.1, self.shape.0);
        let strides = (self.strides.1, self.strides.0);
        Self { shape, strides, ..self }
    }

    /// A block, over the same memory.
    ///
    /// # Panics
    /// If a range reaches past the matrix.
    #[inline]
    pub fn block(self, rows: Range<usize>, cols: Range<usize>) -> Self {
        assert!(rows.end <= self.shape.0 && cols.end <= self.shape.1, "block out of range");
        let shape = (rows.len(), cols.len());
        let first =
            (rows.start * self.strides.0 + cols.start * self.strides.1).min(self.data.len());
        Self { data: &self.data[first..][..extent(shape, self.strides)], shape, ..self }
    }
}

impl Index<(usize, usize)> for MatRef<'_> {
    type Output = f64;

    #[inline]
    fn index(&self, (row, col): (usize, usize)) -> &f64 {
        assert!(row < self.shape.0 && col < self.shape.1, "entry out of range");
        &self.data[row * self.strides.0 + col * self.strides.1]
    }
}

/// A mutably borrowed column-major matrix.
#[derive(Debug)]
pub struct MatMut<'a> {
    data: &'a mut [f64],
    shape: (usize, usize),
    stride: usize,
}

impl<'a> MatMut<'a> {
    /// Views `data` as columns that start `stride` entries apart.
    ///
    /// # Panics
    /// If the columns overlap or `data` is too short.
    #[inline]
    pub fn new(data: &'a mut [f64], rows: usize, cols: usize, stride: usize) -> Self {
        assert!(stride >= rows, "columns overlap");
        let shape = (rows, cols);
        let stride = stride.max(1);
        Self { data: &mut data[..extent(shape, (1, stride))], shape, stride }
    }

    /// Rows and columns.
    #[inline]
    pub fn shape(&self) -> (usize, usize) {
        self.shape
    }

    /// The distance between neighbouring columns.
    #[inline]
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// The memory from the first entry to the last.
    #[inline]
    pub fn into_data(self) -> &'a mut [f64] {
        self.data
    }

    /// Cuts the matrix into blocks of at most `width` columns, each with its columns' numbers.
    #[inline]
    #[doc(hidden)]
    pub fn into_panels(self, width: usize) -> Vec<(Range<usize>, Self)> {
        self.panels(width).collect()
    }

    #[inline]
    pub(crate) fn panels(self, width: usize) -> impl Iterator<Item = (Range<usize>, Self)> {
        let (rows, cols) = self.shape;
        let stride = self.stride;
        let chunks = self.data.chunks_mut(width * stride).zip((0..cols).step_by(width));
        chunks.map(move |(data, first)| {
            let range = first..cols.min(first + width);
            (range.clone(), Self::new(data, rows, range.len(), stride))
        })
    }
}

/// An owned column-major matrix, indexed by `(row, column)`.
#[derive(Debug)]
pub struct Matrix {
    data: Buffer,
    rows: usize,
    cols: usize,
}

impl Matrix {
    /// A matrix of zeros, or an error if it does not fit the memory.
    #[doc(hidden)]
    pub fn zeros(rows: usize, cols: usize) -> Result<Self> {
        Ok(Self { data: Buffer::zeroed(rows.saturating_mul(cols))?, rows, cols })
    }

    /// Rows and columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.rows, self.cols)
    }

    /// The entries, column after column.
    pub fn data(&self) -> &[f64] {
        &self.data
    }

    /// The entries, column after column.
    #[doc(hidden)]
    pub fn data_mut(&mut self) -> &mut [f64] {
        &mut self.data
    }

    /// One column.
    pub fn column(&self, col: usize) -> &[f64] {
        &self.data[col * self.rows..][..self.rows]
    }

    /// One column.
    pub(crate) fn column_mut(&mut self, col: usize) -> &mut [f64] {
        &mut self.data[col * self.rows..][..self.rows]
    }

    /// The whole matrix as a view.
    #[doc(hidden)]
    pub fn view(&self) -> MatRef<'_> {
        MatRef::new(&self.data, self.rows, self.cols, self.rows)
    }

    /// The whole matrix as a mutable view.
    #[doc(hidden)]
    pub fn view_mut(&mut self) -> MatMut<'_> {
        MatMut::new(&mut self.data, self.rows, self.cols, self.rows)
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    fn index(&self, (row, col): (usize, usize)) -> &f64 {
        &self.column(col)[row]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    fn index_mut(&mut self, (row, col): (usize, usize)) -> &mut f64 {
        &mut self.column_mut(col)[row]
    }
}
