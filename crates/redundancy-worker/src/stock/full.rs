//! A full matrix that any library can borrow, and that grows and shrinks by one in place.

/// Column after column, `stride` apart.
#[derive(Default)]
pub(super) struct Full {
    pub rows: usize,
    pub cols: usize,
    pub stride: usize,
    pub data: Vec<f64>,
}

impl Full {
    /// With room for one more row and column.
    pub(crate) fn zeros(rows: usize, cols: usize) -> Self {
        let stride = (rows + 1).next_multiple_of(8);
        Self { rows, cols, stride, data: vec![0.0; stride * (cols + 1)] }
    }

    pub(crate) fn of_columns(columns: &[&[f64]]) -> Self {
        let rows = columns[0].len();
        Self { rows, cols: columns.len(), stride: rows, data: columns.concat() }
    }

    pub(crate) fn column(&self, col: usize) -> &[f64] {
        &self.data[col * self.stride..][..self.rows]
    }

    pub(crate) fn column_mut(&mut self, col: usize) -> &mut [f64] {
        &mut self.data[col * self.stride..][..self.rows]
    }

    pub(crate) fn row_mut(&mut self, row: usize) -> impl Iterator<Item = &mut f64> {
        self.data[row..].iter_mut().step_by(self.stride).take(self.cols)
    }

    pub(crate) fn push_column(&mut self) -> &mut [f64] {
        self.cols += 1;
        let column = self.column_mut(self.cols - 1);
        column.fill(0.0);
        column
    }

    pub(crate) fn push_row(&mut self) {
        self.rows += 1;
        self.row_mut(self.rows - 1).for_each(|entry| *entry = 0.0);
    }

    pub(crate) fn delete_column(&mut self, at: usize) {
        self.data.copy_within((at + 1) * self.stride..self.cols * self.stride, at * self.stride);
        self.cols -= 1;
    }

    /// In one pass over the entries that move.
    pub(crate) fn delete_row_and_column(&mut self, at: usize) {
        self.rows -= 1;
        self.cols -= 1;
        for col in 0..self.cols {
            let to = col * self.stride;
            let from = if col < at { to } else { to + self.stride };
            if from != to {
                self.data.copy_within(from..from + at, to);
            }
            self.data.copy_within(from + at + 1..from + self.rows + 1, to + at);
        }
    }
}
