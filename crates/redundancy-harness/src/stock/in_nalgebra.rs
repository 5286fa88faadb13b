//! The paper's method in nalgebra's own high-level calls.

use super::Stock;
use nalgebra::{DMatrix, DVector};
use redundancy_core::{Matrix, NotPositiveDefinite};
use std::mem::take;

#[derive(Default)]
struct Matrices {
    a: DMatrix<f64>,
    c: DVector<f64>,
    flexibility: DMatrix<f64>,
    r: DMatrix<f64>,
}

/// nalgebra runs on one thread, whatever is asked for.
pub(super) fn stock(_threads: usize) -> Box<dyn Stock> {
    Box::new(Matrices::default())
}

impl Stock for Matrices {
    fn recompute(&mut self, a: &Matrix, c: &[f64]) -> Result<(), NotPositiveDefinite> {
        let (q, n) = a.shape();
        let a = DMatrix::from_column_slice(q, n, a.data());
        let mut at_c = a.transpose();
        for (mut column, &stiffness) in at_c.column_iter_mut().zip(c) {
            column *= stiffness;
        }
        let flexibility =
            (&at_c * &a).cholesky().ok_or(NotPositiveDefinite { pivot: 0 })?.inverse();
        let r = DMatrix::identity(q, q) - &a * &flexibility * &at_c;
        *self = Self { a, c: DVector::from_column_slice(c), flexibility, r };
        Ok(())
    }

    fn add(&mut self, row: &[f64], stiffness: f64) {
        let row = DVector::from_column_slice(row);
        let q = self.c.len();
        let x = &self.flexibility * &row;
        let factor = stiffness / (1.0 + stiffness * row.dot(&x));
        self.flexibility.ger(-factor, &x, &x, 1.0);
        let u = (&self.a * &x).push(-1.0 / stiffness);
        self.a.resize_vertically_mut(q + 1, 0.0);
        self.a.set_row(q, &row.transpose());
        self.c = self.c.push(stiffness);
        self.r.resize_mut(q + 1, q + 1, 0.0);
        self.r.ger(factor, &u, &u.component_mul(&self.c), 1.0);
    }

    fn remove(&mut self, at: usize) {
        let x = &self.flexibility * self.a.row(at).transpose();
        let g = self.r[(at, at)];
        self.flexibility.ger(self.c[at] / g, &x, &x, 1.0);
        let column = self.r.column(at).into_owned();
        let row = self.r.row(at).transpose();
        self.r.ger(-1.0 / g, &column, &row, 1.0);
        self.r = take(&mut self.r).remove_row(at).remove_column(at);
        self.a = take(&mut self.a).remove_row(at);
        self.c = take(&mut self.c).remove_row(at);
    }

    fn respond(&self, loads: &[f64], imposed: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let times = |matrix: &DMatrix<f64>, vector| {
            (matrix * DVector::from_column_slice(vector)).data.into()
        };
        (times(&self.flexibility, loads), times(&self.r, imposed))
    }
}
