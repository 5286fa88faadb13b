//! The Cholesky factor of a small symmetric matrix that gains and loses rows.

use redundancy_core::algebra::{add_scaled, dot, vectorised};

/// The lower triangle L of L Lᵀ, row by row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cholesky {
    rows: Vec<Vec<f64>>,
}

impl Cholesky {
    /// Nothing unless the matrix is positive definite.
    pub(crate) fn of(size: usize, entry: impl Fn(usize, usize) -> f64) -> Option<Self> {
        let mut factor = Self::default();
        for at in 0..size {
            let mut row: Vec<_> = (0..at).map(|other| entry(at, other)).collect();
            factor.forward(&mut row);
            let pivot = entry(at, at) - dot(&row, &row);
            if pivot.is_nan() || pivot <= 0.0 {
                return None;
            }
            factor.push(row, pivot);
        }
        Some(factor)
    }

    pub(crate) fn size(&self) -> usize {
        self.rows.len()
    }

    /// Adds a last row. `row` is its coupling after [`Self::forward`], and `pivot` is what that leaves
    /// of its diagonal entry.
    pub(crate) fn push(&mut self, mut row: Vec<f64>, pivot: f64) {
        row.push(pivot.sqrt());
        self.rows.push(row);
    }

    /// Adds a last row that couples to no other.
    pub(crate) fn push_uncoupled(&mut self, diagonal: f64) {
        self.push(vec![0.0; self.size()], diagonal);
    }

    /// Takes a row and its column out of the matrix. Plane rotations restore the triangle.
    pub(crate) fn remove(&mut self, index: usize) {
        self.rows.remove(index);
        for at in index..self.rows.len() {
            let length = self.rows[at][at].hypot(self.rows[at][at + 1]);
            let cos = self.rows[at][at] / length;
            let sin = self.rows[at][at + 1] / length;
            for row in &mut self.rows[at..] {
                let [left, right] = [row[at], row[at + 1]];
                row[at] = cos * left + sin * right;
                row[at + 1] = cos * right - sin * left;
            }
            self.rows[at].pop();
        }
    }

    /// Replaces a vector by L⁻¹ times it.
    pub(crate) fn forward(&self, vector: &mut [f64]) {
        for (at, row) in self.rows.iter().enumerate() {
            vector[at] = (vector[at] - dot(&row[..at], vector)) / row[at];
        }
    }

    /// Replaces a vector by L⁻ᵀ times it.
    pub(crate) fn backward(&self, vector: &mut [f64]) {
        vectorised(
            #[inline(always)]
            || {
                for (at, row) in self.rows.iter().enumerate().rev() {
                    vector[at] /= row[at];
                    let known = vector[at];
                    add_scaled(&mut vector[..at], -known, row);
                }
            },
        );
    }

    pub(crate) fn solve(&self, vector: &mut [f64]) {
        self.forward(vector);
        self.backward(vector);
    }
}
